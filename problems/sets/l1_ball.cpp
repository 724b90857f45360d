#include "pfsolve/problems/sets/l1_ball.hpp"

#include "problems/sets/norm_ball_workspace.hpp"
#include "solver/oracle/pull_inside.hpp"
#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

L1Ball::L1Ball(Index dimension, const L1BallOptions& options)
    : NormBall(dimension, options.radius, options.signs), weights_(options.weights) {
  if (weights_.size() > 0) require_size("the list of feature weights", weights_.size(), dimension);
  for (const double value : weights_) {
    require(
        value > 0 && std::isfinite(value),
        "a feature weight of {} leaves the l1 ball unbounded or flat; make it positive and finite",
        value);
  }
}

Geometry L1Ball::geometry() const {
  if (weights_.size() > 0) return scaled_geometry(1 / norm(weights_), 1 / weights_.minCoeff(), 0);
  return scaled_geometry(1 / std::sqrt(static_cast<double>(dimension())), 1, 0);
}

Structure L1Ball::structure() const {
  BudgetStructure structure = budget_structure(radius());
  structure.costs = weights_;
  return structure;
}

std::optional<double> L1Ball::distance_outside(const Vector& point) const {
  return pfsolve::distance_outside(L1Ball::structure(), point);
}

void L1Ball::find_atom(const Vector& direction, Atom& atom) const {
  const Vector& g = allowed(direction, atom);
  Index best = 0;
  const double gain =
      weights_.size() > 0 ? g.cwiseAbs().cwiseQuotient(weights_).maxCoeff(&best) : max_abs(g);
  while (weights_.size() == 0 && std::abs(g[best]) != gain) ++best;
  atom.make_sparse(dimension());
  if (gain > 0) atom.push(best, -std::copysign(radius() / weight(best), g[best]));
}

// A soft threshold: wⱼ ∝ max(|gⱼ| − θ·weightⱼ, 0).
bool L1Ball::soft_minimize(const Vector& direction, double stiffness, Atom& atom) const {
  const Vector& g = allowed(direction, atom);
  Threshold& threshold = atom.memory<Workspace>().threshold;
  threshold.start(0, 1 / (stiffness * radius() * radius()), dimension());
  if (weights_.size() == 0) {
    for (Index j = 0; j < dimension(); ++j) threshold.offer(j, std::abs(g[j]), 1);
  } else {
    for (Index j = 0; j < dimension(); ++j) {
      threshold.offer(j, std::abs(g[j]) / weights_[j], weights_[j] * weights_[j]);
    }
  }
  const double theta = threshold.solve();
  double length = 0;
  for (const auto& item : threshold.above()) length += item.weight * (item.level - theta);
  atom.make_sparse(dimension());
  for (const auto& [j, level, ignored] : threshold.above()) {
    atom.push(j, -std::copysign(radius() * weight(j) * ((level - theta) / length), g[j]));
  }
  if (threshold.above().empty()) find_atom(direction, atom);
  return true;
}

}  // namespace pfsolve
