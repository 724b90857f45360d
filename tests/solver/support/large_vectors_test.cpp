#include "solver/support/large_vectors.hpp"

#include "tests/support/fixtures.hpp"

TEST_CASE("Releasing a vector's pages loses no entry, and spares its neighbours", "[support]") {
  const Index size = GENERATE(100, (1 << 18) + 3);
  const Vector before = Vector::Ones(size);
  Vector vector = Vector::Zero(size);
  const Vector after = Vector::Ones(size);
  release_if_zero(vector);
  CHECK(vector == Vector::Zero(size));
  vector[size / 2] = 1e-310;
  release_if_zero(vector);
  CHECK(vector.sum() == 1e-310);
  release_large(vector);
  CHECK(vector.size() == (size == 100 ? size : 0));
  CHECK(before.minCoeff() == 1);
  CHECK(after.minCoeff() == 1);
}
