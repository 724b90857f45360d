#include "pfsolve/problems/sets/spectraplex.hpp"

#include "pfsolve/problems/sets/simplex.hpp"
#include "problems/sets/bounds.hpp"
#include "solver/quadratic/norm_projections.hpp"
#include "solver/support/matrices/spectral.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

class DenseSymmetric final : public SymmetricOperator {
 public:
  explicit DenseSymmetric(const Matrix& matrix) : matrix_(matrix) {}

  Index size() const override { return matrix_.rows(); }
  void apply(const double* in, double* out) const override {
    Eigen::Map<Vector>(out, size()).noalias() = matrix_ * Eigen::Map<const Vector>(in, size());
  }
  Matrix dense() const override { return matrix_; }

 private:
  const Matrix& matrix_;
};

}  // namespace

Spectraplex::Spectraplex(Index size, double trace)
    : FeasibleSet(matrix_dimension(size, size)),
      size_(size),
      trace_(require_positive("the trace", trace)) {}

// Its radii are those of the simplex of its eigenvalues.
Geometry Spectraplex::geometry() const {
  Geometry geometry = Simplex(size_, {.radius = trace_}).geometry();
  geometry.centre = Matrix(geometry.centre.asDiagonal()).reshaped();
  return geometry;
}

void Spectraplex::flatten(Vector& direction) const {
  Matrix matrix = symmetric_part(direction, size_);
  matrix.diagonal().array() -= matrix.diagonal().mean();
  direction = matrix.reshaped();
}

void Spectraplex::remove_rounding(Vector& point) const {
  point = symmetric_part(point, size_).reshaped();
}

std::optional<double> Spectraplex::distance_outside(const Vector& point) const {
  const Matrix symmetric = symmetric_part(point, size_);
  return std::max({max_abs(point - symmetric.reshaped()), std::abs(symmetric.trace() - trace_),
                   -symmetric_eigenvalues(symmetric)[0]});
}

bool Spectraplex::find_projection(const Vector& metric, Vector& point, std::any& /*memory*/) const {
  SpectraplexProjection(size_, trace_).project(metric, point);
  return true;
}

void Spectraplex::find_atom(const Vector& direction, Atom& atom) const {
  const Matrix pull = -symmetric_part(direction, size_);
  Vector& warm = atom.memory<Vector>();
  const double bound =
      top_eigenvector(DenseSymmetric(pull), pull.norm(), atom.proof_wanted(), warm);
  atom.make_rank_one(size_, size_);
  atom.left() = atom.right() = std::sqrt(trace_) * warm;
  atom.set_error(std::max(trace_ * bound + atom.dot(direction), 0.0));
}

}  // namespace pfsolve
