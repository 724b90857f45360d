#include "problems/completion/factored_point.hpp"

#include <numeric>

#include "solver/quadratic/budget_projection.hpp"
#include "solver/quadratic/conjugate_steps.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// An atom's weight or curvature below this share of the largest is rounding.
constexpr double kIdleShare = 1e-12;

/// The squared error as a function of the atoms' weights.
class WeightModel final : public QuadraticModel {
 public:
  WeightModel(const FactoredPoint& point, const Observed& observed, RowReduction& reduction,
              StepCounts& counts)
      : point_(point),
        right_(view_of(point.right)),
        observed_(observed),
        reduction_(reduction),
        counts_(counts) {
    sum_over_rows(diagonal_, [&](Index i, Vector& entries, Vector& row) {
      row.setZero();
      right_.add_squares(observed_.partners(i), entries.setOnes().data(), 1, row.data());
      row.array() *= point_.left.row(i).transpose().array();
    });
    diagonal_ = diagonal_.cwiseMax(kIdleShare * diagonal_.maxCoeff() + kTiny);
  }

  void apply(const Vector& in, Vector& out) override {
    ++counts_.hessian_products;
    correlate(in, 0, out);
  }
  void gradient(Vector& out) { correlate(point_.values, 1, out); }
  const Vector& diagonal() override { return diagonal_; }

 private:
  /// Each atom's inner product with Z(weights) − share·targets on the observed entries.
  void correlate(const Vector& weights, double share, Vector& out) {
    sum_over_rows(out, [&](Index i, Vector& entries, Vector& row) {
      const Rows partners = observed_.partners(i);
      row = point_.left.row(i).transpose().cwiseProduct(weights);
      right_.multiply(partners, row.data(), 1, entries.data());
      if (share != 0) entries -= observed_.targets.segment(observed_.offsets[i], partners.size());
      right_.add_rows(partners, entries.data(), 1, row.setZero().data());
    });
  }

  /// The sum over i of left's row i times the `row` that fill(i, entries, row) leaves.
  template <class Fill>
  void sum_over_rows(Vector& out, const Fill& fill) {
    out.resize(point_.rank());
    const double work = static_cast<double>(observed_.size() * point_.rank()) /
                        static_cast<double>(observed_.rows());
    reduction_.sum(Rows::range(0, observed_.rows()), work, 1, out,
                   [&](Rows rows, int, Vector& sum) {
                     Vector entries;
                     Vector row(point_.rank());
                     for (Index i = rows[0]; i < rows[0] + rows.size(); ++i) {
                       entries.resize(observed_.partners(i).size());
                       fill(i, entries, row);
                       sum += point_.left.row(i).transpose().cwiseProduct(row);
                     }
                     return 0.0;
                   });
  }

  const FactoredPoint& point_;
  RowMatrix right_;
  const Observed& observed_;
  RowReduction& reduction_;
  StepCounts& counts_;
  Vector diagonal_;
};

/// R and its pseudo-inverse, with factor = Q·R for orthonormal Q.
std::pair<Matrix, Matrix> root_of_gram(const Factor& factor, RowReduction& reduction) {
  constexpr double kEigenvalueError = 1e-13;  // of the largest
  const Eigensystem system = symmetric_eigensystem(gram_of(view_of(factor), reduction));
  const Index rank = (system.values.array() > kEigenvalueError * system.values.maxCoeff()).count();
  const Vector roots = system.values.tail(rank).cwiseSqrt();
  return {roots.asDiagonal() * system.vectors.rightCols(rank).transpose(),
          system.vectors.rightCols(rank) * roots.cwiseInverse().asDiagonal()};
}

/// Scales the columns to length 1, and returns their lengths.
Vector normalize_columns(Factor& factor) {
  Vector squares = Vector::Zero(factor.cols());
  for (Index i = 0; i < factor.rows(); ++i) squares += factor.row(i).cwiseAbs2().transpose();
  Vector lengths = squares.cwiseSqrt().cwiseMax(kTiny);
  factor.array().rowwise() *= lengths.cwiseInverse().eval().transpose().array();
  return lengths;
}

}  // namespace

void FactoredPoint::assign(const Factor& a, const Factor& b, RowReduction& reduction) {
  const auto [left_root, left_inverse] = root_of_gram(a, reduction);
  const auto [right_root, right_inverse] = root_of_gram(b, reduction);
  if (left_root.rows() == 0 || right_root.rows() == 0) return;
  const Matrix core = left_root * right_root.transpose();
  // The right vectors come from the core's Gram matrix, which is far cheaper than its SVD. They are
  // orthogonal, so Z is kept exactly even where the small ones are inaccurate.
  const Matrix turn = symmetric_eigensystem(core.transpose() * core)
                          .vectors.rightCols(std::min(core.rows(), core.cols()))
                          .rowwise()
                          .reverse();
  left = product_of(view_of(a), left_inverse * (core * turn), reduction.threads());
  right = product_of(view_of(b), right_inverse * turn, reduction.threads());
  values.setOnes(left.cols());
  normalize();
}

void FactoredPoint::normalize() {
  values = values.cwiseMax(0)
               .cwiseProduct(normalize_columns(left))
               .cwiseProduct(normalize_columns(right));
}

void FactoredPoint::add_atoms(const Factor& more_left, const Factor& more_right) {
  const auto widen = [](Factor& factor, Factor more) {
    normalize_columns(more);
    factor.conservativeResize(Eigen::NoChange, factor.cols() + more.cols());
    factor.rightCols(more.cols()) = more;
  };
  widen(left, more_left);
  widen(right, more_right);
  values.conservativeResizeLike(Vector::Zero(left.cols()));
}

void FactoredPoint::keep_atoms_above(double weight) {
  std::vector<Index> atoms(rank());
  std::iota(atoms.begin(), atoms.end(), 0);
  std::erase_if(atoms, [&](Index k) { return !(values[k] > weight); });
  if (std::ssize(atoms) == rank()) return;
  left = Factor(left(Eigen::indexing::all, atoms));
  right = Factor(right(Eigen::indexing::all, atoms));
  values = Vector(values(atoms));
}

void FactoredPoint::truncate(Index atoms, RowReduction& reduction) {
  if (rank() <= atoms) return;
  assign(left * values.asDiagonal(), right, reduction);
  values.tail(std::max<Index>(rank() - atoms, 0)).setZero();
  keep_atoms_above(0);
}

void FactoredPoint::shrink_into(double radius) {
  if (rank() > 0) values *= std::min(radius / values.sum(), 1.0);
}

void FactoredPoint::reweigh(const Observed& observed, double radius, RowReduction& reduction,
                            StepCounts& counts) {
  // The factors move next, so the weights need only be about right.
  constexpr double kForcing = 0.1;
  constexpr Index kMostProducts = 4;
  if (rank() == 0) return;
  BudgetProjection budget({.lower = Vector::Zero(rank()), .budget = radius}, rank());
  WeightModel model(*this, observed, reduction, counts);
  Vector gradient;
  model.gradient(gradient);
  Vector better;
  take_conjugate_steps(
      {model, values, gradient, kForcing, kMostProducts, [] { return false; }, counts}, budget,
      better);
  values = better;
  keep_atoms_above(kIdleShare * better.maxCoeff());
  shrink_into(radius);
}

}  // namespace pfsolve
