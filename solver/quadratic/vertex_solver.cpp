#include "solver/quadratic/vertex_solver.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

namespace pfsolve {

bool has_axis_vertices(const BudgetStructure& set) {
  const auto open_or_zero = [](const Vector& bounds) {
    return (bounds.array() == 0 || bounds.array().isInf()).all();
  };
  return set.group.empty() && std::isfinite(set.budget) && open_or_zero(set.lower) &&
         open_or_zero(set.upper);
}

// Vertex 2j is +budget/costⱼ on axis j, and vertex 2j + 1 its opposite. The last is the origin,
// which holds the unspent budget, so that a point deep inside needs no cancelling vertices.
void VertexSolver::solve(const ModelProblem& problem, const BudgetStructure& set, bool warm,
                         Vector& point) {
  // Of the first gap. In a nearly linear model, a smaller scale would lose the weights' sum.
  constexpr double kLeastScale = 1e-8;
  constexpr double kLeastUnspent = 1e-13;  // less is the rounding of a point on the boundary
  // A vertex enters once or twice. The bound ends a cycle that rounding might cause.
  constexpr Index kEntriesPerAxis = 5;
  constexpr Index kSpareEntries = 20;
  const Matrix& hessian = *problem.model.matrix();
  const Index size = hessian.rows();
  const Index origin = 2 * size;
  const Vector reach = set.budget * set.costs.cwiseInverse();
  const auto value_of = [&](Index v) {
    return v == origin ? 0 : v % 2 == 0 ? reach[v / 2] : -reach[v / 2];
  };
  const auto axis_of = [&](Index v) { return std::min(v / 2, size - 1); };

  Vector at_origin;  // the model's gradient there
  problem.model.apply(-problem.point, at_origin);
  at_origin += problem.gradient;
  const auto product = [&](Index u, Index v) {
    return value_of(u) * hessian(axis_of(u), axis_of(v)) * value_of(v);
  };
  const auto linear = [&](Index v) { return value_of(v) * at_origin[axis_of(v)]; };
  std::vector<double> products;
  const auto add = [&](Index vertex, double weight) {
    products.clear();
    for (Index k = 0; k <= qp_.size(); ++k)
      products.push_back(product(k < qp_.size() ? qp_.id(k) : vertex, vertex));
    qp_.add(vertex, products.data(), linear(vertex), weight);
  };
  // The vertex that most lowers the model, and the rate at which it does.
  const auto best_vertex = [&](const Vector& gradient) {
    std::pair<Index, double> best{origin, set.exact ? std::numeric_limits<double>::infinity() : 0};
    for (Index j = 0; j < size; ++j) {
      const double rate = reach[j] * gradient[j];
      if (set.upper[j] > 0 && rate < best.second) best = {2 * j, rate};
      if (set.lower[j] < 0 && -rate < best.second) best = {2 * j + 1, -rate};
    }
    return best;
  };

  const Eigen::ArrayXd curvatures = hessian.diagonal().array() * reach.array().square();
  const double first_gap =
      dot(problem.gradient, problem.point) - best_vertex(problem.gradient).second;
  qp_.clear(std::max({(curvatures > 0).select(curvatures, curvatures.maxCoeff()).minCoeff(),
                      kLeastScale * first_gap, kTinyScale}));
  const double unspent = warm ? 1 - problem.point.cwiseAbs().cwiseQuotient(reach).sum() : 1;
  std::vector<Index> held;
  if (!set.exact && unspent > kLeastUnspent) held.push_back(origin);
  for (Index j = 0; warm && j < size; ++j) {
    if (problem.point[j] != 0) held.push_back(2 * j + (problem.point[j] < 0 ? 1 : 0));
  }
  const Index count = std::ssize(held);
  const auto weight_of = [&](Index k) {
    return held[k] == origin ? unspent : problem.point[held[k] / 2] / value_of(held[k]);
  };
  qp_.assign(held,
             Matrix::NullaryExpr(count, count,
                                 [&](Index k, Index l) { return product(held[k], held[l]); }),
             Vector::NullaryExpr(count, [&](Index k) { return linear(held[k]); }),
             Vector::NullaryExpr(count, weight_of));
  if (qp_.size() == 0) add(best_vertex(problem.gradient).first, 1);

  Vector gradient;
  for (Index added = 0, last = -1; added < kEntriesPerAxis * size + kSpareEntries; ++added) {
    qp_.solve();
    point.setZero(size);
    gradient = at_origin;
    for (Index k = 0; k < qp_.size(); ++k) {
      const double value = qp_.weight(k) * value_of(qp_.id(k));
      point[axis_of(qp_.id(k))] += value;
      simd::add_scaled(value, &hessian(0, axis_of(qp_.id(k))), gradient.data(), size);
    }
    const auto [vertex, rate] = best_vertex(gradient);
    const bool descends = (problem.gradient + gradient).dot(point - problem.point) <= 0;
    const double gap = dot(gradient, point) - rate;
    if ((gap <= problem.forcing * first_gap && descends) || vertex == last || qp_.holds(vertex) ||
        problem.out_of_time()) {
      break;
    }
    add(last = vertex, 0);
  }
}

}  // namespace pfsolve
