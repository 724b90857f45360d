#include "pfsolve/problems/data/lists.hpp"

#include <algorithm>
#include <charconv>
#include <unordered_set>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/io/byte_source.hpp"
#include "problems/io/token_lines.hpp"
#include "problems/io/tokens.hpp"
#include "problems/readers/shards.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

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

/// Calls add(column) for each feature that the token lists.
template <class Add>
void for_each_column(std::string_view token, int index_base, Index features, const Add& add) {
  constexpr Index kLongestRange = Index{1} << 26;
  for (const std::string_view part : split_at_commas(token)) {
    if (part.empty()) continue;
    const auto [first, last] = read_range(part);
    if (first < index_base || last - index_base >= features) {
      refuse(part, fmt::format("the data's features are {} to {}", index_base,
                               features - 1 + index_base));
    }
    if (last - first >= kLongestRange)
      refuse(part, fmt::format("a range holds at most {} features", kLongestRange));
    for (Index index = first; index <= last; ++index) add(index - index_base);
  }
}

double read_listed_number(std::string_view token) {
  if (token.ends_with(',')) token.remove_suffix(1);
  const auto number = parse_number(token);
  if (!number && token.find(',') != std::string_view::npos) {
    refuse(token, "this could be a decimal comma; write points, and spaces between numbers");
  }
  if (!number) refuse(token, number_fault(token));
  return *number;
}

}  // namespace

Vector read_weights(const std::filesystem::path& file, Index own_rows, const Team& team) {
  const std::filesystem::path path = own_shard(file, team);
  const Index first = is_sharded(file) ? 0 : team.count_before(own_rows);
  const Index rows = is_sharded(file) ? own_rows : team.count(own_rows);
  Vector weights(own_rows);
  Index count = 0;
  for_each_line(path, [&](Tokens tokens) {
    if (tokens.size() > 1) refuse(tokens[1], "a line holds one weight, but this is a second");
    const double weight = read_listed_number(tokens[0]);
    if (weight < 0) refuse(tokens[0], "a weight cannot be negative");
    if (count == rows)
      refuse(tokens[0], fmt::format("there are more weights than the data's {} rows", rows));
    if (count >= first && count < first + own_rows) weights[count - first] = weight;
    ++count;
  });
  if (count < rows) {
    throw DataError(fmt::format("{}: there are {} weights, but the data has {} rows",
                                display_name(path), count, rows));
  }
  return weights;
}

std::vector<Index> parse_index_list(std::string_view text, int index_base, Index features) {
  std::vector<Index> columns;
  const auto read = [&](Tokens tokens) {
    for (const std::string_view token : tokens) {
      for_each_column(token, index_base, features,
                      [&](Index column) { columns.push_back(column); });
    }
  };
  if (text.starts_with('@')) {
    for_each_line(text.substr(1), read);
  } else {
    const std::string line = std::string(text) + '\n';
    const char* at = line.data();
    try {
      for (auto token = next_token(at); !token.empty(); token = next_token(at)) read({&token, 1});
    } catch (const DataError& error) {
      throw std::invalid_argument(error.what());
    }
  }
  std::sort(columns.begin(), columns.end());
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  return columns;
}

std::vector<double> read_numbers(const std::filesystem::path& path) {
  std::vector<double> numbers;
  for_each_line(path, [&](Tokens tokens) {
    for (const std::string_view token : tokens) numbers.push_back(read_listed_number(token));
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
  std::unordered_set<Index> placed;
  for_each_line(path, [&](Tokens tokens) {
    groups.emplace_back();
    for (const std::string_view token : tokens) {
      for_each_column(token, index_base, features, [&](Index column) {
        if (!placed.insert(column).second) {
          refuse(token, fmt::format("feature {} is in a group already; a line lists one group's "
                                    "features, and groups may not overlap",
                                    column + index_base));
        }
        groups.back().push_back(column);
      });
    }
  });
  if (groups.empty()) throw DataError(display_name(path) + ": the file is empty: it has no groups");
  return groups;
}

}  // namespace pfsolve
