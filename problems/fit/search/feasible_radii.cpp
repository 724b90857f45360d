#include "problems/fit/search/feasible_radii.hpp"

#include "solver/feasibility/feasibility.hpp"

namespace pfsolve {
namespace {

/// No radius beyond these means anything to data whose squares can be held.
constexpr double kSmallestRadius = 1e-60;
constexpr double kLargestRadius = 1e60;
/// An end keeps this far inside, which rounding a radius to three digits does not undo.
constexpr double kMargin = 1.02;

bool has_point(const Training& training, double radius, std::string_view name) try {
  return !is_empty(Composite(*training.features.make_set(radius, training.outputs(), name)));
} catch (const EmptySet&) {
  return false;
}

/// From a radius that is feasible towards one that is not.
double last_feasible(const Training& training, std::string_view name, double inside,
                     double outside) {
  while (std::abs(std::log(inside / outside)) > std::log(kMargin)) {
    const double middle = std::sqrt(inside * outside);
    (has_point(training, middle, name) ? inside : outside) = middle;
  }
  return inside;
}

}  // namespace

FeasibleRadii feasible_radii(const Training& training) {
  constexpr double kStride = 1e3;
  FeasibleRadii radii;
  if (!training.features.is_cut()) return radii;
  const std::string_view growing = set_entry(training.problem.set).traits.relaxation;
  double inside = 1;
  while (inside < kLargestRadius && !has_point(training, inside, growing)) inside *= kStride;
  if (inside >= kLargestRadius) {
    const auto set = training.features.make_set(1, training.outputs(), growing);
    const Composite open(*set, {.norm = 1});
    nearest_point(open, Vector::Zero(set->dimension()));
    throw EmptySet("the constraints conflict with the set at every radius");
  }
  if (!has_point(training, kSmallestRadius, growing))
    radii.least = kMargin * last_feasible(training, growing, inside, kSmallestRadius);
  if (growing.empty()) return radii;
  const double first = std::max(radii.least, kSmallestRadius);
  if (!has_point(training, first, {}))
    throw EmptySet("the constraints leave the set no range of radii to choose from; give a radius");
  if (!has_point(training, kLargestRadius, {}))
    radii.most = std::max(last_feasible(training, {}, first, kLargestRadius) / kMargin, first);
  return radii;
}

}  // namespace pfsolve
