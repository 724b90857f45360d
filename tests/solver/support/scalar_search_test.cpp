#include "solver/support/scalar_search.hpp"

#include "tests/support/fixtures.hpp"

TEST_CASE("A scalar search finds its root whatever the guesses are", "[support]") {
  const double root = GENERATE(1e-30, 0.3, 7.0, 1e30);
  const double guess = GENERATE(std::nan(""), -1.0, 5.0, HUGE_VAL);
  const bool geometric = GENERATE(false, true);
  ScalarSearch search({.most_tries = 200, .growth = 8, .shrinkage = 8, .geometric = geometric}, 1);
  do {
    search.narrow(search.point() < root);
    CHECK((search.low() < root && root <= search.high()));
  } while (search.advance(guess));
  CHECK(search.tries() < 100);
  CHECK_THAT(search.point(), near(root, 1e-15 * root));
}

TEST_CASE("A scalar search takes good guesses, and keeps to its tries", "[support]") {
  // Newton's method on x² − 2 from 2 has 16 digits after five steps.
  ScalarSearch newton({.high = 2, .most_tries = 5}, 2);
  for (double x = 2; newton.narrow(x * x < 2), newton.advance(x / 2 + 1 / x);) x = newton.point();
  CHECK(newton.tries() == 5);
  CHECK_THAT(newton.point(), near(std::sqrt(2.0), 4e-16));
}
