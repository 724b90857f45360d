#pragma once

#include <optional>

#include "solver/corrective/hessian_model.hpp"
#include "solver/corrective/steps/step_finder.hpp"
#include "solver/corrective/steps/working_set.hpp"
#include "solver/quadratic/budget_hull.hpp"
#include "solver/quadratic/hull_solver.hpp"

namespace pfsolve {

/// Newton steps: the quadratic model is minimised over the kept atoms, by whichever method the
/// set's structure allows.
class ModelStep final : public StepFinder {
 public:
  ModelStep(Run& run, ScoreIterate& iterate, Structure structure);

  void gradient(Vector& gradient) override;
  void propose(const Outlook& outlook, Vector& target, Vector& changes) override;
  void distrust() override;
  bool change_set(const Structure& structure) override;

 private:
  /// Picks the model's form, and returns the products that its solver may take.
  Index prepare_model(const Outlook& outlook);
  void solve_model(const ModelProblem& problem, int failures, Vector& answer);

  Run& run_;
  ScoreIterate& iterate_;
  Structure structure_;
  HessianModel model_;
  HullSolver any_set_;
  std::optional<WorkingSet> working_;
  std::optional<BudgetHull> hull_;
  double usual_products_;  // that a step takes without the matrix
  Index steps_ = 0;
  Vector last_step_;
};

}  // namespace pfsolve
