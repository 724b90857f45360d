#include "problems/erm/balance.hpp"

#include "solver/support/vectors.hpp"

namespace pfsolve {

void balance_signs(const Team& team, Vector& slopes) {
  auto alpha = slopes.array();
  const double up = team.sum(alpha.max(0.0).sum());
  const double down = team.sum(-alpha.min(0.0).sum());
  alpha =
      alpha.max(0.0) * (up > down ? down / up : 1) + alpha.min(0.0) * (down > up ? up / down : 1);
}

// The slopes that class c's rows give to class k are the rates of a Markov chain, and the factors
// are its stationary weights. The elimination of Grassmann, Taksar and Heyman (1985) finds those
// without a subtraction.
void balance_classes(const Targets& targets, Vector& slopes) {
  const Index classes = targets.outputs;
  auto by_row = slopes.reshaped(classes, targets.values.size());
  // The floor keeps the chain connected, at an imbalance far below rounding.
  constexpr double kFloorShare = 1e-30;
  const double floor = kFloorShare * targets.team.max(max_abs(slopes));
  if (floor == 0) {
    slopes.setZero();
    return;
  }
  Eigen::MatrixXd rate = Eigen::MatrixXd::Constant(classes, classes, floor);  // to, from
  for (Index i = 0; i < targets.values.size(); ++i)
    rate.col(static_cast<Index>(targets.values[i])) += by_row.col(i);
  targets.team.add_up(rate.data(), rate.size());
  for (Index c = classes - 1; c > 0; --c) {
    rate.row(c).head(c) /= rate.col(c).head(c).sum();
    for (Index from = 0; from < c; ++from)
      rate.col(from).head(c) += rate(c, from) * rate.col(c).head(c);
  }
  Vector factors = Vector::Ones(classes);
  for (Index c = 1; c < classes; ++c) {
    factors[c] = rate.row(c).head(c).dot(factors.head(c));
    factors.head(c + 1) /= factors.head(c + 1).maxCoeff();
  }
  for (Index i = 0; i < targets.values.size(); ++i)
    by_row.col(i) *= factors[static_cast<Index>(targets.values[i])];
}

}  // namespace pfsolve
