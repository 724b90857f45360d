#include "solver/oracle/active_set_qp.hpp"

#include "solver/support/matrices/spectral.hpp"
#include "tests/support/fixtures.hpp"

// The conditions of Karush, Kuhn and Tucker prove the weights optimal, so no other solver is
// needed.
TEST_CASE("The active set ends at the optimum, also among dependent atoms", "[oracle]") {
  Random random(GENERATE(range(0, 5)));
  const bool on_simplex = GENERATE(false, true);
  const Index dimension = GENERATE(4, 60);
  constexpr Index kAtoms = 80;
  Matrix atoms = random_table(dimension, kAtoms, 1, random);
  atoms.col(1) = atoms.col(0);
  const Matrix gram = atoms.transpose() * atoms;
  const Vector linear = -atoms.transpose() * gaussian(dimension, random);

  ActiveSetQp qp;
  qp.clear(on_simplex ? static_cast<double>(dimension) : 0);
  const auto add = [&](Index atom, double weight) {
    std::vector<double> products(qp.size() + 1, gram(atom, atom));
    for (Index k = 0; k < qp.size(); ++k) products[k] = gram(qp.id(k), atom);
    qp.add(atom, products.data(), linear[atom], weight);
  };
  for (Index atom = 0; atom < 8; ++atom) add(atom, 1.0 / 8);
  Vector weights;
  Vector reduced;  // the gradient, less the multiplier of the weights' sum
  for (int rounds = 0; rounds < 3 * kAtoms; ++rounds) {
    qp.solve();
    weights.setZero(kAtoms);
    for (Index k = 0; k < qp.size(); ++k) weights[qp.id(k)] += qp.weight(k);
    reduced = gram * weights + linear;
    if (on_simplex) reduced.array() -= reduced.dot(weights);
    Index best = 0;
    if (reduced.minCoeff(&best) > -1e-9) break;
    add(best, 0);
  }
  CHECK(weights.minCoeff() >= 0);
  CHECK(reduced.minCoeff() > -1e-9);
  CHECK(reduced.cwiseProduct(weights).cwiseAbs().maxCoeff() < 1e-9);
  if (on_simplex) CHECK_THAT(weights.sum(), near(1, 1e-14));
}
