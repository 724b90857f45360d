#pragma once

#include <memory>

#include "solver/corrective/score_hessian.hpp"
#include "solver/corrective/steps/local_model.hpp"

namespace pfsolve {

/// Newton's model of a loss of scores about the iterate. A direction's image is its change in the
/// scores.
class NewtonModel final : public LocalModel, private Screen {
 public:
  NewtonModel(ScoreIterate& iterate, StepCounts& counts);

  void apply(const Vector& in, Vector& out) override;
  const Vector& diagonal() override { return hessian_.diagonal(); }
  const Matrix* matrix() const override { return hessian_.matrix(); }
  Index outputs() const override { return iterate_.outputs(); }

  const Vector& point() const override { return iterate_.weights(); }
  double value() const override { return iterate_.value(); }
  Costs costs() const override;
  void keep_features(std::span<const Index> features) override;
  Screen* screen() override { return this; }
  Effort prepare(const Outlook& outlook, double usual_products, bool settled) override;
  double matrix_cost(double accuracy) const override { return hessian_.matrix_cost(accuracy); }
  bool use_matrix(double accuracy) override { return hessian_.use_matrix(accuracy); }
  void forget_diagonal() override { hessian_.forget_diagonal(); }
  double drift() const override { return iterate_.drift(); }
  void find_image(const Vector& direction, Vector& image) override {
    iterate_.multiply(design(), direction, image);
  }
  const Vector& image_of_point() const override { return iterate_.scores(); }
  Matrix span_hessian(std::span<const Vector* const> images) override;

 private:
  std::optional<double> radius(double gap) const override;
  Vector column_lengths() const override;
  void kept_gradient(Vector& gradient) const override { iterate_.gradient(design(), gradient); }

  const Design& whole() const { return iterate_.objective().design(); }
  const Design& design() const { return selected_ ? *selected_ : whole(); }
  /// Picks products or the matrix, and returns the products that a solver may take.
  Index choose_form(const Outlook& outlook, double usual_products);

  ScoreIterate& iterate_;
  StepCounts& counts_;
  std::unique_ptr<Design> selected_;  // the kept features' columns, unless those are all
  ScoreHessian hessian_;
};

}  // namespace pfsolve
