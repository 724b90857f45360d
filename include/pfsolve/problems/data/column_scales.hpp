#pragma once

#include "pfsolve/problems/data/dataset.hpp"

namespace pfsolve {

/// The least and the greatest of the columns' scales, over columns that are not zero. A column's
/// scale is the mean magnitude of its non-zeros.
struct ScaleRange {
  double least = 0;
  double greatest = 0;
};

ScaleRange column_scale_range(const RowMatrix& features, const Team& team = {});

/// Each column's weighted standard deviation; for a constant column its magnitude, and for an empty
/// one 1.
Vector column_deviations(const Dataset& data);

}  // namespace pfsolve
