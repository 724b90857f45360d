#include "tests/support/set_cases.hpp"

TEST_CASE("The checkers pass what is right", "[run]") {
  for (const SetCase& c : all_set_cases()) {
    CAPTURE(c.name);
    CHECK(check_oracle(*c.set, [&](const Vector& point) {
            return c.violation(point) < 1e-9;
          }).passed);
  }
  Random random(1);
  for (const LossEntry& entry : loss_table()) {
    CAPTURE(entry.name);
    const LinearErm risk(dataset_for(entry, 30, 4, 1, random), entry.make({}));
    CHECK(check_gradient(risk, gaussian(risk.point_size(), random)).passed);
  }
  const auto kinked = [](const Vector& x) { return x.lpNorm<1>(); };
  CHECK(check_gradient(kinked, Vector{{0.3, 1.0}}, Vector{{0.0, 2.0}}).passed);
}

TEST_CASE("The checkers name what is wrong", "[run]") {
  const Vector point{{1.0, 2.0, 3.0}};
  const auto square = [](const Vector& x) { return x.squaredNorm(); };
  CHECK_THAT(check_gradient(square, Vector{{2.0, 4.01, 6.0}}, point).fault, says("coordinate 1"));
  CHECK_FALSE(
      check_gradient([&](const Vector& x) { return -square(x); }, -2 * point, point).passed);

  const auto fault = [](const OracleSet::Oracle& oracle) {
    return check_oracle(OracleSet(3, oracle)).fault;
  };
  CHECK_THAT(fault([](const Vector& d) { return Vector(d.normalized()); }), says("must minimise"));
  CHECK_THAT(fault([](const Vector& d) { return Vector(-d.cwiseSqrt()); }),
             says("for a direction"));
  CHECK_THAT(fault([](const Vector& d) { return Vector(-d / std::max(d.lpNorm<1>(), 1e-99)); }),
             says("must minimise"));
  CHECK_FALSE(check_oracle(L2Ball(3, 2), [](const Vector& x) { return x.norm() <= 1; }).passed);
}
