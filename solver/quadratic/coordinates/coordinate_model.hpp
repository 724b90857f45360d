#pragma once

#include <span>

#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// A feature that is one level of a categorical variable, or *field*. A field's shift of c adds
/// c·unit to each of its levels' weights, and so c to the score of each row that has one of them.
struct Level {
  Index feature;
  Index field;
  double unit;
};

/// A model in the shifts of some fields: with P the levels' units, PᵀHP and PᵀHΔ.
struct FieldModel {
  Matrix hessian;
  Vector product;
};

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

  /// Those of the fields that have a fair share of the rows, by ascending feature.
  virtual std::span<const Level> levels() { return {}; }
  /// For some of those levels. `step` is Δ.
  virtual FieldModel restrict_to(std::span<const Level> /*levels*/, const Vector& /*step*/) {
    return {};
  }
  /// Adds shifts of the same levels to Δ, in a way that momentum does not carry on.
  virtual void shift(std::span<const Level> /*levels*/, const Vector& /*shifts*/) {}

  /// What a step does to the scores, to about seven digits.
  virtual void find_image(const Vector& step, Vector& image) = 0;
  /// The objective's gradient in these features once the step is taken, to as many digits. Returns
  /// false if that would save little beside the whole gradient.
  virtual bool find_gradient(Vector& /*gradient*/) { return false; }
};

}  // namespace pfsolve
