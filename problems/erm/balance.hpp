#pragma once

#include "pfsolve/solver/types.hpp"

/// A loss that is bounded below has 0 in its conjugate's domain, so any row's slopes may shrink
/// towards 0. These shrink them, as little as they can, until they sum to zero over the rows.
namespace pfsolve {

/// For one slope a row: the heavier sign shrinks.
void balance_signs(Vector& slopes);

/// For one slope per class: each class's rows shrink by one factor. A row's slopes sum to zero, and
/// only that of its own class, `targets`, is negative.
void balance_classes(const Vector& targets, Index classes, Vector& slopes);

}  // namespace pfsolve
