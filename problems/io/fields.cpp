#include "problems/io/fields.hpp"

#include <algorithm>

#include "problems/io/tokens.hpp"

namespace pfsolve {
namespace {

/// Moves a quoted field from the line, in which two quotes stand for one.
void take_quoted(std::string_view& line, std::string& field) {
  const std::string_view whole = line;
  while (line.starts_with('"')) {
    const std::size_t end = line.find('"', 1);
    if (end == std::string_view::npos) refuse(whole, "the quote is not closed");
    field += line.substr(1, end - 1);
    line.remove_prefix(end + 1);
    if (line.starts_with('"')) field += '"';
  }
}

}  // namespace

std::string_view separator_of(std::string_view line) {
  std::string bare;  // without what is quoted
  bool quoted = false;
  for (const char c : line) {
    quoted ^= c == '"';
    bare += quoted ? '_' : c;
  }
  // Where two separators are in use, the later is part of the rating or of an extra column.
  std::string_view best;
  std::size_t earliest = std::string_view::npos;
  for (const std::string_view separator : {"::", "\t", ";", ","}) {
    if (const std::size_t at = bare.find(separator); at < earliest) {
      best = separator;
      earliest = at;
    }
  }
  if (best == "," && std::count(bare.begin(), bare.end(), '\t') >= 2) return "\t";
  std::vector<std::string> words;
  split_fields(std::string_view(bare).substr(0, earliest), "", words);
  if (words.size() > 2 && parse_number(words[2])) return {};
  // One tab among spaces is a blank like them.
  split_fields(bare, "", words);
  const bool stray = best == "\t" && std::count(bare.begin(), bare.end(), '\t') == 1 &&
                     words.size() > 2 && parse_number(words[2]);
  return stray ? "" : best;
}

void split_fields(std::string_view line, std::string_view separator,
                  std::vector<std::string>& fields) {
  fields.clear();
  for (bool more = true; more;) {
    std::string& field = fields.emplace_back();
    if (separator.empty()) line = trimmed(line);
    while (line.starts_with(' ')) line.remove_prefix(1);
    take_quoted(line, field);
    const std::size_t end = separator.empty() ? line.find_first_of(" \t") : line.find(separator);
    field += trimmed(line.substr(0, end));
    more = end != std::string_view::npos;
    if (more) line.remove_prefix(end + std::max<std::size_t>(separator.size(), 1));
  }
}

}  // namespace pfsolve
