#include "pfsolve/problems/sets/nuclear_ball.hpp"

#include "problems/sets/bounds.hpp"
#include "problems/sets/norms.hpp"
#include "problems/sets/threshold.hpp"
#include "solver/support/matrices/spectral.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// GᵀG or GGᵀ, whichever is smaller.
class SmallerGram final : public SymmetricOperator {
 public:
  SmallerGram(const Vector& entries, Index rows, Index columns)
      : matrix_(entries.data(), rows, columns), middle_(std::max(rows, columns)) {}

  bool tall() const { return matrix_.rows() >= matrix_.cols(); }
  Index size() const override { return std::min(matrix_.rows(), matrix_.cols()); }
  void apply(const double* in, double* out) const override {
    multiply(!tall(), in, middle_.data());
    multiply(tall(), middle_.data(), out);
  }
  Matrix dense() const override {
    return tall() ? Matrix(matrix_.transpose() * matrix_) : Matrix(matrix_ * matrix_.transpose());
  }

  void multiply(bool transposed, const double* in, double* out) const {
    if (transposed) {
      Eigen::Map<Vector>(out, matrix_.cols()).noalias() =
          matrix_.transpose() * Eigen::Map<const Vector>(in, matrix_.rows());
    } else {
      Eigen::Map<Vector>(out, matrix_.rows()).noalias() =
          matrix_ * Eigen::Map<const Vector>(in, matrix_.cols());
    }
  }

 private:
  Eigen::Map<const RowMajorMatrix> matrix_;
  mutable Vector middle_;
};

}  // namespace

NuclearBall::NuclearBall(Index rows, Index columns, double radius)
    : FeasibleSet(matrix_dimension(rows, columns)),
      rows_(rows),
      columns_(columns),
      radius_(require_radius(radius)) {}

Geometry NuclearBall::geometry() const {
  return {.centre = Vector::Zero(dimension()),
          .inner_radius = radius_ / std::sqrt(static_cast<double>(std::min(rows_, columns_))),
          .outer_radius = radius_};
}

Structure NuclearBall::structure() const {
  if (std::min(rows_, columns_) == 1) return SmoothBallStructure{.radius = radius_};
  return NuclearStructure{columns_, radius_};
}

std::optional<double> NuclearBall::distance_outside(const Vector& point) const {
  return beyond_radius(point, singular_values_from_below(point, columns_).sum(), radius_);
}

// The ℓ1 ball's soft threshold, on the singular values. They are taken as the lengths of the images
// of the short side's vectors, so the atom is feasible however rough those vectors are.
bool NuclearBall::soft_minimize(const Vector& direction, double stiffness, Atom& atom) const {
  constexpr Index kLongestShortSide = 32;  // the oracle itself forms the Gram matrix up to here
  if (std::min(rows_, columns_) > kLongestShortSide) return false;
  const double length = norm(direction);
  if (length == 0) {
    find_atom(direction, atom);
    return true;
  }
  const Vector unit = direction / length;
  const SmallerGram gram(unit, rows_, columns_);
  const Matrix vectors = symmetric_eigensystem(gram.dense()).vectors;
  const auto transposed = unit.reshaped(columns_, rows_);
  const Matrix images =
      vectors.transpose() * (gram.tall() ? Matrix(transposed) : Matrix(transposed.transpose()));
  const Vector values = images.rowwise().norm();
  Threshold threshold;
  threshold.start(0, 1 / (stiffness * radius_ * radius_), values.size());
  for (Index k = 0; k < values.size(); ++k) threshold.offer(k, values[k], 1);
  Vector kept = (values.array() - threshold.solve()).max(0.0);
  if (kept.sum() == 0) kept = (values.array() == values.maxCoeff()).cast<double>();
  const Vector factors = (-radius_ / kept.sum()) * kept.cwiseQuotient(values.cwiseMax(kTiny));
  Matrix answer = Matrix(vectors * factors.asDiagonal()) * images;
  if (!gram.tall()) answer.transposeInPlace();
  atom.make_dense(dimension()) = answer.reshaped();
  return true;
}

void NuclearBall::find_atom(const Vector& direction, Atom& atom) const {
  const double length = norm(direction);
  if (length == 0) return atom.make_sparse(dimension());
  const Vector unit = direction / length;
  const SmallerGram gram(unit, rows_, columns_);
  Vector& warm = atom.memory<Vector>();
  const double bound = std::sqrt(top_eigenvector(gram, 1, atom.proof_wanted(), warm));

  atom.make_rank_one(rows_, columns_);
  Vector& longer = gram.tall() ? atom.left() : atom.right();
  (gram.tall() ? atom.right() : atom.left()) = warm;
  gram.multiply(!gram.tall(), warm.data(), longer.data());
  const double value = norm(longer);
  if (value > 0) longer *= -radius_ / value;
  atom.set_error(radius_ * length * std::max(bound - value, 0.0));
}

}  // namespace pfsolve
