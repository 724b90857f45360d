#pragma once

#include "solver/composite/composite.hpp"
#include "solver/interior/central_path.hpp"
#include "solver/passes/score_gram.hpp"

namespace pfsolve {

/// A loss of scores, for an interior-point method. A loss with one kink is an interval term for
/// each score, and a smooth loss is its own quadratic model. Sums are the team's means over rows.
class LossTerms final : public ObjectiveTerms {
 public:
  /// False for a loss that has kinks, unless it is two straight lines in each score.
  static bool can_write(const ScoreObjective& objective);
  /// The team's mean. The side is the lesser of the variables and, if the composite allows a
  /// RowSystem, the rows.
  static StepWork work_of(const ScoreObjective& objective, const Composite& composite);

  /// `reach` is how far the scores may have to move, and `unit_curvature` as in NullModel.
  LossTerms(Passes& passes, const Composite& composite, const Vector& point, double reach,
            double unit_curvature);

  double value() const { return value_; }
  const Vector& slopes() const { return slopes_; }

  StepWork work() const override { return work_; }
  double worth() const override { return mean(kinks_.worth()); }
  void linearise(double mu) override;
  std::optional<ConstraintRows> rows() override;
  Vector row_weights() const override;
  void set_matrix(Matrix& matrix) override;
  void aim(const Aim& wanted, Vector& force) override;
  void follow(const Vector& step) override;
  double longest_step(double most) const override;
  double trusted_step(double step, double allowance) override;
  double surprise() const override { return surprise_; }
  double gap_at(double step) const override { return mean(kinks_.gap_at(step)); }
  void move(double step) override;

 private:
  double mean(double sum) const {
    return passes_.team().sum(sum) / static_cast<double>(objective_.all_terms());
  }
  RowCurvatures curvatures(Rows rows) const;
  /// The loss after a step, with its slopes and curvatures there if it is to be kept.
  double evaluate(double step, bool keeps);

  Passes& passes_;
  const ScoreObjective& objective_;
  StepWork work_;
  double unit_curvature_;
  double damping_ = 0;  // as in ScoreIterate
  IntervalTerms kinks_;
  ScoreGram gram_;
  RowSample rows_;
  double value_ = 0;
  double surprise_ = 0;
  Vector scores_;
  Vector slopes_;
  Vector curvatures_;
  Vector changes_;
  Vector gradient_;
};

}  // namespace pfsolve
