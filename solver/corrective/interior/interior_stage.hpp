#pragma once

#include "solver/corrective/interior/loss_terms.hpp"
#include "solver/run/run.hpp"

namespace pfsolve {

/// The interior-point finish, for a loss of scores in few enough weights that each step can factor
/// their matrix. Newton's stage finds the kinks and the rows that bind a few at a time, while this
/// takes some twenty steps however many they are.
class InteriorStage final : public Stage {
 public:
  /// In entries of a product with the data. It is infinite if the stage cannot take the problem.
  static double expected_work(Run& run);

  explicit InteriorStage(Run& run);

  Pace pace() const override { return {}; }
  bool step() override;
  Position position() const override;
  void report(Summary& summary) override;
  bool stalled() const override { return stalled_; }

 private:
  /// The path's point, settled in the set. Empty if that fails or takes too long.
  std::optional<Vector> feasible_point(const std::function<bool()>& out_of_time) const;

  Run& run_;
  std::unique_ptr<const Composite> own_composite_;  // if the run has none
  const Composite& composite_;
  LossTerms loss_;
  CentralPath path_;
  Vector prices_;
  double reported_error_ = kUnbounded;
  int idle_reports_ = 0;
  bool stalled_ = false;
};

}  // namespace pfsolve
