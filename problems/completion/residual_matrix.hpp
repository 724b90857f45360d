#pragma once

#include <functional>

#include "problems/completion/factored_point.hpp"

namespace pfsolve {

/// The gradient G of half the sum of squared errors: Z less the targets, on the observed entries.
class ResidualMatrix {
 public:
  /// Up to this many columns, a bound on the norm is confirmed by a Cholesky factorisation.
  static constexpr Index kMostConfirmed = 2500;
  /// Beyond, the probability that one bound is false.
  static constexpr double kFailureProbability = 1e-11;

  ResidualMatrix(const Observed& observed, Index columns, RowReduction& reduction);

  void update(const FactoredPoint& point);
  double squared_errors() const { return squared_errors_; }
  /// ⟨G, targets⟩
  double correlation() const { return correlation_; }

  /// G·right
  Factor times(const Factor& right) const;
  /// out = GᵀG·in
  void gram_product(const Vector& in, Vector& out) const;
  /// A bound on the largest singular value. It is tightened until enough(lower, upper) says so.
  double norm_bound(Random& random, const std::function<bool(double, double)>& enough) const;
  bool bound_is_certain() const { return matrix_.columns() <= kMostConfirmed; }

 private:
  const Observed& observed_;
  RowReduction& reduction_;
  // Repeats of a pair share one entry of the matrix.
  std::vector<std::int64_t> offsets_{0};
  std::vector<std::uint32_t> indices_;
  Vector entries_;
  RowMatrix matrix_;
  double squared_errors_ = 0;
  double correlation_ = 0;
};

}  // namespace pfsolve
