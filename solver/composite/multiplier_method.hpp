#pragma once

#include <functional>

#include "solver/composite/cut_projection.hpp"
#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// How firmly the simple part and each row are held, in units of the Hessian's diagonal.
struct Stiffness {
  double part = 0;
  Vector rows;
  /// The Newton steps that led to it, most of which factor the matrix.
  int steps = 0;
};

/// q(w) = ⟨gradient, w − point⟩ + (w − point)ᵀH(w − point)/2
struct MatrixModel {
  const Matrix& hessian;
  const Vector& point;
  const Vector& gradient;
  /// True once the solve should return whatever it has.
  std::function<bool()> out_of_time;
  int threads = 1;
  /// Unless it is null: that of the last model of a sequence, and then this one's.
  Stiffness* stiffness = nullptr;
  /// Unless it is null, the work is added to it as it is done, in entries of a product.
  double* work = nullptr;
};

/// Minimises the model, and the norm's price, over the projection's set. It is all but exact, and
/// does not care how the coordinates are scaled. `prices` are a guess, and become the answer's.
/// Returns false if it has no feasible answer.
///
/// It is the method of multipliers on the rows and on the simple part, with semismooth Newton steps
/// and exact line searches (Hermans, Themelis and Patrinos, 2022).
bool minimise_by_multipliers(const MatrixModel& model, CutProjection& cut, Vector& prices,
                             Vector& answer);

}  // namespace pfsolve
