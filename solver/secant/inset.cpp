#include "solver/secant/inset.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// Times the gap over the curvature. With less, atoms on the largest faces still overshoot
/// the small entries. With more, most calls go on following the share down.
constexpr double kSharePerGap = 30;

}  // namespace

double Inset::gap() const { return share_ * curvature_ / kSharePerGap; }

bool Inset::aim(QuadraticModel& model, const Vector& point, const Vector& atom) {
  // An estimated centre is a mean of 32 atoms, so it is off by 1/32 of an atom's curvature.
  constexpr double kLeastOfAtom = 1.0 / 20;
  const auto curvature_to = [&](const Vector& end) {
    const Vector outward = end - centre_;
    Vector image;
    model.apply(outward, image);
    return dot(outward, image);
  };
  curvature_ = curvature_to(point);
  return curvature_ > kLeastOfAtom * curvature_to(atom);
}

bool Inset::narrow(double gap) {
  constexpr double kLeastFall = 0.9;  // each change makes all the atoms be scored anew
  if (!(curvature_ > 0 && gap < kLeastFall * this->gap())) return false;
  share_ = kSharePerGap * std::max(gap, 0.0) / curvature_;
  return true;
}

}  // namespace pfsolve
