#pragma once

#include <cstdint>
#include <variant>

#include "pfsolve/problems/data/row_matrix.hpp"

/// A caller's arrays as a RowMatrix. They are never changed. Where they are not copied, they must
/// outlive the matrix and all that is made of it. A NaN or an infinity is a DataError.
namespace pfsolve {

using NumberArray = std::variant<const double*, const float*>;
using IndexArray = std::variant<const std::int32_t*, const std::int64_t*>;

/// Entry (i, j) is values[i·row_step + j·column_step].
struct DenseView {
  NumberArray values;
  Index rows;
  Index columns;
  Index row_step;
  Index column_step;
};

/// Compressed sparse rows or columns. Indices may be unsorted, and repeated entries add up.
struct SparseView {
  NumberArray values;
  IndexArray indices;
  /// One more than there are rows, or columns if `by_columns`.
  IndexArray offsets;
  /// The length of `values` and `indices`.
  std::int64_t entries;
  Index rows;
  Index columns;
  bool by_columns = false;
};

/// Never copies. Rows that are not packed one after another are slower to read; see `packed`.
RowMatrix view_rows(const DenseView& view);

/// Copies only the offsets if it is stored by rows, with ascending 32-bit indices.
RowMatrix view_rows(const SparseView& view);

/// A copy that owns its entries, in the storage that is fastest to read.
RowMatrix packed(const RowMatrix& matrix);

/// The same values with 16-bit indices, if those suffice. It costs two bytes an entry, and repays
/// them within a few passes.
RowMatrix with_narrow_indices(const RowMatrix& matrix);

}  // namespace pfsolve
