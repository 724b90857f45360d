#include "pfsolve/problems/model/problem.hpp"

#include <algorithm>

#include "problems/catalogue/spec_fields.hpp"

namespace pfsolve {

void validate(const Problem& problem) {
  if (!problem.loss.name.empty()) make_loss(problem.loss);
  for_each_field(problem.loss, [&](const char* name, const auto& field) {
    require(!problem.loss.name.empty() || !is_given(field), "'{}' needs the loss that takes it",
            name);
  });
  for (const auto& [label, factor] : problem.class_weights.factors) {
    require(std::isfinite(factor) && factor >= 0,
            "the weight of class {} must be finite and not negative, not {}", label, factor);
  }
  require(!problem.class_weights.balanced || problem.class_weights.factors.empty(),
          "class weights are either balanced or listed, not both");
  // The smallest shape that could suit the lists.
  SetSpec set = problem.set;
  if (!set.groups.empty()) set.groups = {{0}};
  const auto features =
      static_cast<Index>(std::max({std::size_t{1}, set.lower.size(), set.upper.size(),
                                   set.signs.size(), set.feature_weights.size()}));

  make_set(set, {.features = features});
}

}  // namespace pfsolve
