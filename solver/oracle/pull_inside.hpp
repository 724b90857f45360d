#pragma once

#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

/// Moves a point into the set, to start a solve from. Where the set states its structure the point
/// is clipped and scaled, and one that is inside keeps its bits. Otherwise it becomes a nearby mean
/// of atoms.
void pull_inside(const FeasibleSet& set, Vector& point);

}  // namespace pfsolve
