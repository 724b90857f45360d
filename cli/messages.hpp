#pragma once

#include <string>

#include "cli/arguments.hpp"
#include "pfsolve/problems/model/fit.hpp"

/// Notes and warnings, for standard error.
namespace pfsolve::cli {

void note(std::string_view text);
void warn(std::string_view text);

using SummaryPrinter = void (*)(std::string_view text);
/// Where a fit's summary goes: to standard output, unless an output file is "-" and takes that.
SummaryPrinter summary_printer(const Arguments& arguments);

/// Says why a solve did not converge and what to do about it, if it did not. `data` may be null.
void warn_unless_converged(const Summary& summary, const Dataset* data);

/// Notes features and labels of the data that the model does not know.
void note_unknowns(const LinearModel& model, const Dataset& data);

}  // namespace pfsolve::cli
