#include <numeric>

#include "tests/support/set_cases.hpp"

TEST_CASE("Every set's atom is feasible and best, for any direction", "[sets]") {
  for (const SetCase& c : all_set_cases()) {
    CAPTURE(c.name);
    Random random(1);
    std::vector<Vector> rivals = c.vertices;
    for (int k = 0; k < 200; ++k) rivals.push_back(c.sample(random));
    std::vector<Vector> directions{Vector::Zero(9),
                                   Vector::Ones(9),
                                   -Vector::Ones(9),
                                   Vector::Unit(9, 4),
                                   Matrix::Identity(3, 3).reshaped(),
                                   Vector{{1, -1, 1, -1, 0, 0, 1, 1, -1}}};
    for (int k = 0; k < 10; ++k) directions.push_back(gaussian(9, random));
    directions.emplace_back(directions.back().array() *
                            Eigen::ArrayXd::LinSpaced(9, 0, -600).exp());
    Atom atom;  // reused, as solvers do
    for (const Vector& direction : directions) {
      double least = 1e300;
      for (const Vector& rival : rivals) least = std::min(least, rival.dot(direction));
      for (const double scale : {1.0, 1e307, 1e99, 1e-99, 1e-307}) {
        c.set->minimize(scale * direction, atom);
        const Vector point = atom.dense();
        REQUIRE(point.allFinite());
        CHECK(c.violation(point) <= 1e-12);
        CHECK(point.dot(direction) <= least + 1e-12);
        CHECK_THAT(atom.dot(direction), near(point.dot(direction), 1e-12));
      }
    }
    for (const double bad : {NAN, INFINITY}) {
      Vector direction = Vector::Ones(9);
      direction[8] = bad;
      CHECK_THROWS_AS(c.set->minimize(direction), std::domain_error);
    }
  }
}

TEST_CASE("Every set lies between the balls that its geometry states", "[sets]") {
  for (const SetCase& c : all_set_cases()) {
    CAPTURE(c.name);
    const Geometry shape = c.set->geometry();
    CHECK(c.violation(complete_geometry(*c.set).centre) <= 1e-12);
    Random random(2);
    for (int k = 0; k < 100 && shape.outer_radius > 0; ++k) {
      const Vector x = c.set->minimize(gaussian(9, random));
      const Vector y = c.set->minimize(gaussian(9, random));
      const Vector ray = (x + y) / 2 - shape.centre;
      CHECK((x - shape.centre).norm() <= shape.outer_radius * (1 + 1e-12));
      if (ray.norm() > 1e-9) {
        CHECK(c.violation(shape.centre + 0.999999 * shape.inner_radius * ray.normalized()) <=
              1e-12);
      }
      const Vector bulge =
          shape.curvature / 8 * (x - y).squaredNorm() * gaussian(9, random).normalized();
      CHECK(c.violation((x + y) / 2 + bulge) <= 1e-12);
      Vector flat = gaussian(9, random);
      const double rise = flat.dot(x - y);
      c.set->flatten(flat);
      CHECK_THAT(flat.dot(x - y), near(rise, 1e-12));
    }
  }
}

TEST_CASE("Birkhoff's atom is the best of all permutations", "[sets]") {
  Random random(3);
  for (int trial = 0; trial < 50; ++trial) {
    const Vector costs = (gaussian(36, random) * (trial % 2 == 0 ? 2 : 1000)).array().round();
    std::array<Index, 6> order{0, 1, 2, 3, 4, 5};
    double least = 1e300;
    do {
      double cost = 0;
      for (Index i = 0; i < 6; ++i) cost += costs[6 * i + order[i]];
      least = std::min(least, cost);
    } while (std::next_permutation(order.begin(), order.end()));
    CHECK(BirkhoffPolytope(6).minimize(costs).dot(costs) == least);
  }
}

TEST_CASE("Lanczos finds the top of any spectrum, from any warm start", "[sets]") {
  const auto [rows, columns] =
      GENERATE(std::pair<Index, Index>{60, 40}, std::pair<Index, Index>{40, 60});
  Random random(4);
  const Svd basis = thin_svd(random_table(rows, columns, 1, random));
  const NuclearBall ball(rows, columns, 2);
  const Spectraplex spectraplex(40, 2);
  Atom atom;
  Atom square_atom;
  atom.want_proof(GENERATE(false, true));
  square_atom.want_proof(atom.proof_wanted());
  Vector repeated = Vector::LinSpaced(40, 1, 0);
  repeated.head(5).setOnes();
  // Each warm start is the last answer, which the next spectrum makes a lesser or a null vector.
  for (const Vector& values :
       {Vector(Vector::LinSpaced(40, 1, 0.1)), Vector(Vector::LinSpaced(40, 0.1, 1)),
        Vector(Vector::Unit(40, 7)), Vector(Vector::Ones(40)), repeated,
        Vector(Vector::LinSpaced(40, 1, 1 - 1e-7)), Vector(Vector::Zero(40))}) {
    const Vector direction =
        Matrix(basis.right * values.asDiagonal() * basis.left.transpose()).reshaped();
    ball.minimize(direction, atom);
    CHECK(thin_svd(atom.dense().reshaped(columns, rows)).values.sum() <= 2 + 1e-12);
    const Vector symmetric = Matrix(-Matrix(values.asDiagonal())).reshaped();
    spectraplex.minimize(symmetric, square_atom);
    for (const auto& [value, error] :
         {std::pair(atom.dot(direction), atom.error()),
          std::pair(square_atom.dot(symmetric), square_atom.error())}) {
      CHECK_THAT(value, near(-2 * values.maxCoeff(), 1e-6));
      CHECK(error < 1e-6);
      if (atom.proof_wanted()) CHECK(value - error <= -2 * values.maxCoeff() + 1e-15);
    }
  }
}

TEST_CASE("An unbounded or empty set is refused with what to change", "[sets]") {
  const Vector one = Vector::Ones(1);
  CHECK_THROWS_WITH(Box(one, -one), says("empty: the lower bound 1 is above"));
  CHECK_THROWS_WITH(Box(one, INFINITY * one), says("make both finite"));
  CHECK_THROWS_WITH(MonotoneSet(3, {2, 1}), says("empty"));
  CHECK_THROWS_WITH(L1Ball(1, {.weights = 0 * one}), says("make it positive"));
  CHECK_THROWS_WITH(L1Ball(1, {.signs = 2 * one}), says("a sign must be"));
  CHECK_THROWS_WITH(Simplex(2, {-1}), says("radius"));
  CHECK_THROWS_WITH(GroupBall(3, {.groups = {{0, 1}, {1}}}), says("overlap"));
  CHECK_THROWS_WITH(ConvexHull({}), says("at least one"));
  CHECK_THROWS_WITH(FlowPolytope({{0, 1}, {2, 3}}, 0, 3), says("no path"));
  CHECK_THROWS_WITH(FlowPolytope({{0, 1}, {1, 2}, {2, 1}}, 0, 2), says("cycle"));
  const OracleSet line(1, [](const Vector& g) -> Vector { return -INFINITY * g; });
  CHECK_THROWS_WITH(complete_geometry(line), says("add a bound"));
}
