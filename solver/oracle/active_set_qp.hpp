#pragma once

#include <algorithm>
#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// Minimises ½aᵀQa + cᵀa over weights a ≥ 0, or over the simplex, for atoms that arrive one at a
/// time (Lawson and Hanson, 1974; Wolfe, 1976). It keeps only atoms of positive weight, and updates
/// a Cholesky factor in O(m²) as they come and go. Q need only be positive semidefinite.
class ActiveSetQp {
 public:
  /// A positive `simplex_scale` asks for Σa = 1, and should be near Q's smaller diagonal entries.
  void clear(double simplex_scale = 0);

  Index size() const { return std::ssize(ids_); }
  Index id(Index k) const { return ids_[k]; }
  bool holds(Index id) const { return std::find(ids_.begin(), ids_.end(), id) != ids_.end(); }
  double weight(Index k) const { return weights_[k]; }
  double weight_sum() const { return weights_.head(size()).sum(); }
  void set_linear(Index k, double value) { linear_[k] = value; }

  /// `products` holds Q's entries against the kept atoms in order, then against the new one itself.
  /// The weights must be feasible when `solve` is next called.
  void add(Index id, const double* products, double linear, double weight);
  /// The same for many atoms at once, which is far quicker. There must be none yet, and `products`
  /// is their Q.
  void assign(std::vector<Index> ids, const Eigen::MatrixXd& products, const Vector& linear,
              const Vector& weights);
  /// Minimises over the kept atoms, and drops those whose weight reaches zero.
  void solve();

 private:
  void reserve(Index capacity);
  void remove(Index k);
  void forward_solve(double* values) const;
  void backward_solve(double* values) const;
  void find_step();

  double simplex_scale_ = 0;
  std::vector<Index> ids_;
  Eigen::MatrixXd gram_;    // Q
  Eigen::MatrixXd factor_;  // L, with LLᵀ = Q + simplex_scale·11ᵀ
  Vector linear_;
  Vector weights_;
  Vector step_;
  Vector ones_;
};

}  // namespace pfsolve
