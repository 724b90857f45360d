// Plays every learner against streams of unit gradients, and prints JSON lines for regret.py.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include "pfsolve/pfsolve.hpp"

namespace {

using namespace pfsolve;

Vector on_sphere(Index size, Random& random) {
  std::normal_distribution<double> normal;
  return Vector::NullaryExpr(size, [&] { return normal(random); }).eval().normalized();
}

Vector draw_gradient(std::string_view stream, Index round, const Vector& bias, const Vector& point,
                     Random& random) {
  if (stream == "alternating") return (round == 1 ? 0.5 : round % 2 == 0 ? -1 : 1) * bias;
  Vector noise = on_sphere(point.size(), random);
  if (stream == "noise") return noise;
  if (stream == "quadratic") return point - 0.2 * bias - 0.5 * noise;  // of half a squared distance
  if (stream == "biased") return (noise + 0.3 * bias).normalized();
  return (point - 0.2 * bias + 1e-3 * noise).normalized();  // adaptive: the loss is a distance
}

/// The set without its closed form, so that each true LOO call is counted.
OracleSet bare(const FeasibleSet& set) {
  return {set.dimension(), [&set](const Vector& g) { return set.minimize(g); }, set.geometry()};
}

/// The same by tests of membership, which are counted.
MembershipSet tested(const FeasibleSet& set, std::int64_t& tests) {
  const auto contains = [&](const Vector& x) {
    ++tests;
    return set.gauge(x) <= 1;
  };
  return {contains, set.geometry()};
}

void play(std::string_view study, const FeasibleSet& set, std::string_view name,
          std::string_view stream, int seed, Index rounds) {
  const OracleSet oracle = bare(set);
  const CountingSet counted(oracle);
  std::int64_t tests = 0;
  const MembershipSet member = tested(set, tests);
  tests = 0;
  const bool by_tests =
      std::ranges::count(membership_learner_table(), name, &LearnerEntry::name) > 0;
  const bool quadratic = stream == "quadratic";
  const auto learner =
      make_learner(name, by_tests ? static_cast<const FeasibleSet&>(member) : counted, seed, {},
                   quadratic ? 1 : 0);
  Random random(seed);
  const Vector bias = on_sphere(set.dimension(), random);
  Vector sum = Vector::Zero(set.dimension());
  double loss = 0;
  double next_report = 100;
  for (Index round = 1; round <= rounds; ++round) {
    const Vector gradient = draw_gradient(stream, round, bias, learner->point(), random);
    const Vector& point = learner->point();
    loss += gradient.dot(point) - (quadratic ? point.squaredNorm() / 2 : 0);
    sum += quadratic ? Vector(gradient - point) : gradient;
    learner->update(gradient);
    if (round != std::lround(next_report)) continue;
    next_report *= std::sqrt(10.0);
    // The quadratics' best point is the mean of their centres, which is inside.
    const double least = quadratic ? -sum.squaredNorm() / static_cast<double>(2 * round)
                                   : sum.dot(set.minimize(sum));
    fmt::print(R"({{"study": "{}", "d": {}, "learner": "{}", "stream": "{}", "T": {}, )"
               R"("regret": {}, "calls": {}}})"
               "\n",
               study, set.dimension(), name, stream, round, loss - least, counted.calls() + tests);
  }
}

/// The calls that one answer of the rounded set takes with no atoms to start from.
void cold_calls(std::string_view study, const FeasibleSet& set) {
  const OracleSet oracle = bare(set);
  const CountingSet counted(oracle);
  const RoundedSet rounded(counted,
                           GeneralLearner(set, {.parameters = {.horizon = 1000}}).epsilon());
  Random random(0);
  for (int k = 0; k < 20; ++k) rounded.minimize(on_sphere(set.dimension(), random));
  fmt::print(R"({{"study": "{}", "d": {}, "T": 20, "calls": {}}})"
             "\n",
             study, set.dimension(), counted.calls());
}

/// The leader of the latest slopes needs rows that come again, so it is compared on a finite sum.
void revisit(std::string_view study, const FeasibleSet& set) {
  constexpr Index kRows = 4000;
  const Index size = set.dimension();
  Random random(0);
  const Vector truth = on_sphere(size, random);
  Vector x(kRows * size);
  Vector labels(kRows);
  for (Index i = 0; i < kRows; ++i) {
    x.segment(i * size, size) = 10 * on_sphere(size, random);
    labels[i] = truth.dot(x.segment(i * size, size) + 5 * on_sphere(size, random)) > 0 ? 1 : -1;
  }
  const LinearErm risk({.features = RowMatrix::copy_of(x.data(), kRows, size), .labels = labels},
                       LogisticLoss{});
  for (const char* name : {"latest-slope", "regularised", "curved", "hedged"}) {
    for (const double epochs : {10, 30}) {
      const Summary summary =
          solve(risk, set,
                {.solver = Solver::online, .tolerance = 0, .max_epochs = epochs, .learner = name});
      fmt::print(R"({{"study": "{}", "learner": "{}", "passes": {}, "gap": {}}})"
                 "\n",
                 study, name, epochs, summary.gap.value());
    }
  }
}

void run_all() {
  const L2Ball ball(10, 1);
  const L1Ball polytope(10, {});
  std::vector<LearnerEntry> entries(learner_table().begin(), learner_table().end());
  std::ranges::copy(membership_learner_table(), std::back_inserter(entries));
  for (int seed = 0; seed < 5; ++seed) {
    for (const LearnerEntry& entry : entries) {
      if (entry.name == "auto") continue;  // it is another of them
      for (const char* stream : {"noise", "biased", "alternating", "adaptive", "quadratic"}) {
        play("l2 ball", ball, entry.name, stream, seed, 100000);
        play("l1 ball", polytope, entry.name, stream, seed, 100000);
      }
    }
  }
  revisit("l2", ball);
  revisit("l1", polytope);
  for (const Index size : {10, 20, 40, 80, 160}) {
    const L1Ball cross(size, {});
    const LinfBall cube(size, {});
    play("l1 ball, in play", cross, "curved", "noise", 0, 1000);
    play("cube, in play", cube, "curved", "noise", 0, 1000);
    cold_calls("l1 ball, from cold", cross);
    cold_calls("cube, from cold", cube);
  }
}

}  // namespace

int main() try { run_all(); } catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
