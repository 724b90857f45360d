#pragma once

#include "problems/fit/fit_state.hpp"

namespace pfsolve {

/// One job on one data set: a curve of radii, a last fit, or both. The data is made ready once.
class Study {
 public:
  /// `job` tells checkpoints of different jobs apart. The options must outlive it.
  Study(std::string_view job, const Dataset& data, const Problem& problem, const Options& options,
        const FitOptions& how);

  /// As the functions `fit`, `fit_path` and `cross_validate`.
  Fit fit();
  Curve path(const std::function<void(Fit&)>& on_fit = {});
  Curve cross_validate();
  /// After either curve: all the rows at one of its values, from the curve's best or last model.
  /// The checkpoint keeps the curve.
  Fit refit(double value, const Options& options);

 private:
  void check_warm_start() const;
  void show_classes(Fitter& fitter) const;

  Training training_;
  const Options& options_;
  const FitOptions& how_;
  FitState state_;
  std::optional<LinearModel> end_of_path_;
};

}  // namespace pfsolve
