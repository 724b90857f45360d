#pragma once

#include <filesystem>

#include "problems/fit/result_json.hpp"
#include "solver/support/stopwatch.hpp"

namespace pfsolve {

/// A hash of numbers and texts, in order. It tells runs apart, and is no defence against forgery.
class Fingerprint {
 public:
  Fingerprint& add(double number);
  Fingerprint& add(std::string_view text);
  /// The same however a team shares the rows, and however they are stored.
  Fingerprint& add(const Dataset& data);
  std::uint64_t value() const { return state_; }

 private:
  std::uint64_t state_ = 0;
};

/// The file in which a long run keeps its state. Without a path it does nothing.
class CheckpointFile {
 public:
  /// `identify` adds all that a resumed run must have in common with the first.
  CheckpointFile(const CheckpointOptions& how, const Options& options, Team team,
                 const std::function<void(Fingerprint&)>& identify);

  bool active() const { return !how_.path.empty(); }
  /// When resuming from a file that exists, gives `read` its state.
  void load(const std::function<void(const Json&)>& read) const;
  bool due() const { return active() && team_.any(since_saved_.seconds() >= seconds_); }
  void save(const std::function<Json()>& state);

 private:
  CheckpointOptions how_;
  double seconds_;
  Team team_;
  std::string fingerprint_;
  Stopwatch since_saved_;
  bool failed_ = false;
};

}  // namespace pfsolve
