#include "tests/support/streams.hpp"

TEST_CASE("FTL's regret is within Σ 2‖g‖²/(μ‖G‖)", "[online]") {
  const LpBall ball(5, {.p = GENERATE(1.2, 2.0), .radius = 3});
  for (const Stream stream : kStreams) {
    FollowTheLeader learner(ball);
    const double curvature = ball.geometry().curvature;
    Vector sum = Vector::Zero(5);
    double bound = 0;
    const Played played = play(learner, ball, stream, 2000, [&](const Vector&, const Vector& g) {
      sum += g;
      bound += 2 * g.squaredNorm() / (curvature * sum.norm());
    });
    CHECK(played.regret <= bound);
  }
}

TEST_CASE("The wrapper's regret splits into the scale's and the base's", "[online]") {
  const L2Ball ball(4, 2);
  const auto bound = GENERATE(std::optional<double>(1), std::optional<double>());
  for (const Stream stream : kStreams) {
    FollowTheScaledLeader learner(ball, bound);
    Vector sum = Vector::Zero(4);
    double loss = 0;
    double scale_loss = 0;
    double base_loss = 0;
    double slope_squares = 0;
    play(learner, ball, stream, 2000, [&](const Vector& point, const Vector& gradient) {
      const double slope = gradient.dot(learner.base().point());
      loss += gradient.dot(point);
      scale_loss += learner.scale() * slope;
      base_loss += slope;
      slope_squares += slope * slope;
      sum += gradient;
    });
    for (const double gauge : {0.0, 0.3, 1.0}) {
      const Vector boundary = ball.minimize(sum);
      const double scale_regret = scale_loss - gauge * base_loss;
      const double base_regret = base_loss - sum.dot(boundary);
      CHECK_THAT(loss - sum.dot(gauge * boundary), near(scale_regret + gauge * base_regret, 1e-9));
      // Clipping the scale to [0, 1] keeps FreeGrad's bound, with R·L in the place of L.
      if (bound) CHECK(scale_regret <= free_grad_bound(gauge, slope_squares, 2));
    }
  }
}

TEST_CASE("The scaled leader stays in the set under equal gradients", "[online]") {
  const L2Ball ball(2, 5);
  FollowTheScaledLeader learner(ball, 1);
  for (int t = 0; t < 5000; ++t) learner.update(Vector{{0.6, 0.8}});
  CHECK((learner.point() - Vector{{-3.0, -4.0}}).norm() < 1e-12);
}

TEST_CASE("Every learner is feasible, starts over on reset, and refuses a NaN", "[online]") {
  const double p = GENERATE(1.001, 1.5, 2.0);
  const LpBall ball(6, {.p = p, .radius = 2});
  for (const LearnerEntry& entry : learner_table()) {
    for (const Stream stream : kStreams) {
      CAPTURE(entry.name, stream, p);
      const auto learner = make_learner(entry.name, ball);
      double largest = 0;
      const Played first = play(*learner, ball, stream, 200, [&](const Vector& x, const Vector&) {
        largest = std::max(largest, p_norm(x, p));
      });
      CHECK(largest <= 2 * (1 + 1e-12));
      learner->reset();
      CHECK_THROWS_AS(learner->update(Vector::Constant(6, NAN)), std::domain_error);
      CHECK_THROWS_WITH(learner->update(Vector::Zero(5)), says("5 entries, expected 6"));
      CHECK(play(*learner, ball, stream, 200).regret == first.regret);
    }
  }
}
