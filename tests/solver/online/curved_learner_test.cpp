#include "tests/support/streams.hpp"

namespace {

/// The main theorem with the constants of its proof, for gradients of norm up to 1.
double main_bound(const Geometry& shape, double rate, double rounds, double squares) {
  const double radius = shape.outer_radius;
  const double roundness = radius * shape.curvature;
  const double log_t = std::log(rounds);
  const double hedge = std::log(rounds + 1) / rate + 0.75 * rate * radius * radius * squares;
  const double early = radius + radius * std::sqrt(squares * log_t / roundness);
  const double leader =
      2 / shape.curvature * std::sqrt(roundness * squares / log_t) * (4 * log_t + 2);
  const double scale = free_grad_bound(1, radius * radius * squares, radius);
  return 2 * hedge + early + leader + scale + 2 * radius * log_t;
}

}  // namespace

TEST_CASE("The main bound holds, also where FTL's regret is linear", "[online]") {
  constexpr Index kRounds = 20000;
  const LpBall ball(3, {.p = GENERATE(1.8, 2.0), .radius = 2});
  const double rate = std::sqrt(std::log(kRounds) / kRounds) / 2;
  const double bound = main_bound(ball.geometry(), rate, kRounds, kRounds);

  FollowTheLeader leader(ball);
  const double leader_regret = play(leader, ball, Stream::alternating, kRounds).regret;
  CHECK(leader_regret > 1.99 * kRounds);
  CHECK(leader_regret > 2 * bound);

  for (const Stream stream : kStreams) {
    CAPTURE(stream);
    CurvedLearner fixed(ball, {.gradient_bound = 1, .learning_rate = rate, .horizon = kRounds});
    const Played played = play(fixed, ball, stream, kRounds);
    CHECK(played.regret <= main_bound(ball.geometry(), rate, kRounds, played.squares));
    // Without parameters it is held to the theorem's rate, R·√(T ln T), with a constant of 1.
    CurvedLearner learnt(ball);
    CHECK(play(learnt, ball, stream, kRounds).regret <= 2 * std::sqrt(kRounds * std::log(kRounds)));
  }
}

TEST_CASE("The main learner makes at most two LOO calls a round", "[online]") {
  const L2Ball ball(3, 1);
  const CountingSet counted(ball);
  std::int64_t most = 0;
  for (const Stream stream : kStreams) {
    std::int64_t before = counted.calls();
    CurvedLearner learner(counted);
    play(learner, ball, stream, 2000, [&](const Vector&, const Vector&) {
      most = std::max(most, counted.calls() - before);
      before = counted.calls();
    });
  }
  CHECK(most == 2);
}

TEST_CASE("Without parameters, the scale of the gradients changes nothing", "[online]") {
  const L2Ball ball(3, 1);
  const double scale = GENERATE(0x1p-600, 0x1p600);
  CurvedLearner plain(ball);
  CurvedLearner scaled(ball);
  double difference = 0;
  play(plain, ball, Stream::late_signal, 1000, [&](const Vector& point, const Vector& gradient) {
    difference = std::max(difference, (scaled.point() - point).norm());
    scaled.update(scale * gradient);
  });
  CHECK(difference < 1e-9);
}

TEST_CASE("The two-expert form plays as the reduction over T + 1 sleeping experts", "[online]") {
  constexpr Index kRounds = 700;
  constexpr double kRate = 0.05;
  const L2Ball ball(3, 2);
  for (const Stream stream : kStreams) {
    CurvedLearner learner(ball, {.gradient_bound = 1, .learning_rate = kRate, .horizon = kRounds});
    SleepingExperts experts(std::make_unique<Hedge>(kRounds + 1, kRate));
    FollowTheScaledLeader veteran(ball, 1);  // expert T, always awake
    FollowTheScaledLeader newcomer(ball, 1);
    Index started = 0;
    Index t = 0;
    Vector sum = Vector::Zero(3);
    double squares = 0;
    double difference = 0;
    play(learner, ball, stream, kRounds, [&](const Vector& point, Vector gradient) {
      std::vector<bool> awake(kRounds + 1);
      awake[started] = awake[kRounds] = true;
      const Vector weights = experts.weights(awake);
      const Vector mixture =
          weights[kRounds] * veteran.point() + weights[started] * newcomer.point();
      difference = std::max(difference, (mixture - point).norm());

      if (gradient.norm() < 1 / static_cast<double>(++t)) gradient.setZero();
      Vector losses = Vector::Zero(kRounds + 1);
      losses[kRounds] = gradient.dot(veteran.point());
      losses[started] = gradient.dot(newcomer.point());
      experts.update(losses);
      veteran.update(gradient);
      newcomer.update(gradient);
      sum += gradient;
      squares += gradient.squaredNorm();
      if (sum.squaredNorm() <= squares * std::log(kRounds)) {
        started = t;
        newcomer.reset();
      }
    });
    CAPTURE(stream);
    CHECK(difference < 1e-10);
  }
}

TEST_CASE("Sleeping experts keep Hedge's bound on each expert's waking rounds", "[online]") {
  constexpr Index kExperts = 8;
  constexpr int kRounds = 3000;
  constexpr double kRate = 0.05;
  SleepingExperts experts(std::make_unique<Hedge>(kExperts, kRate));
  Random random(3);
  Vector regret = Vector::Zero(kExperts);
  for (int t = 0; t < kRounds; ++t) {
    std::vector<bool> awake(kExperts, true);
    Vector losses(kExperts);
    for (Index k = 1; k < kExperts; ++k) awake[k] = uniform(random) < 0.6;
    for (Index k = 0; k < kExperts; ++k) losses[k] = uniform(random, 0, k == 5 ? 0.2 : 1);
    const double loss = experts.weights(awake).dot(losses);
    for (Index k = 0; k < kExperts; ++k) regret[k] += awake[k] ? loss - losses[k] : 0;
    experts.update(losses);
  }
  // A loss in [0, 1] has variance at most 1/4.
  CHECK(regret.maxCoeff() <= std::log(kExperts) / kRate + 0.75 * kRate * kRounds / 4);
  CHECK_THROWS_WITH(experts.weights(std::vector<bool>(kExperts)), says("awake"));
}
