#pragma once

#include "solver/corrective/steps/projection_step.hpp"

namespace pfsolve {

/// Quasi-Newton steps in a spectraplex, with no decomposition of a whole matrix while the point's
/// rank is low. Otherwise they project.
///
/// The model is minimised over U·S·Uᵀ for a thin basis U. It spans the point's range, the
/// gradient's products with that, and the gradient's least directions beyond it.
class SpectraplexStep final : public StepFinder {
 public:
  SpectraplexStep(const StepSetting& setting, double trace);

  void propose(const Outlook& outlook, Vector& target, Vector& image) override;
  bool change_set() override { return false; }
  /// Over the last step's basis.
  double gap_in_hand(const Vector& gradient) const override;

 private:
  /// Takes the probes nearer to the gradient's least eigenvectors beyond the point's range.
  void turn_probes(const Matrix& gradient, const Matrix& range, const Atom& atom);
  /// Returns false, and keeps the last basis, if a projection suits this point better.
  bool choose_basis(const Vector& point, const Vector& slope, const Atom& atom);

  StepSetting setting_;
  double trace_;
  Index side_;
  ProjectionStep whole_;
  Matrix basis_;  // empty if the last step projected
  Matrix probes_;
  Random random_{0};
};

}  // namespace pfsolve
