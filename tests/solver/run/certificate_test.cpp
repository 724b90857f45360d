#include "tests/support/plain_risk.hpp"
#include "tests/support/set_cases.hpp"

namespace {

/// The unit ℓ1 ball in 3 dimensions, which claims to be another set.
class Misdescribed final : public FeasibleSet {
 public:
  Misdescribed(Structure claim, bool tells_distance)
      : FeasibleSet(3), claim_(std::move(claim)), tells_distance_(tells_distance) {}

  Structure structure() const override { return claim_; }
  std::optional<double> distance_outside(const Vector& point) const override {
    return tells_distance_ ? std::optional(std::max(point.lpNorm<1>() - 1, 0.0)) : std::nullopt;
  }

 private:
  void find_atom(const Vector& direction, Atom& atom) const override {
    L1Ball(3, {}).minimize(direction, atom);
  }

  Structure claim_;
  bool tells_distance_;
};

/// A sum of one term, from a function that returns the value and sets the gradient.
class OneTerm final : public FiniteSum {
 public:
  using Function = std::function<double(const Vector& point, Vector& gradient)>;
  OneTerm(Index dimension, Function function)
      : FiniteSum(1, dimension), function_(std::move(function)) {}

  double add_gradients(const Vector& point, Rows /*rows*/, Vector& gradient) const override {
    Vector own;
    const double value = function_(point, own);
    gradient += own;
    return value;
  }

 private:
  Function function_;
};

LinearErm distance_to(const Vector& target) {
  return {{stored(Table::Identity(target.size(), target.size())), target},
          SquaredLoss{},
          {.intercept = false}};
}

}  // namespace

TEST_CASE("A wrong structure ends in an error, and the check finds it", "[run]") {
  const bool tells_distance = GENERATE(false, true);
  for (const Structure& claim :
       {Structure(BudgetStructure{.budget = 2}), Structure(BudgetStructure{.budget = 1.001}),
        Structure(SmoothBallStructure{})}) {
    const Misdescribed set(claim, tells_distance);
    CHECK_THROWS_AS(solve(distance_to(Vector{{3, 2.5, -2}}), set), std::domain_error);
    CHECK_THAT(check_oracle(set).fault, says("structure() allows"));
  }
  // No bound is crossed here: the optimum of the larger set has no gradient, and a value of 0.
  CHECK_THROWS_WITH(solve(distance_to(Vector{{0.34, 0.34, 0.34}}),
                          Misdescribed(BudgetStructure{.budget = 2}, tells_distance)),
                    says("outside the set"));
  CHECK_THAT(check_oracle(Misdescribed(BudgetStructure{.budget = 0.5}, tells_distance)).fault,
             says("outside what structure() describes"));
  const Misdescribed right(BudgetStructure{.budget = 1}, tells_distance);
  CHECK(check_oracle(right).passed);
  CHECK(solve(distance_to(Vector{{3, 2.5, -2}}), right).status == Status::converged);
}

TEST_CASE("The check finds a centre or an atom outside the set", "[run]") {
  const auto oracle = [](const Vector& direction) { return L2Ball(2, 1).minimize(direction); };
  CHECK_THAT(check_oracle(OracleSet(2, oracle, {.centre = Vector{{2, 0}}})).fault, says("centre"));
  const auto smaller = [](const Vector& point) { return std::max(point.norm() - 0.9, 0.0); };
  CHECK_THAT(check_oracle(OracleSet(2, oracle, {}, smaller)).fault, says("0.1 outside the set"));
}

TEST_CASE("Every set tells its inside from its outside", "[run]") {
  for (const SetCase& c : all_set_cases()) {
    CAPTURE(c.name);
    Random random(1);
    if (!c.set->distance_outside(c.sample(random))) {
      CHECK_THAT(c.name, says("hull") || says("bare"));
      continue;
    }
    for (int k = 0; k < 50; ++k) {
      const Vector direction = gaussian(9, random).normalized();
      CHECK(c.set->distance_outside((c.sample(random) + c.sample(random)) / 2).value() <= 1e-12);
      // This is exactly 0.01 from the set.
      const double distance =
          c.set->distance_outside(c.set->minimize(-direction) + 0.01 * direction).value();
      CHECK(distance > 5e-4);
      CHECK(distance < 0.2);
    }
  }
}

TEST_CASE("A lower bound above the objective is an error, unless it is noise", "[run]") {
  const Vector target{{0.3, -0.2}};
  const OneTerm concave(2, [&](const Vector& x, Vector& gradient) {
    gradient = target - x;
    return -(x - target).squaredNorm() / 2;
  });
  CHECK_THROWS_WITH(solve(concave, L2Ball(2, 1)), says("no gap is proved"));

  const auto value = [&](const Vector& x) { return 1 + (x - target).array().pow(4).sum(); };
  const OneTerm single(2, [&](const Vector& x, Vector& gradient) {
    gradient = 4 * (x - target).array().cube();
    return double{static_cast<float>(value(x))};
  });
  const Summary summary = solve(single, L2Ball(2, 1), {.tolerance = 0, .max_epochs = 300});
  CHECK(summary.gap.value() > 0);
  CHECK(summary.gap.value() < 1e-6);
}

