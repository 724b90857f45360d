#include "pfsolve/problems/model/problem.hpp"

#include <algorithm>

#include "problems/catalogue/parameters.hpp"

namespace pfsolve {

void validate(const Problem& problem) {
  if (!problem.loss.name.empty()) make_loss(problem.loss);
  for_each_parameter(problem.loss, [&](const auto& parameter, const auto& field) {
    require(!problem.loss.name.empty() || !is_given(field), "'{}' needs the loss that takes it",
            parameter.name);
  });
  for (const auto& [label, factor] : problem.class_weights.factors) {
    require(std::isfinite(factor) && factor >= 0,
            "the weight of class {} must be finite and not negative, not {}", label, factor);
  }
  require(!problem.class_weights.balanced || problem.class_weights.factors.empty(),
          "class weights are either balanced or listed, not both");
  // The smallest shape that could suit the lists.
  SetSpec set = problem.set;
  Index features = 1;
  for_each_parameter_of<Groups>(set, [](const auto& /*parameter*/, Groups& groups) {
    if (!groups.empty()) groups = {{0}};
  });
  for_each_parameter_of<FeatureList>(set, [&](const auto& /*parameter*/, const FeatureList& list) {
    features = std::max(features, std::ssize(list));
  });
  make_set(set, {.features = features});
}

}  // namespace pfsolve
