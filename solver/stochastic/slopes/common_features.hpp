#pragma once

#include <vector>

#include "pfsolve/solver/score_objective.hpp"

namespace pfsolve {

/// Averages the weights of common features over a team's copies of the point, during a round.
///
/// A lane that always has the same rows fits its copy to those within a few steps, and then learns
/// no more until it hears from the others. Threads swap rows each pass. Processes cannot, so they
/// cut a round into legs and average before each, the more often the more common a feature is. The
/// mean arrives while they work. It leaves the sum of the copies as it was.
class CommonFeatures {
 public:
  /// `squares` holds each feature's mean square.
  CommonFeatures(const ScoreObjective& objective, const Vector& squares);

  /// For a pass of the team's rows and entries. Returns the legs of each round.
  Index begin_pass(double rows, double entries, Index rounds);

  /// How many of a leg's rows are stepped while the mean is under way. It is taken up at a fixed
  /// place, so that the bits do not depend on when it arrives.
  Index rows_meanwhile() const { return meanwhile_; }
  /// Before a leg other than the first.
  void send(Index leg, const Vector& point);
  /// Lets the messages move on, if there are any.
  void advance() const;
  /// Adds to the point what the mean differs by from what was sent.
  void receive(Vector& point);

 private:
  /// Calls visit(the point's index, the message's index).
  template <class Visit>
  void for_shared(const Visit& visit) const;

  const ScoreObjective& objective_;
  const Transport* transport_;
  std::vector<Index> order_;  // the features, those of the largest squares first
  Index each_leg_ = 0;        // features
  Index meanwhile_ = 0;
  Index count_ = 0;  // of those that are under way
  std::vector<double> sent_;
  std::vector<double> sums_;
};

}  // namespace pfsolve
