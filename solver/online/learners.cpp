#include "pfsolve/solver/online/learners.hpp"

#include <array>

#include "pfsolve/solver/online/baselines.hpp"
#include "pfsolve/solver/online/follow_the_leader.hpp"
#include "pfsolve/solver/online/rounded_learner.hpp"
#include "solver/support/names.hpp"

namespace pfsolve {
namespace {

using MadeLearner = std::unique_ptr<OnlineLearner>;

template <class Learner, auto... kMore>
MadeLearner make_baseline(const LearnerSetting& s) {
  return std::make_unique<Learner>(s.set, s.geometry, kMore...);
}

template <class Learner>
MadeLearner make_rounded(const LearnerSetting& s) {
  return std::make_unique<Learner>(s.set, s.geometry,
                                   RoundedLearnerOptions{.max_calls = s.max_calls});
}

MadeLearner make_curved(const LearnerSetting& s) {
  if (s.geometry.curvature == 0) return make_rounded<GeneralLearner>(s);
  return std::make_unique<CurvedLearner>(s.set, s.geometry, CurvedLearnerOptions{});
}

MadeLearner make_scaled_leader(const LearnerSetting& s) {
  return std::make_unique<FollowTheScaledLeader>(s.set, s.geometry, std::nullopt);
}

MadeLearner make_leader(const LearnerSetting& s) {
  return std::make_unique<FollowTheLeader>(s.set, s.geometry.centre);
}

MadeLearner make_perturbed_leader(const LearnerSetting& s) {
  return std::make_unique<FollowThePerturbedLeader>(s.set, s.geometry, s.seed);
}

}  // namespace

std::span<const LearnerEntry> learner_table() {
  using Step = OnlineFrankWolfe::Step;
  static constexpr std::array<LearnerEntry, 8> kTable{{
      {"curved", "the main learner; it rounds a set that is not strongly convex", make_curved},
      {"ftal", "Follow-The-Approximate-Leader", make_rounded<FollowTheApproximateLeader>},
      {"ftsl", "Follow-The-Scaled-Leader", make_scaled_leader},
      {"ftl", "Follow-The-Leader", make_leader},
      {"ftpl", "Follow-The-Perturbed-Leader", make_perturbed_leader},
      {"ofw", "online Frank-Wolfe", make_baseline<OnlineFrankWolfe, Step::fixed>},
      {"ofw-line-search", "online Frank-Wolfe with a line search",
       make_baseline<OnlineFrankWolfe, Step::line_search>},
      {"ogd", "online gradient descent, projecting by oracle calls",
       make_baseline<OnlineGradientDescent>},
  }};
  return kTable;
}

std::unique_ptr<OnlineLearner> make_learner(std::string_view name, const FeasibleSet& set,
                                            std::uint64_t seed) {
  return find_named(learner_table(), "learner", name).make({set, complete_geometry(set), seed});
}

}  // namespace pfsolve
