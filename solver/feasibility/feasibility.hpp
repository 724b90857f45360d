#pragma once

#include <functional>

#include "solver/feasibility/cut_program.hpp"

/// Whether a composite's set has a point, which, and if not, why.
namespace pfsolve {

/// The point of the set that is nearest to this one, or as near as a limited search finds. Throws
/// EmptySet with a smallest group of constraints that conflict.
Vector nearest_point(const Composite& composite, const Vector& point);

/// Likewise the point of least ‖lengths ∘ w‖, from one that is inside.
Vector shortest_point(const Composite& composite, const Vector& lengths, const Vector& inside,
                      const std::function<bool()>& out_of_time);

/// Finds a first point of the programme, or throws likewise.
void require_point(const Composite& composite, CutProgram& program);

/// Whether `nearest_point` would throw. It is quicker, since it explains nothing.
bool is_empty(const Composite& composite);

/// Throws EmptySet if the set is empty.
bool is_bounded(const Composite& composite);

}  // namespace pfsolve
