#include "solver/oracle/pull_inside.hpp"

#include <algorithm>

#include "pfsolve/solver/oracle/projection.hpp"
#include "solver/support/spectral.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

void shrink_to(double limit, double size, Vector& point) {
  if (size > limit) point *= limit / size;
}

void pull_into(const BudgetStructure& set, Vector& point) {
  if (set.lower.size() > 0) point = point.cwiseMax(set.lower);
  if (set.upper.size() > 0) point = point.cwiseMin(set.upper);
  if (set.exact && max_abs(point) == 0) point.setOnes();
  Vector sizes = point.cwiseAbs();
  if (set.costs.size() > 0) sizes.array() *= set.costs.array();
  if (!set.group.empty()) {
    sizes.setZero(*std::max_element(set.group.begin(), set.group.end()) + 1);
    for (Index e = 0; e < point.size(); ++e) sizes[set.group[e]] += point[e] * point[e];
    sizes = sizes.cwiseSqrt();
  }
  if (set.exact) {
    point *= set.budget / sizes.sum();
  } else {
    shrink_to(set.budget, sizes.sum(), point);
  }
}

void pull_into(const SmoothBallStructure& ball, Vector& point) {
  if (ball.signs.size() > 0) point = (point.array() * ball.signs.array() < 0).select(0, point);
  shrink_to(ball.radius, norm(point, ball.p), point);
}

void pull_into(const NuclearStructure& ball, Vector& point) {
  shrink_to(ball.radius, thin_svd(point.reshaped(ball.columns, Eigen::AutoSize)).values.sum(),
            point);
}

}  // namespace

void pull_inside(const FeasibleSet& set, Vector& point) {
  const auto pull = [&]<class Kind>(const Kind& structure) {
    if constexpr (std::is_same_v<Kind, std::monostate>) {
      point = project(set, point, {.tolerance = 1e-10, .max_calls = 300});
    } else {
      pull_into(structure, point);
    }
  };
  std::visit(pull, set.structure());
}

}  // namespace pfsolve
