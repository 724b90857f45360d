#include "tests/support/set_cases.hpp"

TEST_CASE("Every route gives the maximiser that a general solver finds", "[oracle]") {
  const auto route =
      GENERATE(RoundingRoute::closed_form, RoundingRoute::direct, RoundingRoute::polar);
  const L1Ball ball(4, {.radius = 1});
  const RoundedSet rounded(ball, 0.2, {.route = route});
  const Vector expected{{0.42694329, -0.19616313, 0, 0.33463123}};
  const Vector point = rounded.minimize(-Vector{{3, -2.5, 1, 2.8}});
  CHECK((point - expected).norm() < (route == RoundingRoute::polar ? 1e-6 : 2e-8));
  CHECK(point[2] == 0);
}

TEST_CASE("The routes agree on every set, and stay inside it", "[oracle]") {
  const double epsilon = GENERATE(0.6, 0.01);
  for (const SetCase& c : all_set_cases()) {
    CAPTURE(c.name, epsilon);
    const RoundedSet fastest(*c.set, epsilon);
    const RoundedSet direct(*c.set, epsilon, {.route = RoundingRoute::direct});
    const RoundedSet polar(*c.set, epsilon, {.route = RoundingRoute::polar});
    const RoundedSet hurried(*c.set, epsilon, {.route = RoundingRoute::direct, .max_calls = 1});
    const Vector centre = direct.geometry().centre;
    const double stretch = std::sqrt(1 + std::pow(direct.aspect_ratio(), 2) * epsilon);
    Random random(1);
    Atom warm;
    for (int k = 0; k < 3; ++k) {
      const Vector direction = gaussian(9, random);
      direct.minimize(direction, warm);
      const Vector best = warm.dense();
      Atom rough;
      hurried.minimize(direction, rough);
      CHECK(rough.dot(direction) - rough.error() <= best.dot(direction) + 1e-12);
      CHECK(c.violation(rough.dense()) <= 1e-12);
      for (const Vector& point : {best, fastest.minimize(direction), polar.minimize(direction)}) {
        CHECK(c.violation(point) <= 1e-12);
        CHECK_THAT(point.dot(direction), near(best.dot(direction), 1e-8));
        CHECK((point - best).norm() < 1e-3);
      }
      // C ⊆ √(1 + κ²ε)·C_ε
      CHECK(stretch * direction.dot(best - centre) <=
            direction.dot(c.set->minimize(direction) - centre) + 1e-9);
    }
    CHECK(c.violation(fastest.minimize(Vector::Zero(9))) <= 1e-12);
  }
}

TEST_CASE("The rounded set is as strongly convex as it says", "[oracle]") {
  // A ball rounds to itself, so no formula may claim more than its own curvature.
  const L2Ball ball(3, 1);
  CHECK(RoundedSet(ball, 0.9).curvature() <= 1);

  const double epsilon = GENERATE(0.9, 0.05);
  const LinfBall cube(3, {.radius = 2});
  const RoundedSet rounded(cube, epsilon);
  const auto gauge = [&](const Vector& x) {
    return std::sqrt((1 - epsilon) * x.cwiseAbs2().maxCoeff() + epsilon * x.squaredNorm()) / 2;
  };
  Random random(2);
  for (int k = 0; k < 300; ++k) {
    const Vector x = rounded.minimize(gaussian(3, random));
    const Vector y = rounded.minimize(gaussian(3, random));
    const Vector bulge =
        rounded.curvature() / 8 * (x - y).squaredNorm() * gaussian(3, random).normalized();
    CHECK_THAT(gauge(x), near(1, 1e-12));
    CHECK(gauge((x + y) / 2 + bulge) <= 1 + 1e-12);
  }
  CHECK_THROWS_WITH(RoundedSet(cube, 1), says("epsilon"));
  const BirkhoffPolytope birkhoff(2);
  CHECK_THROWS_WITH(
      RoundedSet(birkhoff, 0.1, {.route = RoundingRoute::closed_form}).minimize(Vector::Ones(4)),
      says("no closed form"));
}

TEST_CASE("Projections and rounded sets refuse limits that mean nothing", "[oracle]") {
  const Simplex simplex(3);
  const Vector point = Vector::Ones(3);
  CHECK_THROWS_WITH(project(simplex, point, {.tolerance = std::nan("")}), says("tolerance"));
  CHECK_THROWS_WITH(project_onto_polar(simplex, point, {.max_calls = -1}), says("max_calls"));
  CHECK_THROWS_WITH(RoundedSet(simplex, 0.1, {.tolerance = -1}), says("tolerance"));
  CHECK_THROWS_WITH(RoundedSet(simplex, 0.1).set_tolerance(std::nan("")), says("tolerance"));
}

TEST_CASE("Projections from the LOO match closed forms", "[oracle]") {
  const Vector point{{0.9, 0.5, -0.2}};
  CHECK((project(Simplex(3), point) - Vector{{0.7, 0.3, 0}}).norm() < 1e-12);
  CHECK((project(L2Ball(3, 0.5), point) - 0.5 * point.normalized()).norm() < 1e-6);
  CHECK((project(L2Ball(3, 5), point) - point).norm() < 1e-6);
  CHECK((project(MonotoneSet(3, {0, 5}), Vector{{1, 3, 2}}) - Vector{{1, 2.5, 2.5}}).norm() <
        1e-12);
  // The polar of the ℓ1 ball of radius 2 is the cube of radius 1/2.
  CHECK((project_onto_polar(L1Ball(3, {.radius = 2}), point) - Vector{{0.5, 0.5, -0.2}}).norm() <
        1e-12);

  Random random(3);
  const LinfBall cube(60, {});
  Projector projector(cube);
  for (int k = 0; k < 5; ++k) {
    const Vector outside = gaussian(60, random);
    Vector projected = outside;
    projector.project(projected);
    CHECK((projected - outside.cwiseMax(-1).cwiseMin(1)).norm() < 1e-6);
  }
}

TEST_CASE("A projection onto any set makes no acute angle with a feasible point", "[oracle]") {
  for (const SetCase& c : all_set_cases()) {
    CAPTURE(c.name);
    Random random(4);
    const Vector point = gaussian(9, random);
    const Vector nearest = project(*c.set, point);
    CHECK(c.violation(nearest) <= 1e-12);
    for (int k = 0; k < 20; ++k) CHECK((point - nearest).dot(c.sample(random) - nearest) <= 1e-6);
  }
}
