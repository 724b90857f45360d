#include "pfsolve/problems/data/row_matrix.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/data/row_builder.hpp"

namespace pfsolve {

RowMatrix RowMatrix::copy_of(const double* values, Index rows, Index columns) {
  return build_rows(rows, columns, {}, [&](Index i, RowBuilder& builder) {
    for (Index j = 0; j < columns; ++j) {
      const double value = values[i * columns + j];
      if (!std::isfinite(value)) {
        throw DataError(fmt::format("row {}, column {}: {} is not a finite number", i, j, value));
      }
      builder.add(static_cast<std::uint32_t>(j), value);
    }
  });
}

std::int64_t RowMatrix::bytes() const {
  const std::int64_t value_bytes = std::array{8, 4, 0}[storage_.values.index()];
  if (dense()) return entries() * value_bytes;
  return entries() * (value_bytes + std::array{2, 4}[storage_.indices.index()]) + 8 * (rows() + 1);
}

std::string RowMatrix::layout() const {
  const char* values =
      std::array{"double values", "float values", "all values 1"}[storage_.values.index()];
  if (dense()) return fmt::format("dense, {}", values);
  return fmt::format("sparse, {}-bit indices, {}", std::array{16, 32}[storage_.indices.index()],
                     values);
}

}  // namespace pfsolve
