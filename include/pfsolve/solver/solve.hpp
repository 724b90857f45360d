#pragma once

#include "pfsolve/solver/feasible_set.hpp"
#include "pfsolve/solver/objective.hpp"
#include "pfsolve/solver/options.hpp"
#include "pfsolve/solver/summary.hpp"

namespace pfsolve {

/// Minimises the objective over the set. Throws std::invalid_argument for bad options or sizes,
/// and std::domain_error if the objective or a gradient is not finite.
Summary solve(const Objective& objective, const FeasibleSet& set, const Options& options = {});

}  // namespace pfsolve
