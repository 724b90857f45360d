#include "solver/quadratic/budget_hull.hpp"

#include <algorithm>
#include <unordered_map>

#include "solver/support/vectors.hpp"

namespace pfsolve {

BudgetHull::BudgetHull(const BudgetStructure& whole, std::span<const Index> features, Index outputs)
    : part_{.budget = whole.budget, .exact = whole.exact} {
  constexpr double kNoBound = std::numeric_limits<double>::infinity();
  const Index size = std::ssize(features) * outputs;
  const auto place = [&](Index e) { return features[e / outputs] * outputs + e % outputs; };
  const auto gather = [&](const Vector& values, double otherwise) -> Vector {
    return Vector::NullaryExpr(
        size, [&](Index e) { return values.size() > 0 ? values[place(e)] : otherwise; });
  };
  part_.lower = gather(whole.lower, -kNoBound);
  part_.upper = gather(whole.upper, kNoBound);
  part_.costs = gather(whole.costs, 1);
  std::unordered_map<Index, Index> renumbered;
  for (Index e = 0; !whole.group.empty() && e < size; ++e) {
    part_.group.push_back(
        renumbered.emplace(whole.group[place(e)], renumbered.size()).first->second);
  }
  groups_ = std::ssize(renumbered);
}

void BudgetHull::simplify(Vector& metric) const {
  if (groups_ == 0) return;
  Vector sums = Vector::Zero(groups_);
  Vector counts = sums;
  for (Index e = 0; e < metric.size(); ++e) {
    sums[part_.group[e]] += metric[e];
    counts[part_.group[e]] += 1;
  }
  for (Index e = 0; e < metric.size(); ++e)
    metric[e] = sums[part_.group[e]] / counts[part_.group[e]];
}

void BudgetHull::nearest(const Vector& metric, Vector& point) {
  if (std::isinf(part_.budget)) {
    point = point.cwiseMax(part_.lower).cwiseMin(part_.upper);
  } else if (part_.exact) {
    rates_ = part_.costs.cwiseQuotient(metric);
    spend(rates_, part_.costs, part_.upper, point);
  } else if (groups_ == 0) {
    sizes_ = point.cwiseAbs();
    rates_ = part_.costs.cwiseQuotient(metric);
    caps_ = (point.array() > 0).select(part_.upper, -part_.lower);
    spend(rates_, part_.costs, caps_, sizes_);
    point = (point.array() > 0).select(sizes_, -sizes_);
  } else {
    point = point.cwiseMax(part_.lower).cwiseMin(part_.upper);
    Vector lengths = Vector::Zero(groups_);
    rates_.resize(groups_);
    for (Index e = 0; e < point.size(); ++e) {
      lengths[part_.group[e]] += point[e] * point[e];
      rates_[part_.group[e]] = 1 / metric[e];
    }
    sizes_ = lengths = lengths.cwiseSqrt();
    spend(rates_, Vector::Ones(groups_), lengths, sizes_);
    sizes_ = (lengths.array() > 0).select(sizes_.cwiseQuotient(lengths), 0);
    for (Index e = 0; e < point.size(); ++e) point[e] *= sizes_[part_.group[e]];
  }
}

// The spending is piecewise linear in the price, so Newton's method ends exactly, and from the last
// price in a step or two. The bracket guards it where caps make it non-convex.
void BudgetHull::spend(const Vector& rates, const Vector& costs, const Vector& caps,
                       Vector& sizes) {
  const auto shrunk = [&](double price) {
    return (sizes - price * rates).cwiseMax(0).cwiseMin(caps);
  };
  if (!part_.exact && costs.dot(shrunk(0)) <= part_.budget) {
    sizes = shrunk(0);
    return;
  }
  double high = sizes.cwiseQuotient(rates).maxCoeff();
  double low =
      part_.exact ? std::min((costs.dot(sizes) - part_.budget) / costs.dot(rates), high) : 0;
  price_ = std::clamp(price_, low, high);
  for (int tries = 0; tries < 200; ++tries) {
    double spent = 0;
    double slope = 0;
    for (Index j = 0; j < sizes.size(); ++j) {
      const double size = sizes[j] - price_ * rates[j];
      spent += costs[j] * std::min(std::max(size, 0.0), caps[j]);
      slope += costs[j] * rates[j] * static_cast<double>((size > 0) & (size <= caps[j]));
    }
    const double over = spent - part_.budget;
    (over > 0 ? low : high) = price_;
    const double newton = slope > 0 ? price_ + over / slope : low;
    if (std::abs(over) <= 1e-15 * part_.budget || (slope > 0 && newton == price_)) break;
    const double next = newton > low && newton < high ? newton
                        : tries == 0 && over < 0      ? low
                                                      : low / 2 + high / 2;
    if (next == price_) break;
    price_ = next;
  }
  const Vector result = shrunk(price_);
  const double spent = costs.dot(result);
  if (spent > 0) {
    sizes = (result * (part_.budget / spent)).cwiseMin(caps);
    return;
  }
  // The sizes dwarf the budget, so that rounding took all of it.
  Index best = 0;
  sizes.cwiseQuotient(rates).maxCoeff(&best);
  sizes = Vector::Unit(sizes.size(), best) * std::min(part_.budget / costs[best], caps[best]);
}

bool BudgetHull::has_axis_vertices() const {
  const auto open_or_zero = [](const Vector& bounds) {
    return (bounds.array() == 0 || bounds.array().isInf()).all();
  };
  return groups_ == 0 && std::isfinite(part_.budget) && open_or_zero(part_.lower) &&
         open_or_zero(part_.upper);
}

// Vertex 2j is +budget/costⱼ on axis j, and vertex 2j + 1 its opposite. The last is the origin,
// which holds the unspent budget, so that a point deep inside needs no cancelling vertices.
void BudgetHull::minimise_over_vertices(const ModelProblem& problem, bool warm, Vector& point) {
  const Matrix& hessian = *problem.model.matrix();
  const Index size = hessian.rows();
  const Index origin = 2 * size;
  const Vector reach = part_.budget * part_.costs.cwiseInverse();
  const auto value_of = [&](Index v) {
    return v == origin ? 0 : v % 2 == 0 ? reach[v / 2] : -reach[v / 2];
  };
  const auto axis_of = [&](Index v) { return std::min(v / 2, size - 1); };

  Vector at_origin;  // the model's gradient there
  problem.model.apply(-problem.point, at_origin);
  at_origin += problem.gradient;
  std::vector<double> products;
  const auto add = [&](Index vertex, double weight) {
    products.clear();
    for (Index k = 0; k <= qp_.size(); ++k) {
      const Index other = k < qp_.size() ? qp_.id(k) : vertex;
      products.push_back(value_of(other) * hessian(axis_of(other), axis_of(vertex)) *
                         value_of(vertex));
    }
    qp_.add(vertex, products.data(), value_of(vertex) * at_origin[axis_of(vertex)], weight);
  };
  // The vertex that most lowers the model, and the rate at which it does.
  const auto best_vertex = [&](const Vector& gradient) {
    std::pair<Index, double> best{origin,
                                  part_.exact ? std::numeric_limits<double>::infinity() : 0};
    for (Index j = 0; j < size; ++j) {
      const double rate = reach[j] * gradient[j];
      if (part_.upper[j] > 0 && rate < best.second) best = {2 * j, rate};
      if (part_.lower[j] < 0 && -rate < best.second) best = {2 * j + 1, -rate};
    }
    return best;
  };

  const Eigen::ArrayXd bends = hessian.diagonal().array() * reach.array().square();
  const double first_gap =
      dot(problem.gradient, problem.point) - best_vertex(problem.gradient).second;
  qp_.clear(
      std::max({(bends > 0).select(bends, bends.maxCoeff()).minCoeff(), 1e-8 * first_gap, 1e-280}));
  const double unspent = warm ? 1 - problem.point.cwiseAbs().cwiseQuotient(reach).sum() : 1;
  if (!part_.exact && unspent > 1e-13) add(origin, unspent);
  for (Index j = 0; warm && j < size; ++j) {
    if (problem.point[j] != 0)
      add(2 * j + (problem.point[j] < 0 ? 1 : 0), std::abs(problem.point[j]) / reach[j]);
  }
  if (qp_.size() == 0) add(best_vertex(problem.gradient).first, 1);

  Vector gradient;
  for (Index added = 0, last = -1; added < 5 * size + 20; ++added) {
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
