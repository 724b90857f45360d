#include "tests/support/streams.hpp"

TEST_CASE("FreeGrad's point does not depend on the unit of the gradients", "[online]") {
  for (const double bound : {1e-200, 0.01, 1.0, 100.0, 1e200}) {
    FreeGrad learner(bound);
    for (int t = 0; t < 10; ++t) learner.update(-bound);
    // G = −10, V = 11 in the formula.
    CHECK_THAT(learner.point(), near(320 / (882 * std::sqrt(11.0)) * std::exp(100.0 / 42), 1e-13));
  }
}

TEST_CASE("FreeGrad loses at most L against the origin after a tiny first gradient", "[online]") {
  FreeGrad learner(1);
  learner.update(-0.001);
  CHECK(learner.point() * 1 <= 1);
}

TEST_CASE("FreeGrad keeps its regret bound in every round", "[online]") {
  const double bound = GENERATE(0.01, 30.0);
  const bool told = GENERATE(true, false);
  const int kind = GENERATE(0, 1, 2, 3, 4);
  CAPTURE(bound, told, kind);
  FreeGrad learner(told ? std::optional(bound) : std::nullopt);
  Random random(kind);
  double loss = 0;
  double sum = 0;
  double squares = 0;
  double worst = -1;
  for (int t = 0; t < 2000; ++t) {
    const double z = learner.point();
    const std::array gradients{uniform(random, -1, 1), uniform(random, -1, 0.8), z > 0 ? 1.0 : -1.0,
                               z > 3 ? 1.0 : -1.0, t < 20 ? -1.0 : 1.0 - t % 3};
    // The first gradient is L, so a learner that was not told clips that one alone.
    const double gradient = bound * (t == 0 ? -1 : gradients[kind]);
    loss += gradient * z;
    sum += gradient;
    squares += gradient * gradient;
    learner.update(gradient);
    for (const double u : {0.0, 0.1, -1.0, 1.0, 3.0, -50.0}) {
      const double clipping = told ? 0 : bound * std::abs(u);
      worst = std::max(worst, loss - u * sum - free_grad_bound(u, squares, bound) - clipping);
    }
  }
  CHECK(worst <= 0);
}

TEST_CASE("FreeGrad stays finite, and refuses bad gradients", "[online]") {
  FreeGrad learner;
  for (int t = 0; t < 10000; ++t) learner.update(t == 0 ? -1e-300 : -1e300);
  CHECK(std::isfinite(learner.point()));
  CHECK(learner.point() > 1);
  CHECK_THROWS_AS(learner.update(NAN), std::domain_error);
  CHECK_THROWS_WITH(FreeGrad(1).update(2), says("gradient_bound"));
}
