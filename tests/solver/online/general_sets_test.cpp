#include "tests/support/set_cases.hpp"
#include "tests/support/streams.hpp"

TEST_CASE("Every learner stays in every set", "[online]") {
  for (const SetCase& c : all_set_cases()) {
    for (const LearnerEntry& entry : learner_table()) {
      CAPTURE(c.name, entry.name);
      double worst = 0;
      play(
          *make_learner(entry.name, *c.set), *c.set, Stream::biased, 25,
          [&](const Vector& point, const Vector&) { worst = std::max(worst, c.violation(point)); });
      CHECK(worst <= 1e-12);
    }
  }
}

TEST_CASE("On a polytope the regret is within R·(κT)^(2/3), where FTL's is linear", "[online]") {
  constexpr Index kRounds = 8000;
  const auto route = GENERATE(RoundingRoute::closed_form, RoundingRoute::direct);
  const L1Ball ball(4, {});
  const double bound = std::pow(2.0 * kRounds, 2.0 / 3);
  for (const Stream stream : kStreams) {
    CAPTURE(stream);
    GeneralLearner told(ball, {.parameters = {.horizon = kRounds}, .route = route});
    CHECK_THAT(told.epsilon(), near(std::pow(2, -4.0 / 3) / 20, 1e-15));
    CHECK(play(told, ball, stream, kRounds).regret <= bound);
    GeneralLearner untold(ball, {.route = route});
    CHECK(play(untold, ball, stream, kRounds).regret <= bound);
  }
  FollowTheLeader leader(ball);
  CHECK(play(leader, ball, Stream::alternating, kRounds).regret > 10 * bound);
}

TEST_CASE("The baselines keep the bounds of their sources", "[online]") {
  constexpr double kRounds = 3000;
  constexpr double kDiameter = 2;
  const L2Ball ball(3, 1);
  for (const Stream stream : kStreams) {
    CAPTURE(stream);
    const auto regret = [&](const char* name) {
      return play(*make_learner(name, ball), ball, stream, kRounds).regret;
    };
    CHECK(regret("ogd") <= kDiameter * std::sqrt(2 * kRounds));
    // These two hold with a constant of 1, well below those that are proved.
    CHECK(regret("ofw") <= kDiameter * std::pow(kRounds, 0.75));
    CHECK(regret("ofw-line-search") <= kDiameter * std::pow(kRounds, 2.0 / 3));
    if (stream != Stream::adaptive) CHECK(regret("ftpl") <= 2 * kDiameter * std::sqrt(3 * kRounds));
  }
}

TEST_CASE("The online solver is certified on every set, with exact signs", "[online]") {
  for (const SetCase& c : all_set_cases()) {
    CAPTURE(c.name);
    Random random(5);
    // The optimum is planted: an atom stays optimal when the target moves along its normal.
    const Vector normal = gaussian(9, random);
    const Vector optimum = c.set->minimize(-normal);
    const Quadratic objective(optimum + normal, Vector::Ones(9));
    const Summary summary = solve(objective, *c.set, {.solver = Solver::online, .tolerance = 1e-2});
    CHECK(summary.status == Status::converged);
    CHECK(c.violation(summary.point) <= 1e-12);
    CHECK(objective.value(summary.point) - objective.value(optimum) <= *summary.gap + 1e-14);
  }
}
