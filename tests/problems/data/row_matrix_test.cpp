#include <hwy/targets.h>

#include "solver/support/simd.hpp"
#include "tests/support/fixtures.hpp"

namespace {

/// Runs the check once in each instruction set that is both compiled and present.
template <class Check>
void for_each_target(const Check& check) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    CAPTURE(hwy::TargetName(target));
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace

TEST_CASE("Every storage and instruction set multiplies as Eigen does", "[data]") {
  using Case = std::tuple<Index, double, int, std::string>;
  const auto [columns, density, rounding, layout] =
      GENERATE(Case{19, 1, 0, "dense, double values"}, Case{3, 1, 1, "dense, float values"},
               Case{50, 0.2, 0, "sparse, 16-bit indices, double values"},
               Case{50, 0.9, 2, "sparse, 16-bit indices, all values 1"},
               Case{65537, 0.001, 1, "sparse, 32-bit indices, float values"});
  Random random(1);
  Table table = random_table(23, columns, density, random);
  if (rounding == 1) table = table.cast<float>().cast<double>();
  if (rounding == 2) table = (table.array() != 0).cast<double>();
  table(0, columns - 1) = 1;
  const RowMatrix matrix = stored(table);
  CHECK(matrix.layout() == layout);
  CHECK(unpacked(matrix) == table);

  const std::vector<Index> list{22, 0, 5, 7, 8, 9, 1, 2, 14, 13, 20};
  const Table picked = table(list, Eigen::indexing::all);
  const std::vector<Index> kept{0, 2, columns - 1};
  const auto part = matrix.select(std::span(kept).first(columns > 3 ? 3 : 2), 2);
  CHECK(unpacked(dynamic_cast<const RowMatrix&>(*part)) ==
        table(Eigen::indexing::all, kept).leftCols(part->columns()));
  if (columns < 100) {
    const Vector weights = gaussian(11, random).cwiseAbs();
    const Table expected = picked.transpose() * weights.asDiagonal() * picked;
    for_each_target([&] {
      Table gram = Table::Zero(matrix.gram_stride(), matrix.gram_stride());
      matrix.add_gram(Rows::list(list.data(), 11), weights.data(), gram.data());
      const Table error = gram.topLeftCorner(expected.rows(), expected.cols()) - expected;
      CHECK(Table(error.triangularView<Eigen::Upper>()).norm() < 1e-12);
      Vector squares = Vector::Zero(expected.rows());
      matrix.add_squares(Rows::list(list.data(), 11), weights.data(), 1, squares.data());
      CHECK((squares - expected.diagonal()).norm() < 1e-12);
    });
  }
  for (const Index outputs : {1, 6}) {
    const Table weights = random_table(columns, outputs, 1, random);
    const Table factors = random_table(11, outputs, 1, random);
    for_each_target([&] {
      Table scores(11, outputs);
      matrix.multiply(Rows::list(list.data(), 11), weights.data(), outputs, scores.data());
      CHECK((scores - picked * weights).norm() < 1e-12);
      Table sum = weights;
      matrix.add_rows(Rows::list(list.data(), 11), factors.data(), outputs, sum.data());
      CHECK((sum - weights - picked.transpose() * factors).norm() < 1e-12);
    });
  }
}

TEST_CASE("Array operations match the standard library at every length", "[data]") {
  for_each_target([] {
    Random random(2);
    for (Index size = 1; size < 40; ++size) {
      Vector x = gaussian(size, random);
      const Vector y = gaussian(size, random);
      CHECK_THAT(simd::dot(x.data(), y.data(), size), near(x.dot(y), 1e-13));
      CHECK(simd::max_abs(x.data(), size) == x.cwiseAbs().maxCoeff());
      Vector out(size);
      simd::exp(x.data(), out.data(), size);
      CHECK(out.isApprox(x.unaryExpr([](double v) { return std::exp(v); }), 1e-15));
      const double loss =
          LogisticLoss().evaluate({Vector::Ones(size).eval().data(), size}, x.data(), out.data());
      CHECK_THAT(loss, near((-x.array()).exp().log1p().sum(), 1e-13));
      x[size / 2] = NAN;
      CHECK(std::isnan(simd::max_abs(x.data(), size)));
    }
  });
}

TEST_CASE("A copy by columns holds every non-zero, by ascending row", "[data]") {
  Random random(9);
  Table table = random_table(40, 7, GENERATE(0.1, 0.9), random);
  table.col(2).setZero();
  const bool ones = GENERATE(false, true);
  if (ones) table = table.cwiseAbs().cwiseSign();
  const DesignColumns copy = stored(table).copy_by_columns().value();
  CHECK(copy.values.empty() == ones);
  CHECK(std::ssize(copy.rows) == (table.array() != 0).count());
  Table rebuilt = Table::Zero(40, 7);
  for (Index j = 0; j < 7; ++j) {
    CHECK(std::is_sorted(copy.rows.begin() + copy.offsets[j],
                         copy.rows.begin() + copy.offsets[j + 1]));
    for (auto e = copy.offsets[j]; e < copy.offsets[j + 1]; ++e)
      rebuilt(copy.rows[e], j) = ones ? 1 : copy.values[e];
  }
  CHECK(rebuilt == table);
}
