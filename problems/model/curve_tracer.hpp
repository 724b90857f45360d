#pragma once

#include "pfsolve/problems/model/metrics.hpp"
#include "problems/model/training.hpp"

namespace pfsolve {

/// Follows a grid of radii, on all rows or on folds, and scores the fits on held-out rows.
class CurveTracer {
 public:
  /// With `stops_early`, radii far past the best on the first held-out rows are not tried.
  CurveTracer(const Training& training, Options options, const FitOptions& how, bool stops_early);

  Curve path(const std::function<void(Fit&)>& on_fit);
  /// A curve without points if the rows are too few to hold any out.
  Curve cross_validate();
  /// The best model on the first held-out rows, which is a good start for the last fit.
  const std::optional<LinearModel>& leader() const { return leader_; }

 private:
  void begin();
  void follow(Fitter& fitter, const Dataset* judge, Rows rows, Index fold,
              const std::function<void(Fit&)>& on_fit);
  bool past_the_best(std::size_t k) const;
  Curve conclude();

  const Training& training_;
  Options options_;
  const FitOptions& how_;
  bool stops_early_;
  Curve curve_;
  double sign_ = 1;  // makes a lower score the better
  std::optional<LinearModel> leader_;
  std::size_t leader_place_ = 0;
};

}  // namespace pfsolve
