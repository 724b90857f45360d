#pragma once

#include <optional>

#include "solver/support/matrices/spectral.hpp"

/// Thin matrices, in the widest instruction set that the processor has.
namespace pfsolve {

Matrix product(const Matrix& left, const Matrix& right);

/// An orthonormal basis, followed by what the further columns add to its span.
Matrix extend_basis(const Matrix& basis, const Matrix& more);

/// An orthonormal basis of a positive semidefinite matrix's range, unless that needs more columns.
std::optional<Matrix> semidefinite_range(const Eigen::Ref<const Matrix>& matrix, Index most_rank);

}  // namespace pfsolve
