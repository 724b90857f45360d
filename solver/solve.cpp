#include "pfsolve/solver/solve.hpp"

#include "pfsolve/solver/online/learners.hpp"
#include "solver/batch/online_stage.hpp"
#include "solver/support/names.hpp"

namespace pfsolve {

std::string_view to_string(Status status) {
  switch (status) {
    case Status::converged:
      return "converged";
    case Status::epoch_limit:
      return "epoch_limit";
    case Status::time_limit:
      return "time_limit";
    case Status::interrupted:
      return "interrupted";
  }
  return "unknown";
}

void validate(const Options& options) {
  require(options.tolerance >= 0 && std::isfinite(options.tolerance),
          "the tolerance must be finite and not negative, not {}", options.tolerance);
  require(options.absolute_tolerance >= 0 && std::isfinite(options.absolute_tolerance),
          "absolute_tolerance must be finite and not negative, not {}", options.absolute_tolerance);
  require(options.max_epochs > 0, "the limit on epochs must be positive, not {}",
          options.max_epochs);
  require(options.max_seconds > 0, "the time limit must be positive, not {}", options.max_seconds);
  require(options.batch >= 0, "batch must be positive, or 0 for the default, not {}",
          options.batch);
  resolve_threads(options.threads);
  if (!options.make_learner) find_named(learner_table(), "learner", options.learner);
}

Summary solve(const Objective& objective, const FeasibleSet& set, const Options& options) {
  validate(options);
  require(set.dimension() == objective.dimension(),
          "the set has dimension {}, but the objective has {} constrained coordinates",
          set.dimension(), objective.dimension());
  Run run(objective, set, options);
  OnlineStage online(run);
  return run.drive(online);
}

}  // namespace pfsolve
