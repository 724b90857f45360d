#pragma once

#include <vector>

#include "pfsolve/problems/model/metrics.hpp"

namespace pfsolve {

/// Scores rough fits at growing radii on one set of held-out rows, to tell where the best radius
/// may lie.
class Scout {
 public:
  /// Fewer held-out rows cannot be trusted to rule a radius out.
  static constexpr Index kLeastTrustedRows = 200;

  /// `weights` are those of the rows to fit, or empty for the data's own.
  Scout(Vector weights, const Dataset& judge, Rows rows, const MetricEntry& metric);

  bool is_trusted() const { return count_ >= kLeastTrustedRows; }
  const Vector& weights() const { return weights_; }
  void forget() { marks_.clear(); }
  void score(const LinearModel& model, double radius);

  /// Whether larger radii are not worth a fit. While `more_may_come`, as from features of a far
  /// smaller scale, that takes a far worse score.
  bool has_turned(bool more_may_come) const;
  /// The radius with the best score. Empty if none has one.
  std::optional<double> favourite() const;
  /// The nearest radii on either side of all that score within the noise of the best, or else 0 and
  /// infinity.
  std::pair<double, double> bracket() const;

 private:
  /// Lower is better for both.
  struct Mark {
    double radius;
    double score;
    double loss;
  };

  const Mark& best() const;
  /// About the standard error of the best score.
  double noise() const;

  Vector weights_;
  const Dataset& judge_;
  Rows rows_;
  const MetricEntry& metric_;
  double count_;  // of the team's rows
  std::vector<Mark> marks_;
};

/// Whether a score is so far behind the best that no larger radius will catch up. Lower is better.
bool is_far_behind(double radius, double score, double best_radius, double best_score);

}  // namespace pfsolve
