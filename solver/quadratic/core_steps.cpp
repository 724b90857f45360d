#include "solver/quadratic/core_steps.hpp"

#include "solver/support/matrices/bases.hpp"

namespace pfsolve {
namespace {

class CoreModel final : public QuadraticModel {
 public:
  CoreModel(QuadraticModel& whole, const ThinBases& bases)
      : whole_(whole),
        bases_(bases),
        diagonal_(
            Vector::Constant(bases.left.cols() * bases.right.cols(), whole.diagonal().mean())) {}

  void apply(const Vector& in, Vector& out) override {
    whole_.apply(bases_.lift(in), image_);
    out = bases_.reduce(image_);
  }
  const Vector& diagonal() override { return diagonal_; }

 private:
  QuadraticModel& whole_;
  const ThinBases& bases_;
  Vector diagonal_;
  Vector image_;
};

}  // namespace

Vector ThinBases::reduce(const Vector& whole) const {
  return product(left.transpose(), product(as_matrix(whole, left.rows()), right)).reshaped();
}

Vector ThinBases::lift(const Vector& core) const {
  return product(product(left, as_matrix(core, left.cols())), right.transpose()).reshaped();
}

Vector take_core_steps(const ModelProblem& problem, const ThinBases& bases,
                       MetricProjection& cores) {
  constexpr Index kMostProducts = 3;  // new bases are then the better use of the time
  CoreModel core(problem.model, bases);
  const Vector start = bases.reduce(problem.point);
  const Vector gradient = bases.reduce(problem.gradient);
  Vector answer;
  take_conjugate_steps(
      {core, start, gradient, problem.forcing, kMostProducts, problem.out_of_time, problem.counts},
      cores, answer);
  // A mean of two matrices has the ranks of both, so the step ends on the set's own face.
  Vector curved;
  core.apply(answer - start, curved);
  Vector sharp = answer - (gradient + curved).cwiseQuotient(core.diagonal());
  cores.project(core.diagonal(), sharp);
  const double plain_value = (answer - start).dot(gradient + curved / 2);
  core.apply(sharp - start, curved);
  return bases.lift((sharp - start).dot(gradient + curved / 2) < plain_value / 2 ? sharp : answer);
}

}  // namespace pfsolve
