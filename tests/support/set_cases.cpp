#include "tests/support/set_cases.hpp"

#include <numeric>

namespace {

constexpr Index kSize = 9;
using Measure = std::function<double(const Vector&)>;

Vector singular_values(const Vector& x) { return thin_svd(x.reshaped(3, 3)).values; }

/// Every vector with entries from `levels` that `keep` accepts.
std::vector<Vector> grid_points(const std::vector<double>& levels,
                                const std::function<bool(const Vector&)>& keep) {
  std::vector<Vector> points;
  const auto base = std::ssize(levels);
  for (Index code = 0; code < static_cast<Index>(std::pow(base, kSize)); ++code) {
    Vector point(kSize);
    for (Index j = 0, rest = code; j < kSize; ++j, rest /= base) point[j] = levels[rest % base];
    if (keep(point)) points.push_back(point);
  }
  return points;
}

template <class Set>
SetCase ball_case(const std::string& name, Set set, const Measure& norm,
                  const Vector& signs = Vector::Zero(kSize)) {
  return {
      name, std::make_shared<Set>(std::move(set)),
      [=](const Vector& x) { return x.cwiseProduct(signs).minCoeff() < 0 ? 1 : norm(x) / 2 - 1; },
      [=](Random& random) -> Vector {
        Vector x = gaussian(kSize, random).array().cube();
        x = (signs.array() == 0).select(x, x.cwiseAbs().cwiseProduct(signs));
        return 2 * x / norm(x);
      }};
}

template <class Set>
SetCase polytope_case(const std::string& name, Set set, const Measure& violation,
                      const std::vector<Vector>& vertices) {
  const auto sample = [=](Random& random) -> Vector {
    const double share = uniform(random);
    return share * vertices[random() % vertices.size()] +
           (1 - share) * vertices[random() % vertices.size()];
  };
  return {name, std::make_shared<Set>(std::move(set)), violation, sample, vertices};
}

/// A polytope whose vertices are its points with entries from `levels`.
template <class Set>
SetCase grid_case(const std::string& name, Set set, const std::vector<double>& levels,
                  const Measure& violation) {
  return polytope_case(name, std::move(set), violation,
                       grid_points(levels, [&](const Vector& x) { return violation(x) <= 0; }));
}

double unless_negative(const Vector& x, double violation) {
  return x.minCoeff() < 0 ? 1 : violation;
}

void add_norm_balls(std::vector<SetCase>& cases) {
  const Vector weights = Vector::LinSpaced(kSize, 0.5, 3);
  const Groups groups{{0, 4, 8}, {1, 2}, {5, 6, 7}};
  const auto group_norm = [=](double p, double q) {
    return [=](const Vector& x) {
      return p_norm(
          Vector{{p_norm(x(groups[0]), p), p_norm(x(groups[1]), p), p_norm(x(groups[2]), p), x[3]}},
          q);
    };
  };
  const auto largest = [](const Vector& x) { return x.cwiseAbs().maxCoeff(); };
  for (const Vector& signs : {Vector(Vector::Zero(kSize)), Vector{{1, 1, -1, 0, 1, 0, -1, 1, 1}}}) {
    const auto add = [&](const std::string& name, const auto& set, const Measure& norm) {
      cases.push_back(ball_case(name + (signs.isZero() ? "" : " with signs"), set, norm, signs));
    };
    for (const double p : {1.001, 1.5, 2.0, 4.0}) {
      add("lp " + std::to_string(p), LpBall(kSize, {p, 2, signs}),
          [=](const Vector& x) { return p_norm(x, p); });
    }
    add("l1", L1Ball(kSize, {2, {}, signs}), [](const Vector& x) { return x.lpNorm<1>(); });
    add("weighted l1", L1Ball(kSize, {2, weights, signs}),
        [=](const Vector& x) { return weights.dot(x.cwiseAbs()); });
    add("linf", LinfBall(kSize, {2, signs}), largest);
    add("k-sparse", KSparsePolytope(kSize, {3, 2, signs}),
        [=](const Vector& x) { return std::max(largest(x), x.lpNorm<1>() / 3); });
    add("group", GroupBall(kSize, {groups, 2, 2, 1, signs}), group_norm(2, 1));
    add("group (p, q)", GroupBall(kSize, {groups, 2, 1.5, 1.3, signs}), group_norm(1.5, 1.3));
  }
}

void add_matrix_sets(std::vector<SetCase>& cases) {
  cases.push_back(ball_case("nuclear", NuclearBall(3, 3, 2),
                            [](const Vector& x) { return singular_values(x).sum(); }));
  for (const double p : {1.5, 3.0}) {
    cases.push_back(ball_case("schatten", SchattenBall(3, 3, {p, 2}),
                              [=](const Vector& x) { return p_norm(singular_values(x), p); }));
  }
  cases.push_back({"spectraplex", std::make_shared<Spectraplex>(3, 2),
                   [](const Vector& x) {
                     const Matrix m = x.reshaped(3, 3);
                     return std::max({(m - m.transpose()).norm(), std::abs(m.trace() - 2),
                                      -symmetric_eigensystem(m).values[0]});
                   },
                   [](Random& random) -> Vector {
                     const Vector v = gaussian(3, random).normalized();
                     return Matrix(2 * v * v.transpose()).reshaped();
                   }});
}

void add_polytopes(std::vector<SetCase>& cases) {
  const auto off_simplex = [](const Vector& x) {
    return unless_negative(x, std::abs(x.sum() - 2));
  };
  cases.push_back(grid_case("simplex", Simplex(kSize, {2}), {0, 2}, off_simplex));
  cases.push_back(
      grid_case("bare simplex",
                OracleSet(kSize, [](const Vector& g) { return Simplex(kSize, {2}).minimize(g); }),
                {0, 2}, off_simplex));
  cases.push_back(grid_case("subsimplex", L1Ball(kSize, {2, {}, Vector::Ones(kSize)}), {0, 2},
                            [](const Vector& x) { return unless_negative(x, x.sum() - 2); }));
  cases.push_back(grid_case("l1 by vertices", L1Ball(kSize, {2}), {-2, 0, 2},
                            [](const Vector& x) { return x.lpNorm<1>() - 2; }));
  cases.push_back(grid_case(
      "k-sparse by vertices", KSparsePolytope(kSize, {2, 1}), {-1, 0, 1},
      [](const Vector& x) { return std::max(x.cwiseAbs().maxCoeff() - 1, x.lpNorm<1>() - 2); }));

  const Vector lower{{0, -1, 1, 1, 0, -1, 2, 0, -1}};  // without the origin or an interior
  const Vector upper{{1, 2, 2, 1, 2, 0, 2, 0, 1}};
  std::vector<Vector> corners = grid_points({0, 1}, [](const Vector&) { return true; });
  for (Vector& corner : corners) corner = lower + corner.cwiseProduct(upper - lower);
  cases.push_back(polytope_case(
      "box", Box(lower, upper),
      [=](const Vector& x) { return (lower - x).cwiseMax(x - upper).maxCoeff(); }, corners));

  for (const Index columns : {1, 3}) {
    cases.push_back(
        grid_case("monotone", MonotoneSet(kSize, {1, 3, columns}), {1, 3}, [=](const Vector& x) {
          return std::max({1 - x.minCoeff(), x.maxCoeff() - 3,
                           (x.head(kSize - columns) - x.tail(kSize - columns)).maxCoeff()});
        }));
  }
  cases.push_back(grid_case("birkhoff", BirkhoffPolytope(3), {0, 1}, [](const Vector& x) {
    const Matrix m = x.reshaped(3, 3);
    return unless_negative(x, (m.rowwise().sum().array() - 1).abs().sum() +
                                  (m.colwise().sum().array() - 1).abs().sum());
  }));

  // With a parallel edge, a dead end and an edge that the source cannot reach.
  const std::vector<Edge> edges{{2, 3}, {0, 1}, {0, 2}, {1, 2}, {1, 3},
                                {0, 3}, {1, 4}, {5, 2}, {0, 1}};
  cases.push_back(grid_case("flow", FlowPolytope(edges, 0, 3), {0, 1}, [=](const Vector& x) {
    Vector surplus{{1, 0, 0, -1, 0, 0}};
    for (Index e = 0; e < kSize; ++e) {
      surplus[edges[e].from] -= x[e];
      surplus[edges[e].to] += x[e];
    }
    return unless_negative(x, surplus.lpNorm<1>());
  }));

  const auto off_triangle = [](const Vector& x) {
    return unless_negative(x, std::abs(x.head(3).sum() - 1) + x.tail(6).sum());
  };
  const std::vector<Vector> triangle{Vector::Unit(kSize, 0), Vector::Unit(kSize, 1),
                                     Vector::Unit(kSize, 2)};
  cases.push_back(grid_case("hull",
                            ConvexHull({triangle[0], (triangle[0] + triangle[1]) / 2, triangle[1],
                                        triangle[2], triangle[2]}),
                            {0, 1}, off_triangle));

  const ProductSet product(
      {std::make_shared<Simplex>(4), std::make_shared<L1Ball>(5, L1BallOptions{})});
  cases.push_back(grid_case("product", product, {-1, 0, 1}, [](const Vector& x) {
    return unless_negative(x.head(4),
                           std::max(std::abs(x.head(4).sum() - 1), x.tail(5).lpNorm<1>() - 1));
  }));
}

}  // namespace

std::vector<SetCase> all_set_cases() {
  static const std::vector<SetCase> cases = [] {
    std::vector<SetCase> made;
    add_norm_balls(made);
    add_matrix_sets(made);
    add_polytopes(made);
    return made;
  }();
  return cases;
}
