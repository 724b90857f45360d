#include "solver/secant/low_rank_step.hpp"

#include <algorithm>

#include "solver/quadratic/core_steps.hpp"
#include "solver/quadratic/norm_projections.hpp"
#include "solver/support/matrices/bases.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

bool LowRankStep::suits(const NuclearStructure& ball, Index size) {
  constexpr Index kLeastSide = 24;
  return std::min(ball.columns, size / ball.columns) >= kLeastSide;
}

LowRankStep::LowRankStep(const StepSetting& setting, const NuclearStructure& ball)
    : setting_(setting),
      ball_(ball),
      left_(ball.columns, 0),
      right_(setting.set.dimension() / ball.columns, 0),
      probes_(right_) {
  if (max_abs(setting.model.point()) == 0) return;
  const Svd svd = thin_svd(as_matrix(setting.model.point(), ball.columns));
  left_ = svd.left;
  right_ = svd.right;
}

void LowRankStep::shrink_bases() {
  constexpr double kValueRounding = 1e-14;
  if (left_.cols() == 0 || right_.cols() == 0) return;
  const Vector core = ThinBases{left_, right_}.reduce(setting_.model.point());
  const Svd svd = thin_svd(as_matrix(core, left_.cols()));
  const Index rank = (svd.values.array() > kValueRounding * svd.values[0]).count();
  left_ = product(left_, svd.left.leftCols(rank));
  right_ = product(right_, svd.right.leftCols(rank));
}

void LowRankStep::widen_bases(const Outlook& outlook) {
  constexpr Index kLeastProbes = 8;  // the rank can then grow by that, or by half, in a step
  constexpr int kPowerSteps = 2;
  const Matrix gradient = as_matrix(outlook.gradient, ball_.columns);
  const Matrix transposed = gradient.transpose();
  const Index rank = left_.cols();
  const Index old = probes_.cols();
  probes_.conservativeResize(Eigen::NoChange, std::max(kLeastProbes, rank / 2));
  for (Index k = old; k < probes_.cols(); ++k)
    probes_.col(k) = gaussian_vector(probes_.rows(), random_);
  // The oracle has found the largest.
  if (outlook.atom.kind() == Atom::Kind::rank_one) probes_.rightCols(1) = outlook.atom.left();
  const auto beyond = [&](const Matrix& basis, const Matrix& more) {
    const Matrix both = extend_basis(basis, more);
    return Matrix(both.rightCols(both.cols() - rank));
  };
  Matrix left_probes;
  for (int step = 0; step < kPowerSteps; ++step) {
    left_probes = beyond(left_, product(gradient, beyond(right_, probes_)));
    probes_ = beyond(right_, product(transposed, left_probes));
  }
  const Matrix left_pull = product(gradient, right_);
  const Matrix right_pull = product(transposed, left_);
  left_ = extend_basis(extend_basis(left_, left_pull), left_probes);
  right_ = extend_basis(extend_basis(right_, right_pull), probes_);
}

void LowRankStep::propose(const Outlook& outlook, Vector& target, Vector& image) {
  LocalModel& model = setting_.model;
  const Vector& point = model.point();
  shrink_bases();
  widen_bases(outlook);
  target = point;
  if (left_.cols() > 0 && right_.cols() > 0) {
    NuclearProjection cores({left_.cols(), ball_.radius}, left_.cols() * right_.cols());
    const Effort effort = model.prepare(outlook, 0, false);
    target = take_core_steps(setting_.problem(model, effort, point, outlook.gradient),
                             {left_, right_}, cores);
  }
  image = target - point;
}

}  // namespace pfsolve
