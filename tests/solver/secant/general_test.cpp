#include "tests/support/set_cases.hpp"

namespace {

/// ⟨pull, x − optimum⟩ + a convex function of A(x − optimum) that is least at 0. The optimum is the
/// oracle's answer to the pull, so the least value is 0.
class PlantedSum final : public FiniteSum {
 public:
  PlantedSum(const FeasibleSet& set, bool kinks, Random& random)
      : FiniteSum(1, set.dimension()),
        kinks_(kinks),
        matrix_(random_table(set.dimension() + 3, set.dimension(), 1, random)),
        pull_(gaussian(set.dimension(), random)),
        optimum_(set.minimize(pull_)) {}

  double add_gradients(const Vector& point, Rows /*rows*/, Vector& gradient) const override {
    const Vector z = matrix_ * (point - optimum_);
    gradient += pull_ + matrix_.transpose() * (kinks_ ? Vector(z.cwiseSign()) : z);
    return pull_.dot(point - optimum_) + (kinks_ ? z.lpNorm<1>() : z.squaredNorm() / 2);
  }

 private:
  bool kinks_;
  Table matrix_;
  Vector pull_;
  Vector optimum_;
};

}  // namespace

TEST_CASE("A general sum is proved on every set, by name and by oracle, kinks or none",
          "[secant]") {
  const bool kinks = GENERATE(false, true);
  for (const SetCase& c : all_set_cases()) {
    Random random(1);
    const PlantedSum sum(*c.set, kinks, random);
    const OracleSet bare(c.set->dimension(), [&](const Vector& g) { return c.set->minimize(g); });
    for (const FeasibleSet* set : {c.set.get(), static_cast<const FeasibleSet*>(&bare)}) {
      CAPTURE(c.name, kinks, set == &bare);
      const Summary summary =
          solve(sum, *set, {.tolerance = 0, .absolute_tolerance = kinks ? 1e-3 : 1e-7});
      CHECK(summary.status == Status::converged);
      CHECK(summary.objective <= summary.gap.value_or(-1) + 1e-13);
      CHECK(c.violation(summary.point) <= 1e-11);
    }
  }
}

TEST_CASE("Entropy over an oracle's simplex gives the softmax, by either stage", "[secant]") {
  class Entropy final : public FiniteSum {
   public:
    explicit Entropy(Vector costs) : FiniteSum(1, costs.size()), costs_(std::move(costs)) {}

    double add_gradients(const Vector& point, Rows /*rows*/, Vector& gradient) const override {
      const Vector slopes = costs_.array() + point.array().log();
      gradient.array() += slopes.array() + 1;
      return slopes.dot(point);
    }

   private:
    Vector costs_;
  };
  constexpr Index kSize = 12;
  const Vector costs = Vector::LinSpaced(kSize, 0, 20);
  const double optimum = -std::log((-costs).array().exp().sum());
  const OracleSet simplex(kSize, [](const Vector& g) -> Vector {
    return Vector::Unit(kSize, std::ranges::min_element(g) - g.begin());
  });
  const Vector start = Vector::Constant(kSize, 1.0 / kSize);
  const auto error_with = [&](Solver solver, const char* learner, double accuracy) {
    const Summary summary = solve(Entropy(costs), simplex,
                                  {.solver = solver,
                                   .tolerance = 0,
                                   .absolute_tolerance = accuracy,
                                   .learner = learner,
                                   .start = start});
    CHECK(*summary.objective - *summary.gap <= optimum + 1e-14);
    return std::abs(*summary.objective - optimum);
  };
  CHECK(error_with(Solver::automatic, "auto", 1e-8) <= 1e-8);
  CHECK(error_with(Solver::online, "hedged", 1e-2) <= 1e-2);
  // The usual learner plays on the boundary, so nearly all its gradients are taken further in.
  CHECK(error_with(Solver::online, "auto", 1e-2) <=
        (costs.mean() - std::log(kSize) - optimum) / 10);
}
