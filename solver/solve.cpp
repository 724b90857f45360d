#include "pfsolve/solver/solve.hpp"

#include "solver/online/learner_names.hpp"
#include "solver/schedule.hpp"
#include "solver/support/large_vectors.hpp"
#include "solver/support/parallel.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

std::unique_ptr<const Objective> centred_form(const Objective& objective) {
  const auto* scored = dynamic_cast<const ScoreObjective*>(&objective);
  return scored == nullptr ? nullptr : scored->with_centred_features();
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
    case Status::rank_limit:
      return "rank_limit";
    case Status::estimate_met:
      return "estimate_met";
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
  require(options.start_rounds >= 0, "start_rounds must not be negative");
  require(options.checkpoint_seconds >= 0,
          "the time between checkpoints must not be negative, not {}", options.checkpoint_seconds);
  require(options.strong_convexity >= 0 && std::isfinite(options.strong_convexity),
          "strong_convexity must be finite and not negative, not {}", options.strong_convexity);
  resolve_threads(options.threads);
  const bool own_pipeline = options.learner == kLatestSlope &&
                            options.conversion == Conversion::automatic &&
                            options.estimator == Estimator::automatic;
  if (!options.make_learner && !own_pipeline) find_learner(options.learner);
}

struct PathSolver::State {
  State(const Objective& objective_, const Penalty& penalty_, Options options_)
      : centred(centred_form(objective_)),
        objective(centred ? *centred : objective_),
        penalty(penalty_),
        options(std::move(options_)) {}

  std::unique_ptr<const Objective> centred;
  const Objective& objective;
  Penalty penalty;
  Options options;
  std::optional<Run> run;
  Schedule schedule;
};

PathSolver::PathSolver(const Objective& objective, Options options)
    : PathSolver(objective, {}, std::move(options)) {}

PathSolver::PathSolver(const Objective& objective, const Penalty& penalty, Options options)
    : state_(std::make_unique<State>(objective, penalty, std::move(options))) {
  validate(state_->options);
}

PathSolver::~PathSolver() = default;

void PathSolver::set_max_seconds(double seconds) {
  state_->options.max_seconds = seconds;
  validate(state_->options);
}

void PathSolver::set_penalty(const Penalty& penalty) { state_->penalty = penalty; }

Summary PathSolver::solve(const FeasibleSet& set) {
  auto& [centred, objective, penalty, options, run, schedule] = *state_;
  const VectorThreads threads(resolve_threads(options.threads));
  require(set.dimension() == objective.dimension(),
          "the set has dimension {}, but the objective has {} constrained coordinates",
          set.dimension(), objective.dimension());
  if (run && run->certificate() != nullptr) {
    run->change_set(set, penalty);
  } else {
    run.emplace(objective, set, options, penalty);
  }
  schedule.follow(*run);
  return run->finish();
}

Summary solve(const Objective& objective, const FeasibleSet& set, const Options& options) {
  return PathSolver(objective, options).solve(set);
}

Summary solve_penalised(const Objective& objective, const FeasibleSet& set, const Penalty& penalty,
                        const Options& options) {
  return PathSolver(objective, penalty, options).solve(set);
}

}  // namespace pfsolve
