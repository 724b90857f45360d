#include "problems/catalogue/parameters.hpp"

#include <algorithm>

namespace pfsolve {
namespace {

bool lists_word(std::string_view words, std::string_view word, std::string_view mark) {
  return fmt::format(" {} ", words).find(fmt::format(" {}{} ", word, mark)) != std::string::npos;
}

}  // namespace

bool needs_parameter(std::string_view parameters, std::string_view name) {
  return lists_word(parameters, name, "*");
}

bool takes_parameter(std::string_view parameters, std::string_view name) {
  return lists_word(parameters, name, "") || needs_parameter(parameters, name);
}

SetSpec narrowed(SetSpec set, std::span<const Index> kept, Index features) {
  for_each_parameter_of<FeatureList>(set, [&](const auto& parameter, FeatureList& list) {
    if (list.size() <= 1) return;
    require(std::ssize(list) == features,
            "'{}' has {} numbers; give one, or one for each of the {} features", parameter.name,
            list.size(), features);
    FeatureList part;
    for (const Index j : kept) part.push_back(list[j]);
    list = std::move(part);
  });
  for_each_parameter_of<Groups>(set, [&](const auto& /*parameter*/, Groups& groups) {
    for (auto& group : groups) {
      for (Index& j : group) {
        require(j >= 0 && j < features, "a group holds column {}, outside 0 to {}", j,
                features - 1);
        const auto found = std::lower_bound(kept.begin(), kept.end(), j);
        j = found != kept.end() && *found == j ? found - kept.begin() : -1;
      }
      std::erase(group, -1);
    }
    std::erase(groups, std::vector<Index>());
  });
  return set;
}

bool allows_dropping(const SetSpec& set) {
  return !set_entry(set).traits.orders_features &&
         std::none_of(set.lower.begin(), set.lower.end(), [](double bound) { return bound > 0; }) &&
         std::none_of(set.upper.begin(), set.upper.end(), [](double bound) { return bound < 0; });
}

}  // namespace pfsolve
