#include "pfsolve/problems/data/column_scales.hpp"

#include <algorithm>

namespace pfsolve {

ScaleRange column_scale_range(const RowMatrix& features) {
  Vector largest = Vector::Zero(features.columns());
  features.for_each_entry(Rows::range(0, features.rows()), [&](Index, Index j, double value) {
    largest[j] = std::max(largest[j], std::abs(value));
  });
  const double greatest = largest.maxCoeff();
  return {(largest.array() > 0).select(largest, greatest).minCoeff(), greatest};
}

}  // namespace pfsolve
