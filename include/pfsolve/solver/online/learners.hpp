#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "pfsolve/solver/feasible_set.hpp"
#include "pfsolve/solver/online/learner.hpp"

namespace pfsolve {

struct LearnerEntry {
  std::string_view name;
  std::string_view description;
  std::unique_ptr<OnlineLearner> (*make)(const FeasibleSet& set, const Geometry& geometry);
};

/// The learners that Options::learner can name.
std::span<const LearnerEntry> learner_table();

/// The named learner, in its form without parameters.
std::unique_ptr<OnlineLearner> make_learner(std::string_view name, const FeasibleSet& set);

}  // namespace pfsolve
