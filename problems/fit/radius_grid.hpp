#pragma once

#include "problems/fit/fitter.hpp"

namespace pfsolve {

/// The ascending radii that the options give, or else a grid from where the model begins to differ
/// from the null model to where the constraint stops mattering.
std::vector<double> radius_grid(const Training& training, const Options& options,
                                const FitOptions& how);

}  // namespace pfsolve
