#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Lines of a table, with fields that may be in double quotes.
namespace pfsolve {

/// The first of `::`, a tab, a semicolon and a comma that separates the line's first fields. Empty
/// means spaces.
std::string_view separator_of(std::string_view line);

/// Sets `fields` to those of the line, without their quotes and surrounding blanks.
void split_fields(std::string_view line, std::string_view separator,
                  std::vector<std::string>& fields);

}  // namespace pfsolve
