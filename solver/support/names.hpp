#pragma once

#include <string>
#include <string_view>

#include "solver/support/require.hpp"

namespace pfsolve {

/// The names in a table whose entries each have a `name`, with commas between them.
template <class Table>
std::string list_names(const Table& table) {
  std::string names;
  for (const auto& entry : table) names.append(names.empty() ? "" : ", ").append(entry.name);
  return names;
}

template <class Table>
const auto& find_named(const Table& table, std::string_view what, std::string_view name) {
  for (const auto& entry : table) {
    if (entry.name == name) return entry;
  }
  throw std::invalid_argument(
      fmt::format("unknown {} '{}'; choose from {}", what, name, list_names(table)));
}

}  // namespace pfsolve
