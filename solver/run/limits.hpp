#pragma once

#include <limits>
#include <optional>

#include "pfsolve/solver/options.hpp"
#include "pfsolve/solver/team.hpp"
#include "solver/support/stopwatch.hpp"

namespace pfsolve {

/// One solve's clock, its limits on time and epochs, and the caller's ways to stop it. Every answer
/// but `seconds` and `interrupted` is the whole team's.
class Limits {
 public:
  Limits(const Options& options, Team team) : options_(&options), team_(std::move(team)) {}

  double seconds() const { return stopwatch_.seconds(); }
  bool interrupted() const { return options_->interrupt != nullptr && options_->interrupt->load(); }

  /// The limit that is reached once `reserve` more epochs are spent, if any. `own_epochs` is this
  /// process's part.
  std::optional<Status> reached(double own_epochs, double reserve = 0) const;
  /// Shows the progress to the caller, who may end the solve. Otherwise it is `reached`.
  std::optional<Status> review(const Progress& progress, double own_epochs) const;
  /// Whether this share of the time is gone, or the solve is interrupted.
  bool has_spent(double share) const;
  /// Whether the time limit or an interrupt is so long past that even the last certificate must
  /// hurry.
  bool overdue();

  bool checkpoint_due() const;
  void note_checkpoint() { last_checkpoint_ = seconds(); }

 private:
  const Options* options_;
  Team team_;
  Stopwatch stopwatch_;
  double interrupted_at_ = std::numeric_limits<double>::infinity();
  double last_checkpoint_ = 0;
};

}  // namespace pfsolve
