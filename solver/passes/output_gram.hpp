#pragma once

#include <functional>
#include <optional>

#include "pfsolve/solver/design.hpp"
#include "pfsolve/solver/team.hpp"
#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// The team's Σ aᵢaᵢᵀ ⊗ Mᵢ over the design's rows aᵢ, for symmetric Mᵢ with a side of `outputs`.
/// Their entries are positive on the diagonal and negative off it, and entry(i, k, l) is the
/// magnitude. Empty if `overdue` turned true first.
std::optional<Matrix> gram_by_outputs(const Design& design, Index outputs, const Team& team,
                                      const std::function<double(Index, Index, Index)>& entry,
                                      const std::function<bool()>& overdue);

/// Writes ± one Gram matrix, as Design::add_gram left it, into the entries of outputs k and l.
void place_gram(const double* gram, const Design& design, Index outputs, Index k, Index l,
                Matrix& whole);

}  // namespace pfsolve
