#pragma once

#include "pfsolve/problems/model/linear_model.hpp"
#include "pfsolve/solver/options.hpp"

namespace pfsolve {

struct Fit {
  LinearModel model;
  Summary summary;
};

/// The problem with what it leaves open filled in: the loss from the labels, and the radius.
Problem with_defaults(Problem problem, const Dataset& data);

/// Solves with_defaults(problem) on the data.
Fit fit(const Dataset& data, const Problem& problem, const Options& options = {});

}  // namespace pfsolve
