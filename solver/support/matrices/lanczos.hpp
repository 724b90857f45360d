#pragma once

#include <functional>
#include <vector>

#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// The Lanczos recurrence for a positive semidefinite matrix, one product a step.
class Lanczos {
 public:
  using Product = std::function<void(const Vector& in, Vector& out)>;

  /// Only with `keeps_basis` are there Ritz vectors.
  Lanczos(Product product, const Vector& start, bool keeps_basis);

  /// Returns false once the start's whole Krylov space has been seen.
  bool step();
  Index steps() const { return std::ssize(diagonal_); }

  /// The largest Ritz value, which is at most the largest eigenvalue.
  double lower_bound() const;
  /// At least the largest eigenvalue, but for this probability over a uniformly random start.
  double upper_bound(double probability) const;
  /// Up to `count` Ritz values and vectors, the largest first.
  Eigensystem top_ritz_pairs(Index count) const;

 private:
  double least_point_where(double growth) const;

  Product product_;
  bool keeps_basis_;
  Vector now_;
  Vector last_;
  std::vector<Vector> basis_;
  std::vector<double> diagonal_;
  std::vector<double> beside_;
};

}  // namespace pfsolve
