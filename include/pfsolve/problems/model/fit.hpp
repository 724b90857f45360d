#pragma once

#include "pfsolve/problems/model/linear_model.hpp"
#include "pfsolve/solver/options.hpp"

namespace pfsolve {

struct Fit {
  LinearModel model;
  Summary summary;
  /// Whether a larger set would lower the objective by more than the gap can hide.
  bool constraint_active = false;
  /// For a norm ball: the λ for which minimising F + λ‖w‖, without a constraint, gives this model.
  std::optional<double> penalty{};
};

/// The problem with what it leaves open filled in: the loss from the labels, and the radius.
Problem with_defaults(Problem problem, const Dataset& data);

/// Solves with_defaults(problem) on the data.
Fit fit(const Dataset& data, const Problem& problem, const Options& options = {});

}  // namespace pfsolve
