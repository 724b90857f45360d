// A loss and a set of your own, checked and then solved on an Eigen matrix that is not copied.
#include <iostream>
#include <pfsolve/pfsolve.hpp>

namespace {

using pfsolve::Examples;
using pfsolve::Vector;

/// √(1 + (z − y)²) − 1, a smooth and robust loss.
class PseudoHuber final : public pfsolve::Loss {
 public:
  pfsolve::Task task() const override { return pfsolve::Task::regression; }

  double evaluate(Examples rows, const double* scores, double* slopes) const override {
    const auto errors = rows.view(scores) - rows.y();
    const auto roots = (1 + errors.square()).sqrt();
    rows.view(slopes) = errors / roots;
    return (roots - 1).sum();
  }

  double conjugate(Examples rows, const double* slopes) const override {
    const auto alpha = rows.view(slopes);
    return (alpha * rows.y() + 1 - (1 - alpha.square()).max(0.0).sqrt()).sum();
  }
};

/// Σ (wⱼ/axisⱼ)² ≤ 1
class Ellipsoid final : public pfsolve::FeasibleSet {
 public:
  explicit Ellipsoid(const Vector& axes) : FeasibleSet(axes.size()), axes_(axes) {}

 private:
  void find_atom(const Vector& direction, pfsolve::Atom& atom) const override {
    atom.make_dense(dimension()) = -axes_.cwiseProduct(axes_.cwiseProduct(direction).normalized());
  }

  Vector axes_;
};

}  // namespace

int main() try {
  const Eigen::MatrixXd x = Eigen::MatrixXd::Random(500, 3);
  const pfsolve::Dataset data{.features = pfsolve::view_rows(x), .labels = x.rowwise().sum()};
  const pfsolve::LinearErm risk(data, PseudoHuber{});
  const Ellipsoid set(Vector{{0.5, 1.0, 2.0}});
  const Vector point = Vector::Random(risk.point_size());
  for (const auto& report : {pfsolve::check_gradient(risk, point), pfsolve::check_oracle(set)}) {
    if (!report.passed) throw std::runtime_error(report.fault);
  }
  const auto summary = pfsolve::solve(risk, set, {.tolerance = 1e-8});

  std::cout << "weights " << summary.point.transpose() << ", gap " << *summary.gap << '\n';
  return summary.status == pfsolve::Status::converged ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
