#include "solver/quadratic/budget_projection.hpp"
#include "solver/quadratic/conjugate_steps.hpp"
#include "solver/quadratic/ellipsoid_problem.hpp"
#include "solver/quadratic/vertex_solver.hpp"
#include "tests/support/dense_model.hpp"

namespace {

bool never() { return false; }

/// An optimum on the unit ℓ1 ball with a tenth of its entries in use, and a normal there.
PlantedQuadratic on_a_face(const DenseModel& model, Random& random) {
  const Index size = model.hessian.rows();
  PlantedQuadratic planted{model.hessian, Vector::Zero(size), Vector(size)};
  for (Index j = 0; j < size; ++j) {
    planted.normal[j] =
        j % 10 == 0 ? std::copysign(1.0, uniform(random, -1, 1)) : uniform(random, -0.9, 0.9);
    if (j % 10 == 0) planted.optimum[j] = planted.normal[j] * uniform(random, 1, 2);
  }
  planted.optimum /= planted.optimum.lpNorm<1>();
  return planted;
}

}  // namespace

TEST_CASE("Inside the set, conjugate steps gain ten digits in one product a variable",
          "[quadratic]") {
  constexpr Index kSize = 12;
  Random random(1);
  DenseModel model(kSize, GENERATE(1.0, 1e4), random);
  const PlantedQuadratic planted{model.hessian, gaussian(kSize, random), Vector::Zero(kSize)};
  BudgetProjection whole_space({}, kSize);
  const Vector start = Vector::Zero(kSize);
  StepCounts counts;
  Vector answer;
  CHECK(
      take_conjugate_steps({model, start, planted.gradient(start), 1e-10, kSize + 1, never, counts},
                           whole_space, answer));
  // The answer may be the last segment's end, which keeps nine tenths of the gain.
  CHECK(planted.value(answer) <= 0.1 * planted.value(start));
  CHECK(counts.projections > model.products);
}

TEST_CASE("Conjugate steps and the active set find a face, with its exact zeros", "[quadratic]") {
  constexpr Index kSize = 200;
  Random random(GENERATE(1, 2, 3));
  DenseModel model(kSize, GENERATE(1.0, 30.0), random);
  model.shows_matrix = true;
  const PlantedQuadratic planted = on_a_face(model, random);
  BudgetProjection ball({.budget = 1}, kSize);
  const bool warm = GENERATE(false, true);
  const Vector start = Vector::Constant(kSize, warm ? 0.5 / kSize : 0);
  const Vector gradient = planted.gradient(start);
  StepCounts counts;
  // The condition number is about 14, so conjugate gradients gain ten digits in some 45 products.
  const ModelProblem problem{model, start, gradient, 1e-10, 60, never, counts};
  Vector by_steps;
  CHECK(take_conjugate_steps(problem, ball, by_steps));
  REQUIRE(has_axis_vertices(ball.part()));
  Vector by_vertices;
  VertexSolver().solve(problem, ball.part(), warm, by_vertices);
  for (const Vector& answer : {by_steps, by_vertices}) {
    CHECK((answer - planted.optimum).norm() < 1e-7);
    CHECK((answer.array() != 0).count() == kSize / 10);
  }
}

TEST_CASE("Conjugate steps that run out of products say so, and have descended", "[quadratic]") {
  Random random(4);
  DenseModel model(200, 1, random);
  const PlantedQuadratic planted = on_a_face(model, random);
  BudgetProjection ball({.budget = 1}, 200);
  const Vector start = Vector::Zero(200);
  StepCounts counts;
  Vector answer;
  CHECK(!take_conjugate_steps({model, start, planted.gradient(start), 1e-10, 2, never, counts},
                              ball, answer));
  CHECK(model.products == 2);
  CHECK(answer.lpNorm<1>() <= 1 + 1e-14);
  CHECK(planted.value(answer) < planted.value(start));
}

TEST_CASE("The ellipsoid problem finds its multiplier from any guess", "[quadratic]") {
  // On the unit ball, −⟨(3, 4), c⟩ + ‖c‖²/2 is least at (3, 4)/5, where 1 + λ = 5.
  EllipsoidProblem problem(2);
  problem.gradient << -3, -4;
  problem.normal.setZero();
  problem.hessian.setIdentity();
  problem.curvature.setIdentity();
  problem.slack = 0.5;
  double multiplier = GENERATE(0.0, 1e-100, 3.0, 1e100);
  const EllipsoidProblem::Small best = problem.solve(multiplier);
  CHECK_THAT(multiplier, near(4, 1e-10));
  CHECK_THAT(best[0], near(0.6, 1e-10));
  problem.slack = 50;
  CHECK_THAT(problem.solve(multiplier)[1], near(4, 1e-10));
  CHECK(multiplier == 0);
}
