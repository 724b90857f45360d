#pragma once

#include "pfsolve/problems/erm/linear_erm.hpp"
#include "pfsolve/solver/options.hpp"
#include "problems/fit/feature_map.hpp"

namespace pfsolve {

/// A data set and a problem, made ready once for any number of fits. It refers to the data.
struct Training {
  Training(const Dataset& given, const Problem& stated);

  /// Of one solve, which for one-vs-rest is 1.
  Index outputs() const;
  /// A model of these classes, without outputs yet.
  LinearModel blank_model(const std::vector<double>& labels) const;
  /// Whether a fit to rows of these classes can start from the model.
  bool suits(const LinearModel& start, const std::vector<double>& labels) const;
  /// How many of so many fits should run at once, on one thread each. At 1 they take turns, with
  /// all the threads. The answers are the same either way.
  int fits_at_once(Index count, const Options& options) const;

  Problem problem;  // with its loss named
  std::shared_ptr<const Loss> loss;
  FeatureMap features;
  ClassWeights class_weights;                 // as factors
  std::unique_ptr<const Dataset> reweighted;  // null without those
  const Dataset& data;                        // with the class weights in its weights
  std::vector<double> classes;                // of `data`; none for regression
  bool has_offsets = false;
};

}  // namespace pfsolve
