#pragma once

#include "pfsolve/problems/model/fit.hpp"
#include "pfsolve/solver/solve.hpp"
#include "problems/fit/time_budget.hpp"
#include "problems/fit/training.hpp"

namespace pfsolve {

/// Fits some of the rows at one radius or penalty after another, each from the last.
class Fitter {
 public:
  /// `weights` replace the data's, unless they are empty.
  Fitter(const Training& training, Vector weights, Options options,
         const LinearModel* start = nullptr);

  /// `set_name`, if given, replaces the problem's.
  Fit at(std::optional<double> radius, std::string_view set_name = {});
  /// The same for the last radius. The solver's memory is freed before the model is built.
  Fit finish_at(std::optional<double> radius);
  /// Either of those at a value of what the curve varies.
  Fit along(const Curve& curve, double value, bool last = false);

  /// False leaves out the linear constraints and the bounds.
  bool keeps_cuts = true;
  /// If not null, it takes the place of Options::max_seconds, for all fits together.
  const TimeBudget* time = nullptr;
  /// If set, it gets the model so far whenever Options::on_checkpoint would be called.
  std::function<void(const LinearModel& model, std::int64_t rounds)> on_checkpoint;
  /// It must be set with that, and is asked between the classes of a one-vs-rest fit.
  std::function<bool()> checkpoint_due;
  /// If set, it is told how many of a one-vs-rest fit's classes are done.
  std::function<void(Index done, Index total)> on_class;

 private:
  Fit fit_at(std::optional<double> radius, std::string_view set_name, bool last);
  Penalty present_penalty() const { return {training_.problem.ridge, penalty_.value_or(0)}; }
  Options options_for(Index first_output, Index outputs, const LinearModel& so_far) const;
  void save_so_far(LinearModel& model, std::int64_t rounds) const;
  void fit_each_class(const FeasibleSet& set, Fit& fit);
  /// Adds the class's output to the model.
  Summary fit_class(Index k, const FeasibleSet& set, Options options, LinearModel& model) const;
  Dataset one_against_rest(double label) const;

  const Training& training_;
  Dataset rows_;  // kept only for one-vs-rest
  Options options_;
  std::vector<double> classes_;
  std::optional<LinearModel> start_;
  LinearModel blank_;
  std::optional<double> penalty_;
  // Empty for one-vs-rest, where a solver's state for every class would take too much memory.
  std::optional<LinearErm> risk_;
  std::optional<PathSolver> solver_;
};

}  // namespace pfsolve
