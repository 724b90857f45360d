#include "pfsolve/problems/sets/k_sparse_polytope.hpp"

#include <algorithm>
#include <numeric>

#include "problems/sets/norm_ball_workspace.hpp"
#include "solver/oracle/pull_inside.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {

KSparsePolytope::KSparsePolytope(Index dimension, const KSparseOptions& options)
    : NormBall(dimension, options.radius, options.signs), k_(std::min(options.k, dimension)) {
  require(k_ > 0, "k must be positive, not {}", k_);
}

Geometry KSparsePolytope::geometry() const {
  const auto k = static_cast<double>(k_);
  return scaled_geometry(std::min(1.0, k / std::sqrt(static_cast<double>(dimension()))),
                         std::sqrt(k), 0);
}

Structure KSparsePolytope::structure() const {
  return budget_structure(static_cast<double>(k_) * radius(), radius());
}

void KSparsePolytope::remove_rounding(Vector& point) const {
  point = point.cwiseMax(-radius()).cwiseMin(radius());
}

std::optional<double> KSparsePolytope::distance_outside(const Vector& point) const {
  return pfsolve::distance_outside(KSparsePolytope::structure(), point);
}

void KSparsePolytope::find_atom(const Vector& direction, Atom& atom) const {
  const Vector& g = allowed(direction, atom);
  std::vector<Index>& order = atom.memory<Workspace>().order;
  order.resize(dimension());
  std::iota(order.begin(), order.end(), 0);
  std::nth_element(order.begin(), order.begin() + (k_ - 1), order.end(),
                   [&](Index a, Index b) { return std::abs(g[a]) > std::abs(g[b]); });
  atom.make_sparse(dimension());
  for (Index k = 0; k < k_; ++k) {
    if (g[order[k]] != 0) atom.push(order[k], -std::copysign(radius(), g[order[k]]));
  }
}

}  // namespace pfsolve
