#include "solver/secant/spectraplex_step.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/quadratic/core_steps.hpp"
#include "solver/quadratic/norm_projections.hpp"
#include "solver/support/matrices/bases.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// Adds a block Krylov space of the basis's columns from `first` on.
Matrix add_krylov_blocks(Matrix basis, Index first, const Matrix& gradient) {
  constexpr int kBlocks = 2;  // with one, a solve takes more steps
  for (int block = 0; block < kBlocks; ++block) {
    const Matrix pulled = product(gradient, basis.rightCols(basis.cols() - first));
    first = basis.cols();
    basis = extend_basis(basis, pulled);
  }
  return basis;
}

}  // namespace

SpectraplexStep::SpectraplexStep(const StepSetting& setting, double trace)
    : setting_(setting),
      trace_(trace),
      side_(std::lround(std::sqrt(setting.set.dimension()))),
      whole_(setting),
      probes_(side_, 0) {}

// The Rayleigh-Ritz method.
void SpectraplexStep::turn_probes(const Matrix& gradient, const Matrix& range, const Atom& atom) {
  constexpr Index kLeastProbes = 8;  // the rank can then grow by that, or by half, in a round
  const Index count = std::max(kLeastProbes, range.cols() / 2);
  const Index old = probes_.cols();
  probes_.conservativeResize(Eigen::NoChange, count);
  for (Index k = old; k < count; ++k) probes_.col(k) = gaussian_vector(side_, random_).normalized();
  // The oracle has found the least.
  if (atom.kind() == Atom::Kind::rank_one) probes_.rightCols(1) = atom.left().normalized();
  const Matrix space = add_krylov_blocks(extend_basis(range, probes_), range.cols(), gradient);
  probes_ = space.rightCols(space.cols() - range.cols());
  if (probes_.cols() <= count) return;
  const Matrix core = product(probes_.transpose(), product(gradient, probes_));
  probes_ = product(probes_, symmetric_eigensystem(core).vectors.leftCols(count));
}

bool SpectraplexStep::choose_basis(const Vector& point, const Vector& slope, const Atom& atom) {
  constexpr Index kLeastSide = 32;   // below it, a projection costs no more than a basis
  constexpr Index kSidePerRank = 4;  // the basis has up to 3.5 columns for each
  if (side_ < kLeastSide) return false;
  const std::optional<Matrix> range =
      semidefinite_range(as_matrix(point, side_), side_ / kSidePerRank);
  if (!range) return false;
  const Matrix gradient = symmetric_part(slope, side_) / std::max(max_abs(slope), kTiny);
  turn_probes(gradient, *range, atom);
  basis_ = extend_basis(add_krylov_blocks(*range, 0, gradient), probes_);
  return true;
}

double SpectraplexStep::gap_in_hand(const Vector& gradient) const {
  if (basis_.cols() == 0) return 0;
  const Matrix core = symmetric_part(ThinBases{basis_, basis_}.reduce(gradient), basis_.cols());
  return dot(gradient, setting_.model.point()) - trace_ * symmetric_eigenvalues(core)[0];
}

void SpectraplexStep::propose(const Outlook& outlook, Vector& target, Vector& image) {
  // New bases from the model's own gradient keep the steps about as few as with projections.
  constexpr int kMostRounds = 8;
  constexpr double kLeastGain = 0.2;  // of a round, beside those before it
  LocalModel& model = setting_.model;
  target = model.point();
  Vector slope = outlook.gradient;
  basis_.resize(0, 0);
  if (outlook.failures > 0 || !choose_basis(target, slope, outlook.atom))
    return whole_.propose(outlook, target, image);
  const Effort effort = model.prepare(outlook, 0, false);
  double value = 0;
  for (int round = 1;; ++round) {
    SpectraplexProjection cores(basis_.cols(), trace_);
    target =
        take_core_steps(setting_.problem(model, effort, target, slope), {basis_, basis_}, cores);
    image = target - model.point();
    if (round == kMostRounds || setting_.out_of_time()) return;
    model.apply(image, slope);
    slope += outlook.gradient;
    const double last_value = std::exchange(value, dot(image, slope + outlook.gradient) / 2);
    if (!(value < (1 + kLeastGain) * last_value) || !choose_basis(target, slope, Atom())) return;
  }
}

}  // namespace pfsolve
