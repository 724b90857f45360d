#pragma once

#include <optional>
#include <vector>

#include "pfsolve/solver/score_objective.hpp"

namespace pfsolve {

/// The few rows that keep wide data from being fitted perfectly, such as one text under two labels.
///
/// They hold nearly all of the slopes once the other rows are fitted. Slopes on them alone that
/// cancel in every feature prove a bound that does not depend on the set's size.
class Conflicts {
 public:
  /// `slope_size` is that of a row under the null model.
  Conflicts(const ScoreObjective& objective, const Vector& slopes, double slope_size);

  bool stand_out() const { return !rows_.empty(); }
  /// The sum of the other rows' slopes' magnitudes.
  double size_outside() const { return size_outside_; }
  /// For all rows. They lie in the conjugates' domain, and all but cancel. Empty if these
  /// rows are independent.
  std::optional<Vector> balanced_slopes() const;

 private:
  /// The rows' inner products, with those of their free features.
  Eigen::MatrixXd inner_products() const;

  const ScoreObjective& objective_;
  const Vector& slopes_;
  std::vector<Index> rows_;
  double size_outside_ = 0;
};

}  // namespace pfsolve
