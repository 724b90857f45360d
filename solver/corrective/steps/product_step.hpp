#pragma once

#include "solver/corrective/steps/model_step.hpp"
#include "solver/quadratic/conjugate_steps.hpp"
#include "solver/quadratic/set_projection.hpp"

namespace pfsolve {

/// Steps in a product of sets: conjugate steps, with each block projected by its own structure.
class ProductStep final : public ModelStep {
 public:
  explicit ProductStep(const StepSetting& setting)
      : ModelStep(setting, kConjugateProducts), projection_(make_projection(setting.set)) {}

  /// The projection holds the old blocks.
  bool change_set() override { return false; }

 private:
  bool minimise(const ModelProblem& problem, int /*failures*/, Vector& answer) override {
    return take_conjugate_steps(problem, *projection_, answer);
  }

  std::unique_ptr<MetricProjection> projection_;
};

}  // namespace pfsolve
