#pragma once

#include "problems/fit/checkpoint.hpp"
#include "problems/fit/fitter.hpp"

namespace pfsolve {

/// How far a fit or a search for its radius has come, as a checkpoint keeps it.
class FitState {
 public:
  /// Loads the checkpoint, if `how` resumes from one. `job` tells the kinds of run apart.
  FitState(std::string_view job, const Training& training, const Options& options,
           const FitOptions& how);

  void save();
  void save_if_due();
  /// Makes the fitter save this state with its model so far.
  void follow(Fitter& fitter);

  /// The best start for the fit that follows the search, or null. `given` is the caller's, and may
  /// be null.
  const LinearModel* start_of_last_fit(const LinearModel* given) const;

  Curve curve;
  /// What the search's fits need, if they may be looser than the last fit; otherwise 0.
  double tolerance = 0;
  /// The next fit of the search.
  Index fold = 0;
  Index place = 0;
  /// The best model on the first held-out rows, which is a good start for the last fit.
  std::optional<LinearModel> leader;
  Index leader_place = 0;
  /// The model to go on from, and the online rounds behind it.
  std::optional<LinearModel> model;
  std::int64_t rounds = 0;

 private:
  CheckpointFile file_;
};

}  // namespace pfsolve
