#pragma once

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// A model's Hessian H, known through its product with a step Δ that changes in one feature at a
/// time. Δ is 0 at first, and each feature has `outputs` coordinates.
class CoordinateModel {
 public:
  virtual ~CoordinateModel() = default;

  virtual Index outputs() const = 0;
  /// H's diagonal, which is positive.
  virtual const Vector& diagonal() const = 0;
  /// The time of a step in this feature, as a share of that of a new gradient and model.
  virtual double work(Index feature) const = 0;
  /// Whether the free coordinates only catch up between sweeps, so that one sweep shows too little.
  virtual bool lags() const { return false; }

  /// Says that this feature is soon to be read.
  virtual void expect(Index /*feature*/) const {}
  /// Writes the feature's entries of H·Δ. `step` holds its entries of Δ.
  virtual void pull(Index feature, const double* step, double* out) = 0;
  /// Adds to the feature's entries of Δ.
  virtual void push(Index feature, const double* change) = 0;
  /// Comes between sweeps. Δ goes on by this share of its move since the sweep before last ended.
  virtual void carry_on(double momentum) = 0;

  /// What a step does to the scores, to about seven digits.
  virtual void find_image(const Vector& step, Vector& image) = 0;
  /// The objective's gradient in these features once the step is taken, to as many digits. Returns
  /// false if that would save little beside the whole gradient.
  virtual bool find_gradient(Vector& /*gradient*/) { return false; }
};

}  // namespace pfsolve
