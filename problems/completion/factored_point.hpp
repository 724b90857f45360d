#pragma once

#include "pfsolve/solver/summary.hpp"
#include "problems/completion/factors.hpp"
#include "problems/completion/observed.hpp"

namespace pfsolve {

/// Z = left · diag(values) · rightᵀ. The factors' columns have length 1, so Z is feasible whenever
/// the values are not negative and sum to at most the radius; they are orthogonal only roughly.
struct FactoredPoint {
  Factor left;
  Vector values;
  Factor right;

  Index rank() const { return values.size(); }

  /// Becomes the singular value decomposition of a·bᵀ. `b` may be `right` itself.
  void assign(const Factor& a, const Factor& b, RowReduction& reduction);
  /// Moves the columns' lengths into the values, and drops any negative part of those.
  void normalize();
  /// Adds atoms of weight 0, whose factors are the given columns.
  void add_atoms(const Factor& more_left, const Factor& more_right);
  void keep_atoms_above(double weight);
  /// Becomes its best approximation by at most so many atoms, unless it has no more than those.
  void truncate(Index atoms, RowReduction& reduction);
  /// Scales the values down, if their sum is above the radius.
  void shrink_into(double radius);
  /// Lowers the squared error over the atoms' weights, within the radius, which holds them now. It
  /// drops idle atoms.
  void reweigh(const Observed& observed, double radius, RowReduction& reduction,
               StepCounts& counts);
};

}  // namespace pfsolve
