#pragma once

#include "pfsolve/solver/options.hpp"
#include "problems/completion/residual_matrix.hpp"

namespace pfsolve {

/// Least squares on observed entries over the nuclear ball, without ever forming the matrix.
///
/// An epoch adds the LOO's best few atoms, sets the weights of all atoms, and then moves each
/// side's factors. Every step stays in the ball.
class CompletionSolver {
 public:
  /// The same entries by rows and by columns; the columns should be the smaller side. The targets
  /// should be of about unit size.
  CompletionSolver(Observed by_row, Observed by_column, Index max_rank, const Options& options);

  /// Goes on from the last point. The summary's values are for half the mean squared error, times
  /// `unit`².
  Summary solve(double radius, double unit, const Options& options);
  const FactoredPoint& point() const { return point_; }
  /// The factors' columns need not have length 1, nor the values be positive.
  /// What follows then depends on the point and the seed alone.
  void start_from(FactoredPoint point, std::uint64_t seed);
  /// A bound on the probability that the last solve's gap is false.
  double failure_probability() const;

 private:
  /// Updates the residual, and the constraint's multiplier there.
  void evaluate();
  void survey();
  void add_atoms();
  void move_factors(double epoch);
  /// The gap in half the sum of squares, if G's norm is this.
  double gap_for(double gradient_norm) const;
  double rounding() const;
  double certify(double target, const std::function<bool()>& hurried);

  Observed by_row_;
  Observed by_column_;
  Index max_rank_;
  RowReduction reduction_;
  ResidualMatrix residual_;
  FactoredPoint point_;
  Random random_;
  double radius_ = 0;
  double multiplier_ = 0;  // the constraint's
  Factor right_image_;     // G times the right factors, until add_atoms uses it up
  double inside_ = 0;      // G's norm on the span of the right factors
  Eigensystem outside_;    // and its top singular values and vectors off that span
  int certificates_ = 0;
  StepCounts counts_;
};

}  // namespace pfsolve
