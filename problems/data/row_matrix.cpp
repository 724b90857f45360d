#include "pfsolve/problems/data/row_matrix.hpp"

#include <fmt/format.h>

#include <array>

#include "pfsolve/problems/data/views.hpp"
#include "problems/data/row_builder.hpp"

namespace pfsolve {

RowMatrix RowMatrix::copy_of(const double* values, Index rows, Index columns) {
  return packed(view_rows(DenseView{values, rows, columns, columns, 1}));
}

std::int64_t RowMatrix::bytes() const {
  if (dense()) return entries() * value_bytes(storage_.values);
  return entries() * (value_bytes(storage_.values) + std::array{2, 4}[storage_.indices.index()]) +
         8 * (rows() + 1);
}

std::string RowMatrix::layout() const {
  const char* values =
      std::array{"double values", "float values", "all values 1"}[storage_.values.index()];
  if (dense()) return fmt::format("dense, {}", values);
  return fmt::format("sparse, {}-bit indices, {}", std::array{16, 32}[storage_.indices.index()],
                     values);
}

}  // namespace pfsolve
