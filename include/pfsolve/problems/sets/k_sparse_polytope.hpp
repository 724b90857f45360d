#pragma once

#include "pfsolve/problems/sets/norm_ball.hpp"

namespace pfsolve {

struct KSparseOptions {
  /// The most non-zeros in a vertex.
  Index k = 1;
  double radius = 1;
  /// See NormBall.
  Vector signs{};
};

/// The hull of the vectors with k entries of ±radius: ‖w‖∞ ≤ radius and ‖w‖₁ ≤ k·radius.
class KSparsePolytope final : public NormBall {
 public:
  KSparsePolytope(Index dimension, const KSparseOptions& options);

  Geometry geometry() const override;
  Structure structure() const override;
  void remove_rounding(Vector& point) const override;
  std::optional<double> distance_outside(const Vector& point) const override;

 private:
  void find_atom(const Vector& direction, Atom& atom) const override;

  Index k_;
};

}  // namespace pfsolve
