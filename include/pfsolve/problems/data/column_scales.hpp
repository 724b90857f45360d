#pragma once

#include "pfsolve/problems/data/row_matrix.hpp"

namespace pfsolve {

/// The least and the greatest of the columns' largest magnitudes, over columns that are not zero.
struct ScaleRange {
  double least = 0;
  double greatest = 0;
};

ScaleRange column_scale_range(const RowMatrix& features);

}  // namespace pfsolve
