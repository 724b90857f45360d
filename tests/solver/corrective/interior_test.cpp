#include <numeric>

#include "solver/corrective/interior/interior_stage.hpp"
#include "solver/interior/inner_projection.hpp"
#include "tests/support/plain_risk.hpp"

namespace {

/// The interior stage alone.
Summary solve_from_inside(const LinearErm& risk, const FeasibleSet& set, const Penalty& penalty) {
  const Options options{.tolerance = 1e-7};
  Run run(risk, set, options, penalty);
  REQUIRE(std::isfinite(InteriorStage::expected_work(run)));
  InteriorStage stage(run);
  run.drive("interior", stage);
  return run.finish();
}

}  // namespace

// Newton's stage shares no step with it, and each one's bound must lie below the other's value.
TEST_CASE("The interior stage alone solves tall and wide problems on each set that it takes",
          "[corrective]") {
  const auto [rows, features] =
      GENERATE(std::pair<Index, Index>{40, 8}, std::pair<Index, Index>{12, 24});
  const std::vector<LinearConstraint> cuts{{{0, 1, 2}, {1, 1, 1}, 0.05, 0.05},
                                           {{1, 3}, {1, -2}, -0.01, 0.02}};
  const std::vector<std::pair<SetSpec, Penalty>> cases{
      {{.name = "l1", .radius = 0.7}, {}},
      {{.name = "l1", .upper = {0.3}, .subject_to = cuts}, {.ridge = 0.01, .norm = 0.02}},
      {{.name = "l2", .radius = 0.5, .subject_to = cuts}, {}},
      {{.name = "simplex", .radius = 1, .upper = {0.4}}, {}},
      {{.name = "none", .lower = {0}}, {.ridge = 0.1}},
      {{.name = "k-sparse", .k = 3}, {.norm = 0.1}},
      {{.name = "group", .radius = 0.6, .groups = {{0, 2, 4}, {1, 5}}}, {}},
      {{.name = "total-variation", .radius = 0.5, .lower = {-0.2}, .upper = {0.2}}, {}},
      {{.name = "monotone", .lower = {-0.3}, .upper = {0.3}, .subject_to = {cuts[0]}}, {}}};
  Random random(6);
  for (const char* name : {"hinge", "quantile", "logistic", "multinomial"}) {
    const LossEntry& entry = loss_entry({name});
    Dataset data = dataset_for(entry, rows, features, 0.7, random);
    data.weights = Vector::LinSpaced(rows, 0, 3);
    const LinearErm risk(data, entry.make({}));
    for (const auto& [spec, penalty] : cases) {
      CAPTURE(name, spec.name, rows);
      const auto set = make_set(spec, {features, risk.outputs()});
      const Summary ours = solve_from_inside(risk, *set, penalty);
      const Summary newton = solve_penalised(risk, *set, penalty, {.tolerance = 1e-8});
      CHECK(ours.status == Status::converged);
      CHECK(*ours.objective - *ours.gap <= *newton.objective);
      CHECK(*newton.objective - *newton.gap <= *ours.objective);
      if (penalty.norm == 0) CHECK(set->distance_outside(ours.point).value() <= 1e-12);
    }
  }
}

TEST_CASE("The interior stage leaves the lasso's zeros exact", "[corrective]") {
  // On orthogonal columns the lasso shrinks each label by n × the penalty.
  Dataset data{.features = stored(Table::Identity(4, 4)), .labels = Vector{{3, -0.5, 0.9, -2}}};
  const LinearErm risk(data, SquaredLoss{}, {.intercept = false});
  const Vector weights = solve_from_inside(risk, L1Ball(4, {.radius = 1}), {.norm = 0.25}).point;
  CHECK(weights[1] == 0);
  CHECK(weights[2] == 0);
  CHECK_THAT(weights[0], near(2, 1e-3));
  CHECK_THAT(weights[3], near(-1, 1e-3));
}

TEST_CASE("The projection from inside finds a planted nearest point, or none", "[corrective]") {
  constexpr Index kSize = 20;
  Random random(7);
  const Vector nearest = gaussian(kSize, random);
  Vector point = nearest;
  ConstraintRows rows(kSize);
  LinearConstraint row{std::vector<Index>(kSize), std::vector<double>(kSize)};
  std::iota(row.index.begin(), row.index.end(), 0);
  for (int i = 0; i < 250; ++i) {
    const Vector normal = gaussian(kSize, random);
    std::ranges::copy(normal, row.value.begin());
    row.upper = normal.dot(nearest) + (i < 12 ? 0 : uniform(random, 0.1, 1));
    if (i < 12) point += uniform(random, 0.1, 1) * normal;
    rows.add(row);
  }
  const SimplePart open = SimplePart::open(kSize);
  const auto project = [&] {
    return project_from_inside(open, rows, Vector::Ones(kSize), point, [] { return false; });
  };
  REQUIRE(suits_inner_projection(open, rows));
  CHECK((project().value() - nearest).norm() <= 1e-5);
  row.lower = row.upper + 1;
  row.upper = kUnbounded;
  rows.add(row);
  CHECK(!project());
}
