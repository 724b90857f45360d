#pragma once

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace pfsolve {

/// Throws std::invalid_argument with the formatted message unless the condition holds.
template <class... Args>
void require(bool condition, fmt::format_string<Args...> message, Args&&... args) {
  if (!condition) throw std::invalid_argument(fmt::format(message, std::forward<Args>(args)...));
}

inline void require_size(std::string_view what, std::ptrdiff_t actual, std::ptrdiff_t expected) {
  require(actual == expected, "{} has {} entries, expected {}", what, actual, expected);
}

inline double require_positive(std::string_view what, double value) {
  require(std::isfinite(value) && value > 0, "{} must be positive and finite, not {}", what, value);
  return value;
}

}  // namespace pfsolve
