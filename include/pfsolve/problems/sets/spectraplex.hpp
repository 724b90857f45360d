#pragma once

#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

/// Symmetric positive semidefinite matrices of the given size and trace.
class Spectraplex final : public FeasibleSet {
 public:
  /// Makes the set, whose points hold all size² entries.
  /// @param size The number of rows and of columns, from 1.
  /// @param trace What the diagonal sums to; positive and finite.
  /// @throws std::invalid_argument If either is out of range.
  explicit Spectraplex(Index size, double trace = 1);

  Geometry geometry() const override;
  std::optional<double> semidefinite_trace() const override { return trace_; }
  void flatten(Vector& direction) const override;
  void remove_rounding(Vector& point) const override;
  std::optional<double> distance_outside(const Vector& point) const override;
  ProjectionKind projection_kind() const override { return ProjectionKind::euclidean; }
  bool find_projection(const Vector& metric, Vector& point, std::any& memory) const override;

 private:
  void find_atom(const Vector& direction, Atom& atom) const override;

  Index size_;
  double trace_;
};

}  // namespace pfsolve
