#include "pfsolve/problems/sets/simplex.hpp"

#include "problems/sets/bounds.hpp"
#include "problems/sets/threshold.hpp"
#include "solver/oracle/pull_inside.hpp"

namespace pfsolve {

Simplex::Simplex(Index dimension, const SimplexOptions& options)
    : FeasibleSet(dimension), radius_(require_radius(options.radius)) {}

Geometry Simplex::geometry() const {
  const auto d = static_cast<double>(dimension());
  return {.centre = Vector::Constant(dimension(), radius_ / d),
          .inner_radius = d > 1 ? radius_ / std::sqrt(d * (d - 1)) : 0,
          .outer_radius = radius_ * std::sqrt((d - 1) / d)};
}

Structure Simplex::structure() const {
  return BudgetStructure{.lower = Vector::Zero(dimension()), .budget = radius_, .exact = true};
}

void Simplex::flatten(Vector& direction) const { direction.array() -= direction.mean(); }

void Simplex::remove_rounding(Vector& point) const {
  point = point.cwiseMax(0);
  point *= radius_ / point.sum();
}

std::optional<double> Simplex::distance_outside(const Vector& point) const {
  return pfsolve::distance_outside(Simplex::structure(), point);
}

void Simplex::find_atom(const Vector& direction, Atom& atom) const {
  Index best = 0;
  direction.minCoeff(&best);
  atom.make_sparse(dimension());
  atom.push(best, radius_);
}

// wⱼ ∝ max(tⱼ − θ, 0) for t = mean(g) − g. With s = stiffness·radius², the optimality conditions
// give θ = (1/s − 1/d)·Σ max(tⱼ − θ, 0), or equally −θ = (s/d − 1)/d·Σ max(θ − tⱼ, 0). One of the
// two factors is not negative.
bool Simplex::soft_minimize(const Vector& direction, double stiffness, Atom& atom) const {
  const auto d = static_cast<double>(dimension());
  const double s = stiffness * radius_ * radius_;
  const double side = s <= d ? 1 : -1;
  const double mean = direction.mean();
  auto& threshold = atom.memory<Threshold>();
  threshold.start(0, s <= d ? 1 / s - 1 / d : (s / d - 1) / d, dimension());
  for (Index j = 0; j < dimension(); ++j) threshold.offer(j, side * (mean - direction[j]), 1);
  const double theta = side * threshold.solve();
  Vector& point = atom.make_dense(dimension());
  point = ((mean - direction.array()) - theta).max(0.0);
  if (const double sum = point.sum(); sum > 0) {
    point *= radius_ / sum;
  } else {
    find_atom(direction, atom);
  }
  return true;
}

}  // namespace pfsolve
