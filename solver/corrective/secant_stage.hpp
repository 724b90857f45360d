#pragma once

#include "solver/corrective/secant_model.hpp"
#include "solver/corrective/steps/plain_model.hpp"
#include "solver/corrective/steps/step_finder.hpp"
#include "solver/run/run.hpp"
#include "solver/run/stall_watch.hpp"

namespace pfsolve {

/// The corrective finish for a finite sum that gives only values and gradients: quasi-Newton steps
/// over kept atoms.
class SecantStage final : public Stage {
 public:
  explicit SecantStage(Run& run);

  Pace pace() const override;
  bool step() override;
  Position position() const override { return {point_}; }
  void report(Summary& /*summary*/) override { run_.offer(point_); }
  bool stalled() const override { return watch_.stalled(); }

 private:
  void measure_gap();
  void move_towards(const Vector& target);

  Run& run_;
  Vector point_;
  Vector gradient_;
  double value_;
  Atom atom_;
  double gap_ = 0;
  SecantModel hessian_;
  PlainModel model_;
  std::unique_ptr<StepFinder> finder_;
  StallWatch watch_;
};

}  // namespace pfsolve
