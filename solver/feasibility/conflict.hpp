#pragma once

#include <string>

#include "solver/composite/composite.hpp"

namespace pfsolve {

/// For an empty set, and the prices that prove it so: a message with some constraints that
/// conflict, of which none can be left out. Among few constraints, no smaller group conflicts.
std::string describe_conflict(const Composite& composite, const Vector& prices);

}  // namespace pfsolve
