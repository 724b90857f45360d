#include "pfsolve/solver/solve.hpp"

#include "pfsolve/solver/online/learners.hpp"
#include "solver/batch/online_stage.hpp"
#include "solver/corrective/newton_stage.hpp"
#include "solver/corrective/secant_stage.hpp"
#include "solver/support/names.hpp"

namespace pfsolve {
namespace {

template <class StageType>
void drive(Run& run) {
  if (run.ended()) return;
  StageType stage(run);
  run.drive(stage);
}

// The online stage costs a certificate and saves about two Newton steps. In the benchmarks that
// pays only on sets with corners, and only if its rounds take under a tenth of a pass.
void warm_up(Run& run) {
  constexpr Index kLeastRounds = 400;
  constexpr Index kMostRounds = 800;
  const FiniteSum& sum = run.passes()->objective();
  const Index rounds = sum.terms() / 10 / batch_size(sum, run.options());
  if (run.ended() || rounds < kLeastRounds || run.geometry().curvature > 0) return;
  OnlineStage online(run, std::min(rounds, kMostRounds));
  run.drive(online, 1);
}

}  // namespace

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
    case Status::precision_limit:
      return "precision_limit";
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
  const bool finishable = run.certificate() != nullptr && run.certificate()->gap();
  require(finishable || options.solver != Solver::corrective,
          "the corrective solver needs a finite sum, with no free coordinates but an intercept");
  if (options.solver == Solver::online || !finishable) {
    drive<OnlineStage>(run);
  } else if (run.passes()->scored() != nullptr) {
    if (options.solver == Solver::automatic) warm_up(run);
    drive<NewtonStage>(run);
  } else {
    drive<SecantStage>(run);
    // Far above rounding, a stall means kinks, which the online stage can handle.
    if (options.solver == Solver::automatic &&
        run.certificate()->gap() > 1e-7 * run.null_objective()) {
      drive<OnlineStage>(run);
    }
  }
  return run.finish();
}

}  // namespace pfsolve
