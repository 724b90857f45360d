#include "solver/run/route.hpp"

#include "pfsolve/solver/score_objective.hpp"
#include "solver/feasibility/feasibility.hpp"
#include "solver/online/learner_names.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {

bool allows_latest_slopes(const Objective& objective, const Options& options) {
  const auto* scored = dynamic_cast<const ScoreObjective*>(&objective);
  return scored != nullptr && scored->sweeps_slopes() && !options.make_learner &&
         (options.learner == kAutomaticLearner || options.learner == kLatestSlope) &&
         options.conversion == Conversion::automatic && options.estimator == Estimator::automatic;
}

bool names_a_method(const Options& options) {
  return options.make_learner || options.learner != kAutomaticLearner ||
         options.conversion != Conversion::automatic || options.estimator != Estimator::automatic ||
         options.batch > 0;
}

std::unique_ptr<const Composite> composite_for(const Objective& objective, const FeasibleSet& set,
                                               const Penalty& penalty, const Options& options) {
  for (const double weight : {penalty.ridge, penalty.norm}) {
    require(weight >= 0 && std::isfinite(weight),
            "a penalty must be finite and not negative, not {}", weight);
  }
  const bool penalised = penalty.ridge > 0 || penalty.norm > 0;
  if (!penalised && set.parts() == nullptr) return nullptr;
  if (dynamic_cast<const ScoreObjective*>(&objective) == nullptr) {
    require(!penalised, "a penalty needs a loss of scores; add it to your own objective instead");
    const bool corrects = dynamic_cast<const FiniteSum*>(&objective) != nullptr &&
                          options.solver != Solver::online && !names_a_method(options);
    auto composite = corrects ? std::make_unique<const Composite>(set) : nullptr;
    return composite && composite->has_proximal() && !is_bounded(*composite) ? std::move(composite)
                                                                             : nullptr;
  }
  auto composite = std::make_unique<const Composite>(set, penalty);
  const bool begins_online = options.solver == Solver::online ||
                             (options.solver == Solver::automatic && names_a_method(options));
  if (!begins_online || (allows_latest_slopes(objective, options) && composite->has_proximal()))
    return composite;
  require(
      !penalised,
      "with a penalty, the online stage takes only the learner '{}', and only on a set that has "
      "a projection; use the automatic solver",
      kLatestSlope);
  return nullptr;
}

}  // namespace pfsolve
