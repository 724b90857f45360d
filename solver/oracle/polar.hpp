#pragma once

#include "pfsolve/solver/oracle/projection.hpp"
#include "solver/oracle/atom_hull.hpp"

namespace pfsolve {

/// Returns the options, or throws std::invalid_argument for one that is negative or NaN.
ProjectionOptions validated(const ProjectionOptions& options);

/// Projects `point` onto `scale` times the polar; the answer is hull.residual(). The dual of that
/// problem is to minimise ‖point − x‖²/2 + scale·Σa over x = Σ aᵢ(vᵢ − centre), a ≥ 0.
/// Returns the answer's support value, which exceeds `scale` by the tolerance at most.
double project_onto_scaled_polar(AtomHull& hull, const FeasibleSet& set, const Geometry& geometry,
                                 const Vector& point, double scale,
                                 const ProjectionOptions& options);

}  // namespace pfsolve
