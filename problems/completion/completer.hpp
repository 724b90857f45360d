#pragma once

#include <memory>

#include "pfsolve/problems/completion/completion.hpp"
#include "problems/completion/completion_solver.hpp"

namespace pfsolve {

/// Fits one set of ratings at one radius after another, in the ratings' own units.
class Completer {
 public:
  /// The problem's max_rank must be set.
  Completer(const Ratings& ratings, const CompletionProblem& problem, const Options& options);

  /// The radius of a matrix of rank one whose entries are of the targets' size.
  double natural_radius() const;
  /// The model must have the same users and items. What follows depends on it and the seed alone.
  void start_from(const CompletionModel& model, std::uint64_t seed);
  CompletionFit at(double radius, const Options& options);
  /// The present point, without a certificate.
  CompletionModel model_at(double radius) const;

 private:
  double entries_;
  bool transposed_;
  double unit_ = 1;
  CompletionModel blank_;
  std::unique_ptr<CompletionSolver> solver_;
};

}  // namespace pfsolve
