#pragma once

#include "problems/fit/fit_state.hpp"

namespace pfsolve {

/// Follows a grid of radii, on all rows or on folds, and scores the fits on held-out rows.
class CurveTracer {
 public:
  /// It goes on from the state. With `stops_early`, radii far past the best on the first held-out
  /// rows are not tried.
  CurveTracer(const Training& training, Options options, const FitOptions& how, FitState& state,
              bool stops_early);

  Curve path(const std::function<void(Fit&)>& on_fit);
  /// A curve without scores if the rows are too few to hold any out.
  Curve cross_validate();

 private:
  void begin();
  void follow(Vector weights, const Dataset* judge, Rows rows,
              const std::function<void(Fit&)>& on_fit);
  void record(const Fit& fit, const Dataset* judge, Rows rows, bool may_stop);
  /// Whether the first has the better mean score, or ties and has the lower held-out loss.
  bool beats(const CurvePoint& first, const CurvePoint& second) const;
  bool ties(const CurvePoint& first, const CurvePoint& second) const;
  void report_milestone() const;
  Curve conclude() const;

  const Training& training_;
  Options options_;
  const FitOptions& how_;
  FitState& state_;
  Curve& curve_;
  bool stops_early_;
  bool ignores_scale_ = false;
  double sign_ = 1;  // makes a lower score the better
};

}  // namespace pfsolve
