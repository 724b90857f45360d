#pragma once

#include <vector>

#include "pfsolve/problems/data/row_matrix.hpp"

namespace pfsolve {

/// Rows of features, each with a label.
struct Dataset {
  RowMatrix features{};
  Vector labels{};
  /// The number that the file gives to column 0.
  int index_base = 1;
};

/// The distinct labels, ascending. It stops at the first `most` that it meets.
std::vector<double> distinct_labels(const Vector& labels, std::size_t most);

}  // namespace pfsolve
