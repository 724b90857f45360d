#pragma once

#include <functional>
#include <optional>

#include "solver/interior/row_system.hpp"
#include "solver/interior/set_terms.hpp"

namespace pfsolve {

/// The time of a step's parts, in entries of a product.
struct StepWork {
  /// Of the matrix.
  Index side = 0;
  double matrix = 0;
  double direction = 0;

  double usual() const { return matrix + 2 * direction; }
};

/// What an interior-point method minimises. The methods are those of SetTerms, and the defaults
/// suit a quadratic.
class ObjectiveTerms {
 public:
  virtual ~ObjectiveTerms() = default;

  virtual StepWork work() const = 0;
  virtual double worth() const { return 0; }
  virtual void linearise(double /*mu*/) {}
  /// If steps are to be found by a RowSystem: the Hessian's rows, and their present weights.
  virtual std::optional<ConstraintRows> rows() { return std::nullopt; }
  virtual Vector row_weights() const { return {}; }
  /// These two fill a matrix of zeros and set a vector, which may have a further row.
  virtual void set_matrix(Matrix& matrix) = 0;
  virtual void aim(const Aim& wanted, Vector& force) = 0;
  virtual void follow(const Vector& step) = 0;
  virtual double longest_step(double most) const { return most; }
  /// Shortens the step until the objective is no more than `allowance` above its model.
  virtual double trusted_step(double step, double /*allowance*/) { return step; }
  /// By how much the value missed its model in that step.
  virtual double surprise() const { return 0; }
  virtual double gap_at(double /*step*/) const { return 0; }
  virtual void move(double step) = 0;
};

/// A primal-dual interior-point method with Mehrotra's (1992) predictor and corrector. Each step
/// factors one matrix, in the variables or in the rows. The iterates need not be feasible.
class CentralPath {
 public:
  /// With the objective's own.
  static StepWork step_work(const ConstraintRows& rows, StepWork objective);

  /// The objective must be at `start`. It and what the set refers to must outlive this.
  CentralPath(ObjectiveTerms& objective, const SetTerms::Setting& set, Vector start, int threads);

  /// Returns false once it can get no further, as when the set is empty.
  bool step();

  /// It may have a further entry.
  const Vector& point() const { return point_; }
  Vector prices() const { return set_.prices(); }
  /// The same, but 0 for the rows that do not bind.
  Vector binding_prices() const {
    Vector force;
    return set_.binding_prices(force);
  }
  /// About how far the point's value is from the optimum.
  double error() const { return gap_ + infeasible_share_ * worth_ + objective_.surprise(); }
  /// Feasible weights near the point's, which as a rule rest exactly on the kinks and bounds that
  /// hold them.
  std::optional<Vector> settled_weights(const std::function<bool()>& out_of_time) const;

 private:
  void factor(double mu);
  /// Sets `direction_` for the aim, and returns the longest step.
  double find_direction(const Aim& wanted);
  /// Spends further directions on a longer step, where those are cheap beside the matrix.
  double lengthen(double longest, double mu);
  double gap_at(double step) const { return objective_.gap_at(step) + set_.gap_at(step); }

  ObjectiveTerms& objective_;
  const SimplePart& part_;
  const ConstraintRows& rows_;
  Vector point_;
  SetTerms set_;
  Vector metric_;  // in which a move by its reach costs a weight one term's worth
  int threads_;
  StepWork work_;
  double worth_;  // the gap at μ = 1
  double gap_;
  double infeasible_share_ = 1;  // of the start's residuals, which is left
  int steps_ = 0;
  int short_steps_ = 0;
  std::optional<RowSystem> by_rows_;
  Matrix factor_;  // otherwise
  Vector direction_;
};

}  // namespace pfsolve