TEST_CASE("The default target is a share of the gain, and a given tolerance of the null objective",
          "[run]") {
  const Vector target{{1, 2}};
  for (const double constant : {0.0, -3.0, 1e7}) {
    const OneTerm objective(2, [&](const Vector& x, Vector& gradient) {
      gradient = x - target;
      return x.squaredNorm() / 2 - target.dot(x) + constant;
    });
    const Summary summary = solve(objective, L2Ball(2, 1));
    CHECK(summary.status == Status::converged);
    CHECK_THAT(summary.target_gap.value(), near(1e-4 * (std::sqrt(5.0) - 0.5), 1e-7));
    CHECK((summary.point - target.normalized()).norm() < 0.02);
    const Summary given = solve(objective, L2Ball(2, 1), {.tolerance = 1e-4, .max_epochs = 50});
    CHECK(given.target_gap.value() == 1e-4 * std::abs(constant));
  }
}

TEST_CASE("A solve starts at the point nearest 0, and at the centre if the objective needs it",
          "[run]") {
  const OneTerm flat(9, [](const Vector& x, Vector& gradient) {
    gradient = 0 * x;
    return 1.0;
  });
  for (const SetCase& c : all_set_cases()) {
    CAPTURE(c.name);
    const OracleSet bare(9, [&](const Vector& direction) { return c.set->minimize(direction); });
    for (const FeasibleSet* set : {c.set.get(), static_cast<const FeasibleSet*>(&bare)}) {
      // The nearest point is the one with no atom on the origin's side.
      const Vector start = solve(flat, *set).point;
      CHECK(c.violation(start) <= 1e-12);
      CHECK(start.dot(start - c.set->minimize(start)) <= (set == &bare ? 1e-3 : 1e-12));
    }
  }
  const OneTerm entropy(2, [](const Vector& x, Vector& gradient) {
    gradient = x.array().log() + 1;
    return (x.array() * x.array().log()).sum();
  });
  const Summary summary = solve(entropy, Box(Vector::Zero(2), Vector::Ones(2)));
  CHECK(summary.status == Status::converged);
  CHECK_THAT(summary.objective.value(), near(-2 / std::exp(1.0), 1e-5));
}

TEST_CASE("A risk of timestamps is solved as that of their offsets, in the caller's units",
          "[run]") {
  Random random(2);
  Table x = (1000 * random_table(60, 3, 1, random)).array().round();
  const Vector labels = x.rowwise().sum() / 1000 + gaussian(60, random);
  const Summary plain =
      solve(LinearErm({stored(x), labels}, SquaredLoss{}), L2Ball(3, 1), {.tolerance = 1e-12});
  x.col(1).array() += 1.7e12;
  const Dataset data{stored(x), labels};
  const LinearErm risk(data, SquaredLoss{});
  Vector saved;
  const Summary summary = solve(risk, L2Ball(3, 1),
                                {.tolerance = 1e-9,
                                 .on_checkpoint = [&](const Summary& state) { saved = state.free; },
                                 .checkpoint_seconds = 0});
  CHECK(summary.status == Status::converged);
  CHECK((summary.point - plain.point).norm() < 1e-7);
  CHECK_THAT(plain_risk("squared", data, summary.point, summary.free),
             near(plain.objective.value(), 1e-8));
  CHECK(saved == summary.free);
  Vector start(4);
  start << summary.point, summary.free;
  CHECK(solve(risk, L2Ball(3, 1), {.tolerance = 1e-2, .start = start}).stages.empty());
}

TEST_CASE("The gap covers cancellation between two features", "[run]") {
  // Only the difference of the columns matters, and rounding takes three of its digits.
  Random random(3);
  Table x(40, 2);
  x.col(0) = 1e13 * gaussian(40, random);
  x.col(1) = x.col(0) + gaussian(40, random);
  const Dataset data{stored(x), gaussian(40, random)};
  const Vector weights{{0.7, -0.7}};
  const Summary summary =
      solve(LinearErm(data, AbsoluteLoss{}, {.intercept = false}), Box(weights, weights));
  const double exact = (0.7 * (x.col(0) - x.col(1)) - data.labels).cwiseAbs().mean();
  CHECK_THAT(summary.objective.value(), near(exact, 1e-13));
  CHECK(summary.objective.value() - summary.gap.value() <= exact);
}

TEST_CASE("The quasi-Newton stage saves checkpoints", "[run]") {
  const Quadratic objective(Vector::Ones(9), Vector::LinSpaced(9, 0.01, 1));
  std::vector<double> values;
  const auto save = [&](const Summary& state) { values.push_back(objective.value(state.point)); };
  const Summary summary = solve(
      objective, L2Ball(9, 2), {.tolerance = 1e-9, .on_checkpoint = save, .checkpoint_seconds = 0});
  REQUIRE(values.size() > 3);
  CHECK_THAT(values.back(), near(summary.objective.value(), 1e-12));
}

TEST_CASE("Slopes are balanced against a free feature whatever their sizes", "[run]") {
  const Table free{{2}, {3}, {1}, {-1}, {4}};
  const LinearErm risk({stored(Table::Ones(5, 1)), Vector::Ones(5)}, SquaredLoss{},
                       {.free_features = stored(free)});
  for (const double huge : {1.0, 1e10, 1e20, 1e100}) {
    const Vector given{{huge, -12, -13, 9, 11}};
    Vector slopes = given;
    risk.balance(slopes);
    const double size = slopes.lpNorm<1>();
    CHECK(std::abs(slopes.sum()) <= 1e-14 * size);
    CHECK(std::abs(slopes.dot(free.col(0))) <= 1e-14 * size);
    CHECK(size > 1);
    CHECK(slopes.cwiseQuotient(given).minCoeff() >= 0);
    CHECK(slopes.cwiseQuotient(given).maxCoeff() <= 1);
  }
}
