#pragma once

#include "solver/corrective/steps/model_step.hpp"
#include "solver/oracle/pull_inside.hpp"

namespace pfsolve {

/// Steps in any set, over the atoms that its oracle gives.
class AtomStep final : public ModelStep {
 public:
  explicit AtomStep(const StepSetting& setting) : ModelStep(setting, kAtomProducts) {}

  bool change_set() override {
    atoms().forget();
    return knowledge_of(setting().set) == Knowledge::oracle;
  }

 private:
  bool minimise(const ModelProblem& problem, int /*failures*/, Vector& answer) override {
    atoms().solve(problem, problem.point, answer);
    return true;
  }
  bool wants_atoms(bool /*finished*/, int /*failures*/) const override { return false; }
};

}  // namespace pfsolve
