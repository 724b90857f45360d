#include "tests/support/fixtures.hpp"

TEST_CASE("An lp ball's atom meets Hölder's inequality with equality", "[sets]") {
  const double p = GENERATE(1.001, 1.1, 1.5, 2.0, 7.0);
  const double scale = GENERATE(1e-310, 1e-30, 1.0, 1e300);
  Random random(1);
  const LpBall ball(37, {.p = p, .radius = 4});
  Vector direction = gaussian(37, random);
  direction /= direction.cwiseAbs().maxCoeff();
  direction[3] = 0;
  const Vector atom = ball.minimize(scale * direction);
  CHECK_THAT(p_norm(atom, p), near(4, 1e-12));
  CHECK_THAT(atom.dot(direction), near(-4 * p_norm(direction, p / (p - 1)), 1e-11));
  CHECK(atom[3] == 0);
  CHECK(ball.minimize(Vector::Zero(37)).isZero(0));
}

TEST_CASE("An lp ball refuses bad parameters", "[sets]") {
  CHECK_THROWS_WITH(L2Ball(2, -1), says("radius"));
  CHECK_THROWS_WITH(L2Ball(2, INFINITY), says("radius"));
  CHECK_THROWS_WITH(LpBall(2, {.p = 0.5}), says("p must"));
  CHECK_THROWS_WITH(L2Ball(0, 1), says("dimension"));
}
