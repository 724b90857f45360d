#include "solver/quadratic/norm_projections.hpp"

#include <algorithm>

#include "solver/proximal/shrinkage.hpp"
#include "solver/support/matrices/bases.hpp"
#include "solver/support/scalar_search.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

// In units of the radius, metricⱼ·(yⱼ − |xⱼ|) + λ·yⱼ^(p − 1) = 0. Newton's method finds λ from
// 1/‖y‖ = 1, which is nearly linear in it (Moré and Sorensen, 1983).
void BallProjection::project(const Vector& metric, Vector& point) {
  constexpr double kNormRounding = 1e-15;
  constexpr int kMostTries = 100;  // splitting alone would do in about as many
  constexpr double kStride = 8;    // down from a bound that can be far too high
  const double p = ball_.p;
  if (ball_.signs.size() > 0) point = (point.array() * ball_.signs.array() < 0).select(0, point);
  const Vector sizes = point.cwiseAbs() / ball_.radius;
  if (norm(sizes, p) <= 1) return;
  const double high = norm(metric.cwiseProduct(sizes), p / (p - 1));
  ScalarSearch search(
      {.high = high, .most_tries = kMostTries, .shrinkage = kStride, .geometric = true},
      multiplier_ > 0 ? std::min(multiplier_, high) : high);
  Vector shrunk(sizes.size());
  double length = 0;
  for (bool searching = true; searching;) {
    multiplier_ = search.point();
    for (Index j = 0; j < sizes.size(); ++j)
      shrunk[j] = shrunk_size(sizes[j], multiplier_ / metric[j], p);
    length = norm(shrunk, p);
    if (std::abs(length - 1) <= kNormRounding) break;
    const Eigen::ArrayXd removed = sizes - shrunk;
    // How fast ln ‖y‖ falls with ln λ.
    const double fall = ((shrunk.array() / length).pow(p) * removed /
                         (shrunk.array() + (p - 1) * removed).max(kTiny))
                            .sum();
    search.narrow(length > 1);
    const double newton = multiplier_ * (1 + (length - 1) / fall);
    searching =
        newton != multiplier_ && search.advance(newton > 0 ? newton : ScalarSearch::kNoGuess);
  }
  point = point.cwiseSign().cwiseProduct(shrunk) * (ball_.radius / std::max(length, 1.0));
}

void project_onto_lp_ball(double p, double radius, const Vector& metric, Vector& point) {
  if (std::isinf(p)) {
    point = point.cwiseMax(-radius).cwiseMin(radius);
  } else if (p == 1) {
    BudgetProjection({.budget = radius}, point.size()).project(metric, point);
  } else {
    BallProjection({p, radius}).project(metric, point);
  }
}

NuclearProjection::NuclearProjection(const NuclearStructure& ball, Index size)
    : columns_(ball.columns),
      values_({.budget = ball.radius}, std::min(size / ball.columns, ball.columns)) {}

void NuclearProjection::project(const Vector& /*metric*/, Vector& point) {
  Svd svd = thin_svd(point.reshaped(columns_, Eigen::AutoSize));
  const double before = svd.values.sum();
  values_.project(Vector::Ones(svd.values.size()), svd.values);
  if (svd.values.sum() < before)
    point = Matrix(svd.left * svd.values.asDiagonal() * svd.right.transpose()).reshaped();
}

SpectraplexProjection::SpectraplexProjection(Index side, double trace)
    : side_(side), values_({.lower = Vector::Zero(side), .budget = trace, .exact = true}, side) {}

void SpectraplexProjection::project(const Vector& /*metric*/, Vector& point) {
  auto [values, vectors] = symmetric_eigensystem(symmetric_part(point, side_));
  values_.project(Vector::Ones(side_), values);
  const Index rank = (values.array() > 0).count();
  const Matrix root = vectors.rightCols(rank) * values.tail(rank).cwiseSqrt().asDiagonal();
  point = product(root, root.transpose()).reshaped();
}

}  // namespace pfsolve
