#pragma once

#include "problems/fit/fitter.hpp"
#include "problems/fit/search/scout.hpp"

namespace pfsolve {

/// The ascending radii that the options give, or else a grid from where the model begins to differ
/// from the null model to where the constraint stops mattering.
std::vector<double> radius_grid(const Training& training, const Options& options,
                                const FitOptions& how);

/// Likewise the descending penalties. A problem that has one of its own has no others.
std::vector<double> penalty_grid(const Training& training, const Options& options,
                                 const FitOptions& how);

struct ShortGrid {
  std::vector<double> radii;
  /// Fits to this tolerance tell them apart. 0 leaves the caller's.
  double tolerance;
  /// The scout's choice, or else the largest radius that it reached.
  double favourite;
  /// If so, the radii may stop short of the best.
  bool timed_out;
};

/// The part of such a grid that the scout cannot rule out, more thinly where fits are slow. It is
/// the whole grid if the scout has too few rows.
ShortGrid short_grid(const Training& training, const Options& options, const FitOptions& how,
                     Scout& scout, const TimeBudget& time);

}  // namespace pfsolve
