#pragma once

#include "solver/corrective/steps/model_step.hpp"
#include "solver/quadratic/factor_span.hpp"

namespace pfsolve {

/// Steps in a nuclear ball, within a small span of left factors.
class NuclearStep final : public ModelStep {
 public:
  NuclearStep(const StepSetting& setting, const NuclearStructure& ball)
      : ModelStep(setting, kConjugateProducts), ball_(ball) {}

  bool change_set() override {
    atoms().forget();
    return take_structure(setting().set, ball_);
  }

 private:
  bool minimise(const ModelProblem& problem, int /*failures*/, Vector& answer) override {
    return minimise_in_factor_span(problem, ball_, last_step(), answer);
  }

  NuclearStructure ball_;
};

}  // namespace pfsolve
