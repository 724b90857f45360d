#pragma once

#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// Some rows, ascending, and what each stands for.
struct RowSample {
  /// Keeps each row with the probability mass/cut, or surely if that is above 1, and weighs it by
  /// the inverse. Returns whether it holds every row that has any mass.
  bool draw(const double* masses, Index count, double cut);

  std::vector<Index> rows;
  std::vector<double> weights;
};

}  // namespace pfsolve
