#include "solver/support/matrices/lanczos.hpp"

#include "tests/support/fixtures.hpp"

TEST_CASE("Lanczos bounds enclose the top eigenvalue at every step, and close in", "[support]") {
  Random random(1);
  Vector values = Vector::LinSpaced(5000, 0, 1);
  values[17] = GENERATE(1.0, 1.00001, 1.01, 3.0);
  Lanczos lanczos([&](const Vector& in, Vector& out) { out = values.cwiseProduct(in); },
                  gaussian(5000, random), false);
  while (lanczos.steps() < 300 && lanczos.step()) {
    CHECK(lanczos.lower_bound() <= values[17] * (1 + 1e-12));
    CHECK(lanczos.upper_bound(1e-11) >= values[17]);
  }
  CHECK(lanczos.upper_bound(1e-11) <= 1.01 * values[17]);
}
