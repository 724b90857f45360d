#include "pfsolve/solver/online/learners.hpp"

#include <array>

#include "pfsolve/solver/online/curved_learner.hpp"
#include "pfsolve/solver/online/follow_the_leader.hpp"
#include "solver/support/names.hpp"

namespace pfsolve {

std::span<const LearnerEntry> learner_table() {
  using Made = std::unique_ptr<OnlineLearner>;
  static constexpr std::array kTable{
      LearnerEntry{"curved", "two scaled leaders, mixed as sleeping experts",
                   [](const FeasibleSet& set, const Geometry& geometry) -> Made {
                     return std::make_unique<CurvedLearner>(set, geometry, CurvedLearnerOptions{});
                   }},
      LearnerEntry{"ftsl", "Follow-The-Scaled-Leader",
                   [](const FeasibleSet& set, const Geometry& geometry) -> Made {
                     return std::make_unique<FollowTheScaledLeader>(set, geometry, std::nullopt);
                   }},
      LearnerEntry{"ftl", "Follow-The-Leader",
                   [](const FeasibleSet& set, const Geometry& geometry) -> Made {
                     return std::make_unique<FollowTheLeader>(set, geometry.centre);
                   }},
  };
  return kTable;
}

std::unique_ptr<OnlineLearner> make_learner(std::string_view name, const FeasibleSet& set) {
  return find_named(learner_table(), "learner", name).make(set, complete_geometry(set));
}

}  // namespace pfsolve
