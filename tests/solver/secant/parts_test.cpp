#include "solver/secant/face_solver.hpp"
#include "solver/secant/inset.hpp"
#include "solver/support/matrices/bases.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/targets.hpp"

namespace {

/// Teaches the model steps on a quadratic, and returns the textbook's BFGS matrix for them.
Matrix teach(SecantModel& model, Index size, int steps, Random& random) {
  const Matrix root = random_table(size, size, 1, random);
  std::vector<std::pair<Vector, Vector>> pairs;
  for (int k = 0; k < steps; ++k) {
    const Vector step = gaussian(size, random);
    const Vector change = root.transpose() * (root * step);
    model.learn(step, change, change);
    pairs.emplace_back(step, change);
  }
  pairs.erase(pairs.begin(), pairs.end() - std::ssize(model.columns()) / 2);
  Matrix matrix = (model.scale() * model.shape().entries).asDiagonal();
  for (const auto& [step, change] : pairs) {
    const Vector image = matrix * step;
    matrix += change * change.transpose() / change.dot(step) -
              image * image.transpose() / image.dot(step);
  }
  return matrix;
}

}  // namespace

TEST_CASE("The compact estimate is BFGS's, with the free coordinates eliminated", "[secant]") {
  const Index free = GENERATE(0, 3);
  const int steps = GENERATE(4, 27);
  Random random(1);
  SecantModel model(30, free, 1);
  const Matrix whole = teach(model, 30 + free, steps, random);
  CHECK(std::ssize(model.columns()) == 2 * std::min<Index>(steps, 20));
  const Vector gradient = gaussian(30 + free, random);
  Vector step(30 + free);
  step.head(30) = gaussian(30, random);
  step.tail(free) = model.free_step(gradient, step.head(30));
  Vector reduced;
  Vector image;
  model.reduce(gradient, reduced);
  model.apply(step.head(30), image);
  const Vector slope = gradient + whole * step;
  CHECK((slope.head(30) - reduced - image).norm() < 1e-10 * slope.norm());
  CHECK(slope.tail(free).norm() < 1e-10 * slope.norm());
}

TEST_CASE("A sum over coordinates gets each one's own curvature", "[secant]") {
  const Vector curvatures{{1e-3, 1, 50, 1e4}};
  const Vector step{{1, -2, 0.5, 1e-3}};
  SecantModel model(4, 0, 1);
  model.learn(step, curvatures.cwiseProduct(step), Vector::Ones(4));
  CHECK(model.diagonal().cwiseQuotient(curvatures).isApproxToConstant(1, 1e-12));
  model.learn(Vector::Unit(4, 0), Vector::Ones(4), Vector::Ones(4));
  CHECK(!model.is_separable());
}

TEST_CASE("Stored atoms keep their entries, in little room", "[secant]") {
  Random random(2);
  Matrix atoms = Matrix::Zero(200, 4);
  atoms.col(0) = gaussian(200, random);
  atoms.col(1).head(7).setConstant(0.25);
  atoms.col(2).tail(3) = Vector{{-1, 2, 3}};
  atoms.col(3).setConstant(-2).tail(50).setConstant(3);
  AtomStore store;
  for (const auto& column : atoms.colwise()) store.push(StoredAtom(Vector(column)));
  CHECK(store.work() == 200 + 7 + 3 + 2);
  const Vector direction = gaussian(200, random);
  const Vector weights{{0.1, 0.2, 0.3, 0.4}};
  Vector values;
  store.score(direction, values);
  CHECK((values - atoms.transpose() * direction).norm() < 1e-12);
  store.add_up(weights, values);
  CHECK((values - atoms * weights).norm() < 1e-13);
}

// There are more atoms than can be independent, so some have to take others' places.
TEST_CASE("The weights of a face level its atoms' scores", "[secant]") {
  Random random(GENERATE(1, 2));
  SecantModel model(12, 0, 1);
  const Matrix hessian = teach(model, 12, 5, random);
  const Vector linear = gaussian(12, random);
  Mixture mixture;
  mixture.add(StoredAtom(mixture.point = gaussian(12, random)), 1);
  FaceSolver face(model, mixture);
  const auto slope = [&] { return Vector(linear + hessian * mixture.point); };
  face.follow(slope(), false);
  for (int k = 0; k < 30 && slope().norm() > 1e-6; ++k) {
    const Vector atom = -3 * slope().cwiseSign();
    face.add(StoredAtom(atom), slope().dot(mixture.point - atom));
    face.minimise();
    mixture.mix();
    Vector scores;
    mixture.atoms.score(slope(), scores);
    CHECK(scores.maxCoeff() - scores.minCoeff() < 1e-8);
    CHECK(mixture.weights.minCoeff() >= 0);
    CHECK(mixture.atoms.size() <= 13);
  }
}

TEST_CASE("An inset only narrows, and needs a point that is clear of the centre", "[secant]") {
  const double curvature = GENERATE(1e-9, 1.0, 1e9);
  SecantModel model(2, 0, curvature);
  const Vector centre{{1, 1}};
  const Vector atom{{5, 1}};
  Inset inset(centre);
  CHECK_FALSE(inset.aim(model, centre, atom));
  CHECK_FALSE(inset.narrow(0));
  CHECK_FALSE(inset.aim(model, Vector{{1.1, 1}}, atom));
  REQUIRE(inset.aim(model, Vector{{3, 1}}, atom));

  const double share = inset.share();
  const double gap = inset.gap();
  CHECK_FALSE(inset.narrow(2 * gap));
  CHECK(inset.narrow(gap / 4));
  CHECK(inset.under(atom).isApprox(Vector{{5 - share, 1}}));
  CHECK(inset.narrow(-gap));  // as rounding or an inexact oracle may give
  CHECK(inset.under(atom) == atom);
}

TEST_CASE("Thin products and bases are those of the textbook", "[secant]") {
  Random random(3);
  const Index rows = GENERATE(5, 24, 61);
  const Matrix left = random_table(rows, 11, 1, random);
  const Matrix right = random_table(11, GENERATE(3, 19), 1, random);
  const Matrix expected = left.lazyProduct(right);
  for_each_target([&] { CHECK((product(left, right) - expected).norm() < 1e-12); });
  const Matrix basis = extend_basis(Matrix(rows, 0), expected);
  CHECK(basis.cols() == std::min({rows, right.cols(), Index{11}}));
  CHECK(product(basis.transpose(), basis).isIdentity(1e-13));
  CHECK((product(basis, product(basis.transpose(), expected)) - expected).norm() < 1e-12);
}

TEST_CASE("A semidefinite matrix's range is found, unless its rank is too high", "[secant]") {
  Random random(3);
  Matrix root = random_table(40, 6, 1, random);
  root.row(0).setZero();
  root.row(1) = root.row(2);
  root.col(5) *= 1e-4;
  const Matrix matrix = 1e-20 * root * root.transpose();
  const Matrix range = semidefinite_range(matrix, 6).value_or(Matrix(40, 0));
  REQUIRE(range.cols() == 6);
  CHECK((range.transpose() * range).isIdentity(1e-14));
  CHECK((range * (range.transpose() * matrix)).isApprox(matrix, 1e-13));
  CHECK_FALSE(semidefinite_range(matrix, 5).has_value());
}
