#include "solver/run/limits.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pfsolve {

std::optional<Status> Limits::reached(double own_epochs, double reserve) const {
  const bool late = std::isfinite(options_->max_seconds) && seconds() >= options_->max_seconds;
  // One message settles all three for the whole team.
  std::array<double, 3> counts{interrupted() ? 1.0 : 0.0, own_epochs, late ? 1.0 : 0.0};
  team_.add_up(counts.data(), std::ssize(counts));
  if (counts[0] > 0) return Status::interrupted;
  if (counts[1] + reserve >= options_->max_epochs) return Status::epoch_limit;
  if (counts[2] > 0) return Status::time_limit;
  return std::nullopt;
}

std::optional<Status> Limits::review(const Progress& progress, double own_epochs) const {
  const bool cancelled = team_.any(options_->on_progress && !options_->on_progress(progress));
  return cancelled ? Status::interrupted : reached(own_epochs);
}

bool Limits::has_spent(double share) const {
  return team_.any(interrupted() || seconds() > share * options_->max_seconds);
}

bool Limits::overdue() {
  constexpr double kGraceSeconds = 0.5;  // ends within the second that mpirun gives on Ctrl-C
  constexpr double kGraceShare = 0.1;  // of a long time limit, since large data is slow to certify
  if (interrupted()) interrupted_at_ = std::min(interrupted_at_, seconds());
  const double end = std::min(interrupted_at_, (1 + kGraceShare) * options_->max_seconds);
  return team_.any(seconds() > end + kGraceSeconds);
}

bool Limits::checkpoint_due() const {
  return options_->on_checkpoint &&
         team_.any(seconds() >= last_checkpoint_ + options_->checkpoint_seconds);
}

}  // namespace pfsolve
