#include "pfsolve/problems/data/lists.hpp"

#include <charconv>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/data/byte_source.hpp"
#include "problems/data/token_lines.hpp"
#include "problems/data/tokens.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

std::vector<std::string_view> split_at_commas(std::string_view text) {
  std::vector<std::string_view> parts;
  for (std::size_t comma = 0; comma != std::string_view::npos; text.remove_prefix(comma + 1)) {
    comma = text.find(',');
    parts.push_back(text.substr(0, comma));
  }
  return parts;
}

std::pair<Index, Index> read_range(std::string_view token) {
  const char* const end = token.data() + token.size();
  Index first = 0;
  auto parsed = std::from_chars(token.data(), end, first);
  Index last = first;
  if (parsed.ec == std::errc() && parsed.ptr != end && *parsed.ptr == '-') {
    parsed = std::from_chars(parsed.ptr + 1, end, last);
  }
  if (parsed.ec != std::errc() || parsed.ptr != end || last < first) {
    refuse(token, "expected a feature index, or a range such as 4-9");
  }
  return {first, last};
}

}  // namespace

std::vector<double> read_numbers(const std::filesystem::path& path) {
  std::vector<double> numbers;
  for_each_line(path, [&](Tokens tokens) {
    for (std::string_view token : tokens) {
      if (token.ends_with(',')) token.remove_suffix(1);
      const auto number = parse_number(token);
      if (!number && token.find(',') != std::string_view::npos) {
        refuse(token, "this could be a decimal comma; write points, and spaces between numbers");
      }
      if (!number) refuse(token, number_fault(token));
      numbers.push_back(*number);
    }
  });
  if (numbers.empty())
    throw DataError(display_name(path) + ": the file is empty: it has no numbers");
  return numbers;
}

std::vector<double> parse_number_list(std::string_view text) {
  if (text.starts_with('@')) return read_numbers(text.substr(1));
  std::vector<double> numbers;
  for (std::string_view token : split_at_commas(text)) {
    while (token.starts_with(' ')) token.remove_prefix(1);
    while (token.ends_with(' ')) token.remove_suffix(1);
    const auto number = parse_number(token);
    require(number.has_value(), "{}: expected a finite number", quote(token));
    numbers.push_back(*number);
  }
  return numbers;
}

std::vector<std::vector<Index>> read_groups(const std::filesystem::path& path, int index_base,
                                            Index features) {
  std::vector<std::vector<Index>> groups;
  std::vector<bool> placed(features);
  const auto add = [&](std::string_view token) {
    const auto [first, last] = read_range(token);
    if (first < index_base || last - index_base >= features) {
      refuse(token, fmt::format("the data's features are {} to {}", index_base,
                                features - 1 + index_base));
    }
    for (Index column = first - index_base; column <= last - index_base; ++column) {
      if (placed[column]) {
        refuse(token, fmt::format("feature {} is in a group already; a line lists one group's "
                                  "features, and groups may not overlap",
                                  column + index_base));
      }
      placed[column] = true;
      groups.back().push_back(column);
    }
  };
  for_each_line(path, [&](Tokens tokens) {
    groups.emplace_back();
    for (const std::string_view token : tokens) {
      for (const std::string_view part : split_at_commas(token)) {
        if (!part.empty()) add(part);
      }
    }
  });
  if (groups.empty()) throw DataError(display_name(path) + ": the file is empty: it has no groups");
  return groups;
}

}  // namespace pfsolve
