#include "problems/model/radius_grid.hpp"

#include <algorithm>

#include "pfsolve/problems/data/column_scales.hpp"
#include "problems/data/tokens.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

constexpr double kRough = 1e-3;  // the probes' tolerance, and what counts as no gain
constexpr double kStride = 3;

struct RadiusRange {
  double low;
  double high;
};

// Rough fits at radii that triple, until one gains nothing more.
RadiusRange probe_range(const Training& training, Options options, const FitOptions& how) {
  // A simplex is as useful as the set below it, whose objective only falls as it grows.
  const std::string_view set = training.problem.set.name == "simplex" ? "subsimplex" : "";
  options.solver = Solver::automatic;
  options.tolerance = 1e300;
  const Summary null = Fitter(training, {}, options).at(1, set).summary;
  const double scale = null.null_objective.value_or(0);
  // F falls no faster than this per unit of radius, so it cannot near 0 before the radius `reach`.
  const double slope = null.multiplier.value_or(0);
  const double reach = scale / slope;
  if (!(reach > 1e-90 && reach < 1e90)) {
    if (slope > 0 && scale > 0)
      throw std::domain_error("the useful radii are out of range; rescale the data");
    return {0.01, 1};
  }
  // Columns of a far smaller scale only begin to count after a long plateau.
  const ScaleRange scales = column_scale_range(training.features.constrained(), training.data.team);
  const double plateau_end =
      reach * scales.greatest / std::max(scales.least, 1e-12 * scales.greatest) / 100;

  options.tolerance = kRough;
  Fitter fitter(training, {}, options);
  double radius = reach / 30;
  double high = radius;
  double level = scale;
  for (int probes = 0; probes < 40; ++probes, radius *= kStride) {
    if (how.on_milestone) how.on_milestone({"finding the radii", probes});
    const Summary summary = fitter.at(radius, set).summary;
    const double objective = summary.objective.value_or(0);
    const bool gaining = summary.multiplier > 2 * kRough * scale;
    if (objective < level - kRough * scale) {
      high = radius;
      level = objective;
    }
    if (gaining) high = radius * kStride;
    const bool separated =
        training.loss->task() != Task::regression && objective < 10 * kRough * scale;
    if (separated || summary.status == Status::interrupted) {
      high = radius;
      break;
    }
    if (!gaining && radius >= plateau_end) break;
  }
  // On the probes' lattice, so that their small errors do not move the grid.
  const double low = std::min(0.05 * std::max(scale - level, kRough * scale) / slope, high / 9);
  return {
      high / std::pow(kStride, std::ceil(2 * std::log(high / low) / std::log(kStride) - 1e-9) / 2),
      high};
}

}  // namespace

std::vector<double> radius_grid(const Training& training, const Options& options,
                                const FitOptions& how) {
  require(takes_radius(training.problem.set), "the set '{}' has no radius to vary",
          training.problem.set.name);
  std::vector<double> radii = how.search.radii;
  for (const double radius : radii) require_positive("a radius", radius);
  if (radii.empty()) {
    const Index count = how.search.count;
    require(count >= 2 && count <= 10000, "the number of radii must be from 2 to 10000, not {}",
            count);
    const auto [low, high] = probe_range(training, options, how);
    for (Index k = 0; k < count; ++k) {
      const double radius =
          low * std::pow(high / low, static_cast<double>(k) / static_cast<double>(count - 1));
      // Three digits can be typed back, and hide the rounding of the probes.
      radii.push_back(*parse_number(fmt::format("{:.{}g}", radius, count > 100 ? 6 : 3)));
    }
  }
  std::sort(radii.begin(), radii.end());
  radii.erase(std::unique(radii.begin(), radii.end()), radii.end());
  return radii;
}

}  // namespace pfsolve
