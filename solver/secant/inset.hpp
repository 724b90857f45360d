#pragma once

#include "solver/quadratic/quadratic_model.hpp"

namespace pfsolve {

/// Shrinks the set towards its centre while atoms are gathered, by a share that falls with the gap.
///
/// The oracle soon finds an atom that raises an entry of the point. To lower a small entry, the
/// atoms that hold it must give way, and all their other entries be made up for. The minimum over a
/// shrunk set is a mixture that leans away from the centre, so its small entries are too small, and
/// they reach their values from below.
class Inset {
 public:
  explicit Inset(Vector centre) : centre_(std::move(centre)) {}

  double share() const { return share_; }
  Vector under(const Vector& point) const { return (1 - share_) * point + share_ * centre_; }
  /// The gap that the share suits.
  double gap() const;

  /// Measures a new model's curvature between the centre and the point. Returns false if, beside
  /// this atom, the point is too near the centre to lean away from it.
  bool aim(QuadraticModel& model, const Vector& point, const Vector& atom);
  /// Lowers the share to suit this gap. Returns false if that would change too little.
  bool narrow(double gap);

 private:
  /// More would gather atoms on faces that are far from the optimum's.
  static constexpr double kFirstShare = 0.5;

  Vector centre_;
  double curvature_ = 0;
  double share_ = kFirstShare;
};

}  // namespace pfsolve
