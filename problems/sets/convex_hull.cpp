#include "pfsolve/problems/sets/convex_hull.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

Index hull_dimension(const std::vector<Vector>& points) {
  require(!points.empty(), "the hull of no points is empty; give at least one");
  for (const Vector& point : points) {
    require_size("a point of the hull", point.size(), points[0].size());
    require(point.allFinite(), "a point of the hull holds a NaN or an infinity; make it finite");
  }
  return points[0].size();
}

}  // namespace

ConvexHull::ConvexHull(std::vector<Vector> points)
    : FeasibleSet(hull_dimension(points)), points_(std::move(points)) {}

Geometry ConvexHull::geometry() const {
  Geometry geometry{.centre = Vector::Zero(dimension())};
  for (const Vector& point : points_)
    geometry.centre += point / static_cast<double>(points_.size());
  for (const Vector& point : points_) {
    geometry.outer_radius = std::max(geometry.outer_radius, norm(point - geometry.centre));
  }
  return geometry;
}

void ConvexHull::find_atom(const Vector& direction, Atom& atom) const {
  const Vector* best = points_.data();
  double least = std::numeric_limits<double>::infinity();
  for (const Vector& point : points_) {
    if (const double value = dot(point, direction); value < least) {
      least = value;
      best = &point;
    }
  }
  atom.make_dense(dimension()) = *best;
}

}  // namespace pfsolve
