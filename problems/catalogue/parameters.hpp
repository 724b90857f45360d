#pragma once

#include <concepts>
#include <type_traits>

#include "pfsolve/problems/model/problem.hpp"
#include "solver/support/require.hpp"

/// The parameters of losses and sets by name, for validation and for the model file.
namespace pfsolve {

template <class Spec, class Visit>
void for_each_field(Spec& spec, const Visit& visit) {
  if constexpr (std::same_as<std::remove_const_t<Spec>, LossSpec>) {
    visit("quantile", spec.quantile);
    visit("delta", spec.delta);
  } else {
    visit("radius", spec.radius);
    visit("p", spec.p);
    visit("q", spec.q);
    visit("k", spec.k);
    visit("lower", spec.lower);
    visit("upper", spec.upper);
    visit("signs", spec.signs);
    visit("feature_weights", spec.feature_weights);
    visit("groups", spec.groups);
  }
}

template <class Value>
bool is_given(const std::optional<Value>& field) {
  return field.has_value();
}

template <class Value>
bool is_given(const std::vector<Value>& field) {
  return !field.empty();
}

inline bool lists_field(std::string_view parameters, std::string_view word) {
  return fmt::format(" {} ", parameters).find(fmt::format(" {} ", word)) != std::string::npos;
}

template <class Spec>
void check_fields(std::string_view kind, const Spec& spec, std::string_view parameters) {
  for_each_field(spec, [&](const char* name, const auto& field) {
    const bool needed = lists_field(parameters, fmt::format("{}*", name));
    require(!is_given(field) || needed || lists_field(parameters, name),
            "the {} '{}' does not take '{}'", kind, spec.name, name);
    require(is_given(field) || !needed, "the {} '{}' needs '{}', to be defined and bounded", kind,
            spec.name, name);
  });
}

}  // namespace pfsolve
