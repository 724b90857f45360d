#include "pfsolve/solver/oracle/projection.hpp"

#include <algorithm>
#include <utility>

#include "solver/oracle/polar.hpp"
#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

ProjectionOptions validated(const ProjectionOptions& options) {
  require(options.tolerance >= 0, "the tolerance must be at least 0, not {}", options.tolerance);
  require(options.max_calls >= 0, "max_calls must be at least 0, not {}", options.max_calls);
  return options;
}

Projector::Projector(const FeasibleSet& set, const ProjectionOptions& options)
    : Projector(set, complete_geometry(set), options) {}

Projector::Projector(const FeasibleSet& set, Geometry geometry, const ProjectionOptions& options)
    : set_(set), geometry_(std::move(geometry)), options_(validated(options)), hull_(AtomHull()) {}

void Projector::project(Vector& point) {
  require_size("the point", point.size(), set_.dimension());
  if (!point.allFinite()) throw std::domain_error("the point holds a NaN or an infinity");
  const double radius = geometry_.outer_radius;
  if (radius == 0) {
    point = geometry_.centre;
    return;
  }
  auto& hull = std::any_cast<AtomHull&>(hull_);
  point -= geometry_.centre;
  const double target = options_.tolerance * radius * (radius + norm(point));
  hull.start(set_, geometry_.centre, {.simplex_scale = radius * radius}, point);
  hull.approach(target, options_.max_calls);
  hull.write_point(1, point);
  set_.remove_rounding(point);
}

Vector project(const FeasibleSet& set, Vector point, const ProjectionOptions& options) {
  Projector(set, options).project(point);
  return point;
}

double project_onto_scaled_polar(AtomHull& hull, const FeasibleSet& set, const Geometry& geometry,
                                 const Vector& point, double scale,
                                 const ProjectionOptions& options) {
  const double target = scale + options.tolerance * geometry.outer_radius * norm(point);
  hull.start(set, geometry.centre, {}, point, scale);
  for (Index calls = 1;; ++calls) {
    const double support = hull.probe();
    if (support <= target || calls >= options.max_calls || !hull.extend()) return support;
  }
}

Vector project_onto_polar(const FeasibleSet& set, const Vector& point,
                          const ProjectionOptions& options) {
  require_size("the point", point.size(), set.dimension());
  AtomHull hull;
  const double support =
      project_onto_scaled_polar(hull, set, complete_geometry(set), point, 1, validated(options));
  return hull.residual() / std::max(support, 1.0);
}

}  // namespace pfsolve
