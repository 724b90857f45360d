#pragma once

#include <string_view>

/// Standard output and error. A failed write to either never ends work in hand.
namespace pfsolve::cli {

/// For the program's start, before any file is opened.
void guard_standard_streams();

/// To standard error. What cannot be written is dropped.
void print_log(std::string_view text);

/// To standard output.
void print_result(std::string_view text);
/// The errno with which a result was lost, or 0.
int result_error();

}  // namespace pfsolve::cli
