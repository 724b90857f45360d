#include "pfsolve/solver/solve.hpp"

#include "pfsolve/solver/online/learners.hpp"
#include "solver/corrective/newton_stage.hpp"
#include "solver/corrective/secant_stage.hpp"
#include "solver/stochastic/online_stage.hpp"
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
  const Index rounds = sum.all_terms() / 10 / batch_size(sum, run.options());
  if (run.ended() || rounds < kLeastRounds || run.geometry().curvature > 0 ||
      run.warm_start().size() > 0)
    return;
  OnlineStage online(run, std::min(rounds, kMostRounds));
  run.drive(online, 1);
}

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
  resolve_threads(options.threads);
  if (!options.make_learner) find_named(learner_table(), "learner", options.learner);
}

struct PathSolver::State {
  State(const Objective& objective_, Options options_)
      : centred(centred_form(objective_)),
        objective(centred ? *centred : objective_),
        options(std::move(options_)) {}

  std::unique_ptr<const Objective> centred;
  const Objective& objective;
  Options options;
  std::optional<Run> run;
  std::optional<NewtonStage> newton;
};

PathSolver::PathSolver(const Objective& objective, Options options)
    : state_(std::make_unique<State>(objective, std::move(options))) {
  validate(state_->options);
}

PathSolver::~PathSolver() = default;

Summary PathSolver::solve(const FeasibleSet& set) {
  auto& [centred, objective, options, last_run, newton] = *state_;
  require(set.dimension() == objective.dimension(),
          "the set has dimension {}, but the objective has {} constrained coordinates",
          set.dimension(), objective.dimension());
  if (last_run && last_run->certificate() != nullptr) {
    last_run->change_set(set);
  } else {
    last_run.emplace(objective, set, options);
  }
  Run& run = *last_run;
  const bool finishable = run.certificate() != nullptr &&
                          (run.certificate()->gap() || run.passes()->scored() != nullptr);
  require(finishable || options.solver != Solver::corrective,
          "the corrective solver needs a finite sum, with no free coordinates but an intercept");
  if (options.solver == Solver::online || !finishable) {
    drive<OnlineStage>(run);
  } else if (run.passes()->scored() != nullptr) {
    if (options.solver == Solver::automatic) warm_up(run);
    if (!run.ended()) {
      if (newton) {
        newton->change_set();
      } else {
        newton.emplace(run);
      }
      run.drive(*newton);
    }
  } else {
    drive<SecantStage>(run);
    // Far above rounding, a stall means kinks, which the online stage can handle.
    const GapScales scales = run.gap_scales();
    if (options.solver == Solver::automatic &&
        run.certificate()->gap() > std::max(1e-7 * scales.gain, 100 * scales.least_gap())) {
      drive<OnlineStage>(run);
    }
  }
  return run.finish();
}

Summary solve(const Objective& objective, const FeasibleSet& set, const Options& options) {
  return PathSolver(objective, options).solve(set);
}

}  // namespace pfsolve
