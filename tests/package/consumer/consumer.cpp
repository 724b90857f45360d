// Uses the same Eigen types as the library does inside, so that a clash of their copies would show.
#include <Eigen/Eigenvalues>
#include <iostream>
#include <pfsolve/pfsolve.hpp>

int main(int count, char** words) try {
  if (count != 2) throw std::invalid_argument("usage: consumer DATA");
  const auto data = pfsolve::read_libsvm(words[1]);
  const auto fit =
      pfsolve::fit(data, {.loss = {"multinomial"}, .set = {"nuclear", 2.0}}, {.tolerance = 1e-9});

  Eigen::MatrixXd x = Eigen::MatrixXd::Identity(3, 3);
  const Eigen::VectorXd labels = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(x).eigenvalues();
  const pfsolve::LinearErm risk({pfsolve::view_rows(x), labels}, pfsolve::SquaredLoss{}, {false});
  const auto summary = pfsolve::solve(risk, pfsolve::L1Ball(3, {1.5}), {.tolerance = 1e-12});

  std::cout.precision(17);
  std::cout << fit.model.status << ' ' << *fit.model.objective << ' ' << *summary.objective << ' ';
  try {
    pfsolve::read_libsvm("");
  } catch (const pfsolve::DataError&) {
    std::cout << "caught\n";
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
