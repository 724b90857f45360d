#include "solver/support/matrices/spectral.hpp"
#include "solver/support/simd.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/targets.hpp"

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

TEST_CASE("Blocked products match Eigen's past every tile's edge", "[data]") {
  Random random(7);
  const Index columns = GENERATE(17, 64, 101);
  const Table table = random_table(131, columns, 1, random);
  const RowMatrix matrix = stored(table);
  const Rows all = Rows::range(0, 131);
  for (const Index outputs : {1, 2, 5, 7, 23}) {
    CAPTURE(columns, outputs);
    const Table weights = random_table(columns, outputs, 1, random);
    const Table factors = random_table(131, outputs, 1, random);
    for_each_target([&] {
      Table scores(131, outputs);
      matrix.multiply(all, weights.data(), outputs, scores.data());
      CHECK((scores - table * weights).norm() < 1e-11);
      matrix.multiply_magnitudes(all, weights.data(), outputs, scores.data());
      CHECK((scores - Table(table.cwiseAbs()) * weights).norm() < 1e-11);
      Table sum = weights;
      matrix.add_rows(all, factors.data(), outputs, sum.data());
      matrix.add_squares(all, factors.data(), outputs, sum.data());
      CHECK((sum - weights - Table(table + table.cwiseAbs2()).transpose() * factors).norm() <
            1e-10);
    });
  }
}

TEST_CASE("Scores come with the sizes of their terms", "[data]") {
  Random random(9);
  const double density = GENERATE(0.1, 1.0);
  const Index outputs = GENERATE(1, 3);
  CAPTURE(density, outputs);
  const Table table = random_table(50, 90, density, random);
  const Table weights = random_table(90, outputs, 1, random);
  const Table magnitudes = weights.cwiseAbs();
  for_each_target([&] {
    Table scores(50, outputs);
    Table sizes(50, outputs);
    stored(table).multiply_with_magnitudes(Rows::range(0, 50), weights.data(), magnitudes.data(),
                                           outputs, scores.data(), sizes.data());
    CHECK((scores - table * weights).norm() < 1e-12);
    CHECK((sizes - Table(table.cwiseAbs()) * magnitudes).norm() < 1e-12);
  });
}

TEST_CASE("A rough Gram matrix has five digits and is definite, at any scales", "[data]") {
  Random random(8);
  Table table = random_table(300, 107, 1, random);
  table.col(9) = table.col(50);
  const Vector scales = Eigen::ArrayXd::LinSpaced(107, -200, 200).exp();
  const RowMatrix matrix = stored(table * scales.asDiagonal());
  const Vector factors = gaussian(300, random).cwiseMax(0);
  const Table expected = table.transpose() * factors.asDiagonal() * table;
  for_each_target([&] {
    for (const bool rough : {false, true}) {
      Table gram = Table::Zero(matrix.gram_stride(), matrix.gram_stride());
      const auto add = rough ? &RowMatrix::add_rough_gram : &RowMatrix::add_gram;
      (matrix.*add)(Rows::range(0, 300), factors.data(), gram.data());
      const Table unscaled =
          Table(gram.topLeftCorner(107, 107).cwiseQuotient(scales * scales.transpose()))
              .selfadjointView<Eigen::Upper>();
      CHECK((unscaled - expected).cwiseAbs().maxCoeff() <
            (rough ? 1e-5 : 1e-13) * expected.maxCoeff());
      if (rough) CHECK(symmetric_eigenvalues(unscaled).minCoeff() > 0);
    }
  });
}

TEST_CASE("Copies of columns hold every non-zero, by ascending row", "[data]") {
  Random random(9);
  const Index rows = GENERATE(40, 9000);  // which threads share out
  Table table = random_table(rows, 60, 0.15, random);
  table.col(2).setZero();
  table.topRows(3).setZero();
  const bool ones = GENERATE(false, true);
  if (ones) table = table.cwiseAbs().cwiseSign();
  const RowMatrix matrix = stored(table);
  const auto copies = matrix.by_columns(2);
  for (const std::vector<Index>& wanted : {std::vector<Index>{2, 5, 59}, {0, 2, 5, 6}, {5}}) {
    const std::vector<DesignColumns::Column> found = copies->fetch(wanted);
    for (std::size_t k = 0; k < wanted.size(); ++k) {
      const auto [places, values, size] = found[k];
      CHECK((values == nullptr) == ones);
      CHECK(size == (table.col(wanted[k]).array() != 0).count());
      CHECK(std::is_sorted(places, places + size));
      Eigen::VectorXf rebuilt = Eigen::VectorXf::Zero(rows);
      for (Index e = 0; e < size; ++e) rebuilt[places[e]] = values == nullptr ? 1 : values[e];
      CHECK(rebuilt == table.col(wanted[k]).cast<float>());
    }
  }
  CHECK(stored(random_table(5, 5, 1, random)).by_columns(1) == nullptr);
}
