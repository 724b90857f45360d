#include "pfsolve/problems/data/row_matrix.hpp"

#include <fmt/format.h>

#include <array>
#include <limits>
#include <numeric>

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

std::optional<DesignColumns> RowMatrix::copy_by_columns() const {
  if (!storage_.scratch_folder.empty() || rows() > std::numeric_limits<std::uint32_t>::max())
    return std::nullopt;
  const Rows all = Rows::range(0, rows());
  DesignColumns copy{.offsets = std::vector<std::int64_t>(columns() + 1)};
  for_each_entry(all,
                 [&](Index, Index j, double value) { copy.offsets[j + 1] += value != 0 ? 1 : 0; });
  std::partial_sum(copy.offsets.begin(), copy.offsets.end(), copy.offsets.begin());
  copy.rows.resize(copy.offsets.back());
  if (value_bytes(storage_.values) > 0) copy.values.resize(copy.offsets.back());
  std::vector<std::int64_t> next = copy.offsets;
  for_each_entry(all, [&](Index i, Index j, double value) {
    if (value == 0) return;
    if (!copy.values.empty()) copy.values[next[j]] = value;
    copy.rows[next[j]++] = static_cast<std::uint32_t>(i);
  });
  return copy;
}

std::string RowMatrix::layout() const {
  const char* values =
      std::array{"double values", "float values", "all values 1"}[storage_.values.index()];
  if (dense()) return fmt::format("dense, {}", values);
  return fmt::format("sparse, {}-bit indices, {}", std::array{16, 32}[storage_.indices.index()],
                     values);
}

}  // namespace pfsolve
