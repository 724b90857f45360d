#include <array>

#include "pfsolve/problems/model/problem.hpp"
#include "pfsolve/problems/sets/lp_ball.hpp"
#include "solver/support/names.hpp"

namespace pfsolve {
namespace {

using MadeSet = std::unique_ptr<FeasibleSet>;

MadeSet make_lp(const SetSpec& spec, Shape shape) {
  return std::make_unique<LpBall>(
      shape.size(), LpBallOptions{.p = spec.p.value_or(2), .radius = spec.radius.value_or(1)});
}

const SetEntry& checked_entry(const SetSpec& spec) {
  const SetEntry& entry = find_named(set_table(), "set", spec.name);
  const std::string listed = fmt::format(" {} ", entry.parameters);
  const auto check = [&](std::string_view parameter, bool given) {
    const bool needed = listed.find(fmt::format(" {}* ", parameter)) != std::string::npos;
    const bool taken = needed || listed.find(fmt::format(" {} ", parameter)) != std::string::npos;
    require(taken || !given, "the set '{}' does not take '{}'", spec.name, parameter);
    require(given || !needed, "the set '{}' needs '{}'", spec.name, parameter);
  };
  check("radius", spec.radius.has_value());
  check("p", spec.p.has_value());
  return entry;
}

}  // namespace

std::span<const SetEntry> set_table() {
  static constexpr std::array kTable{
      SetEntry{"l2", "Euclidean norm of the weights <= radius", "radius", make_lp},
      SetEntry{"lp", "p-norm of the weights <= radius, for 1 < p <= 2", "radius p*", make_lp},
  };
  return kTable;
}

std::unique_ptr<FeasibleSet> make_set(const SetSpec& spec, Shape shape) {
  return checked_entry(spec).make(spec, shape);
}

void validate(const Problem& problem) {
  if (!problem.loss.name.empty()) make_loss(problem.loss);
  make_set(problem.set, {});
}

}  // namespace pfsolve
