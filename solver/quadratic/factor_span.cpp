#include "solver/quadratic/factor_span.hpp"

#include "solver/quadratic/conjugate_steps.hpp"
#include "solver/quadratic/norm_projections.hpp"
#include "solver/support/matrices/bases.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// The model in the coordinates S of W = basis·S. As matrices, both have a row per output.
class SpanModel final : public QuadraticModel {
 public:
  SpanModel(QuadraticModel& whole, const NuclearStructure& ball, Matrix basis)
      : whole_(whole), outputs_(ball.columns), basis_(std::move(basis)) {
    const Vector by_feature = as_matrix(whole.diagonal(), outputs_).colwise().mean();
    diagonal_.setConstant(basis_.cols() * outputs_,
                          (basis_.cwiseAbs2().transpose() * by_feature).mean());
  }

  Vector reduce(const Vector& whole) const {
    return Matrix(as_matrix(whole, outputs_) * basis_).reshaped();
  }
  Vector lift(const Vector& part) const {
    return Matrix(as_matrix(part, outputs_) * basis_.transpose()).reshaped();
  }

  void apply(const Vector& in, Vector& out) override {
    whole_.apply(lift(in), image_);
    out = reduce(image_);
  }
  const Vector& diagonal() override { return diagonal_; }

 private:
  QuadraticModel& whole_;
  Index outputs_;
  Matrix basis_;
  Vector diagonal_;
  Vector image_;
};

/// The gradient, less its part that the constraint's multiplier balances: G + λ·UVᵀ, roughly.
Vector unbalanced_part(const ModelProblem& problem, const NuclearStructure& ball) {
  const auto point = as_matrix(problem.point, ball.columns);
  const auto gradient = as_matrix(problem.gradient, ball.columns);
  const Matrix fit = gradient * point.transpose() * pseudo_inverse(point * point.transpose());
  return Matrix(gradient - fit * point).reshaped();
}

}  // namespace

bool minimise_in_factor_span(const ModelProblem& problem, const NuclearStructure& ball,
                             const Vector& last_step, Vector& point) {
  const Vector& diagonal = problem.model.diagonal();
  const double curved = -dot(problem.gradient, problem.point) / (ball.radius * ball.radius);
  const Vector scaled =
      unbalanced_part(problem, ball).array() / (diagonal.array() + std::max(curved, 0.0));
  Matrix basis(problem.point.size() / ball.columns, 0);
  for (const Vector* matrix : {&problem.point, &problem.gradient, &scaled, &last_step}) {
    if (matrix->size() > 0)
      basis = extend_basis(basis, as_matrix(*matrix, ball.columns).transpose());
  }
  point = problem.point;
  if (basis.cols() == 0) return true;
  SpanModel span(problem.model, ball, std::move(basis));
  const Vector start = span.reduce(problem.point);
  const Vector gradient = span.reduce(problem.gradient);
  NuclearProjection projection(ball, start.size());
  Vector answer;
  const bool finished =
      take_conjugate_steps({span, start, gradient, problem.forcing, problem.most_products,
                            problem.out_of_time, problem.counts},
                           projection, answer);
  point += span.lift(answer - start);
  return finished;
}

}  // namespace pfsolve
