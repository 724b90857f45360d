#pragma once

#include <functional>
#include <string>

#include "pfsolve/solver/feasible_set.hpp"
#include "pfsolve/solver/objective.hpp"

/// Tests of a user's own gradient and oracle. A gap is only as true as they are. The tests try
/// random directions, so they can find a fault but not prove that there is none.
namespace pfsolve {

struct CheckReport {
  bool passed = true;
  /// What is wrong; empty if nothing was found.
  std::string fault{};
};

/// Whether `gradient` is a subgradient at `point` of a convex function with these values: its plane
/// must lie below the function, near and far. So it suits kinks too.
CheckReport check_gradient(const std::function<double(const Vector&)>& value,
                           const Vector& gradient, const Vector& point, double tolerance = 1e-5);

/// The same for the sum's own values and gradient. The point includes the free coordinates.
CheckReport check_gradient(const FiniteSum& objective, const Vector& point,
                           double tolerance = 1e-5);

/// Whether no answer of the oracle beats another in that one's direction, whether they fit the
/// set's geometry, structure and `distance_outside`, and whether `contains`, if it is given,
/// accepts them.
CheckReport check_oracle(const FeasibleSet& set,
                         const std::function<bool(const Vector&)>& contains = {},
                         double tolerance = 1e-8);

}  // namespace pfsolve
