#include <Eigen/SparseCore>
#include <future>

#include "tests/support/fixtures.hpp"

namespace {

template <class Number>
bool reads_from(const RowMatrix& view, const Number* data) {
  const auto* values = std::get_if<const Number*>(&view.storage().values);
  return values != nullptr && *values == data;
}

double sparse_optimum(const RowMatrix& x, const Vector& labels) {
  const Summary summary = fit({x, labels}, {.set = {"l1", 0.3}}, {.tolerance = 1e-11}).summary;
  CHECK(summary.status == Status::converged);
  return *summary.objective;
}

}  // namespace

TEST_CASE("Eigen's matrices go in whole, and without a copy where they can", "[data]") {
  Random random(1);
  const Eigen::MatrixXf floats = random_table(700, 80, 0.3, random).cast<float>();
  const Table by_rows = floats.cast<double>();
  const Eigen::MatrixXd by_columns = by_rows;
  Eigen::MatrixXd wider = Eigen::MatrixXd::Ones(703, 90);
  wider.block(1, 2, 700, 80) = by_rows;
  const Eigen::SparseMatrix<double, Eigen::RowMajor> csr = by_rows.sparseView();
  const Eigen::SparseMatrix<float> csc = floats.sparseView();
  Eigen::SparseMatrix<double, Eigen::RowMajor> loose = csr;
  loose.reserve(Eigen::VectorXi::Constant(700, 2));
  CHECK(reads_from(view_rows(floats), floats.data()));
  CHECK(reads_from(view_rows(by_rows), by_rows.data()));
  CHECK(reads_from(view_rows(by_columns), by_columns.data()));
  CHECK(reads_from(view_rows(csr), csr.valuePtr()));

  const Vector labels = by_rows.leftCols(9).rowwise().sum() + gaussian(700, random);
  const double expected = sparse_optimum(stored(by_rows), labels);
  for (const RowMatrix& x :
       {view_rows(floats), view_rows(by_rows), view_rows(by_columns),
        view_rows(wider.block(1, 2, 700, 80)), view_rows(1.0 * by_rows), view_rows(Table(by_rows)),
        view_rows(csr), view_rows(csc), view_rows(loose),
        view_rows(Eigen::SparseMatrix<double, Eigen::RowMajor>(csr))}) {
    CHECK(unpacked(x) == by_rows);
    CHECK_THAT(sparse_optimum(x, labels), near(expected, 1e-10));
  }
}

TEST_CASE("Sparse arrays may be unsorted and repeated, but not broken", "[data]") {
  std::array values{1.0, 2.0, 4.0, 8.0};
  std::array indices{2, 0, 2, 1};
  std::array offsets{0, 3, 4};
  const SparseView view{values.data(), indices.data(), offsets.data(), 4, 2, 3};
  CHECK(unpacked(view_rows(view)) == Table{{2, 0, 5}, {0, 8, 0}});
  values[3] = std::nan("");
  CHECK_THROWS_WITH(view_rows(view), says("row 1, column 1"));
  indices[1] = -1;
  CHECK_THROWS_WITH(view_rows(view), says("outside 0 to 2"));
  offsets[2] = 5;
  CHECK_THROWS_WITH(view_rows(view), says("offsets"));
}

TEST_CASE("Solves from several threads share data, an objective and a set", "[data]") {
  Random random(2);
  Dataset data = random_dataset(4000, 30, 0.5, 3, random);
  data.weights = gaussian(4000, random).cwiseAbs();
  const LinearErm risk(data, MultinomialLoss{});
  const NuclearBall ball(30, 3, 1);
  const Vector alone = solve(risk, ball).point;
  std::array<std::future<Summary>, 4> solves;
  for (auto& one : solves) one = std::async(std::launch::async, [&] { return solve(risk, ball); });
  for (auto& one : solves) CHECK(one.get().point == alone);
}
