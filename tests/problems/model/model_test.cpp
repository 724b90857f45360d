#include "tests/support/fixtures.hpp"

TEST_CASE("A saved model opens with every bit", "[model]") {
  Random random(1);
  const Dataset data = random_dataset(100, 6, 0.8, 2, random);
  const LinearModel model = fit(data, {.set = {.name = "lp", .radius = 2, .p = 1.5}}).model;
  const ScratchFile file("");
  save_model(model, file.path());
  const LinearModel opened = load_model(file.path());
  CHECK(opened.coef == model.coef);
  CHECK(opened.intercept == model.intercept);
  CHECK(opened.classes == std::vector{0.0, 1.0});
  CHECK(opened.gap.value() == model.gap.value());
  CHECK(opened.problem.loss.name == "logistic");
  CHECK(opened.problem.set.p == 1.5);
}

TEST_CASE("Predictions use the user's labels, on narrower and wider data", "[model]") {
  LinearModel model;
  model.features = 2;
  model.classes = {3, 8};
  model.coef.push_back({.index = {0, 1}, .value = {1, -2}});
  model.intercept = {0.5};
  CHECK(predict(model, stored(Table{{1}, {-1}})) == Vector{{8.0, 3.0}});
  CHECK(decision_scores(model, stored(Table{{1, 1, 9}})) == Vector::Constant(1, -0.5));
  Table wide = Table::Zero(1, 1000);
  wide(0, 1) = wide(0, 999) = 2;
  CHECK(decision_scores(model, stored(wide)) == Vector::Constant(1, -3.5));
}

TEST_CASE("Labels that do not suit the loss are refused", "[model]") {
  const RowMatrix x = stored(Table{{1}, {2}, {3}});
  CHECK_THROWS_WITH(LinearErm({x, Vector::Ones(3)}, LogisticLoss{}), says("two classes"));
  CHECK_THROWS_WITH(LinearErm({x, Vector{{1.0, 2.0, 3.0}}}, LogisticLoss{}), says("1, 2 and 3"));
  CHECK_THROWS_WITH(LinearErm({x, Vector::Ones(2)}, SquaredLoss{}), says("2 entries, expected 3"));
}
