#include "pfsolve/problems/data/views.hpp"

#include <algorithm>
#include <numeric>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/data/columns.hpp"
#include "problems/data/row_builder.hpp"
#include "solver/support/require.hpp"
#include "solver/support/simd.hpp"

namespace pfsolve {
namespace {

template <class Number>
bool all_finite(const Number* values, Index size) {
  if constexpr (std::is_same_v<Number, double>) return std::isfinite(simd::max_abs(values, size));
  return (Eigen::Map<const Eigen::Array<Number, Eigen::Dynamic, 1>>(values, size) * 0).sum() == 0;
}

void refuse_non_finite(const RowMatrix& matrix) {
  matrix.for_each_entry(Rows::range(0, matrix.rows()), [](Index i, Index j, double value) {
    if (std::isfinite(value)) return;
    throw DataError(
        fmt::format("row {}, column {} is {}; NaN and infinity are not allowed", i, j, value));
  });
}

void require_shape(Index rows, Index columns) {
  require(rows >= 0 && columns > 0 && columns <= Index{1} << 31,
          "a matrix cannot have {} rows and {} columns", rows, columns);
}

/// Checks the indices, and returns whether they ascend in every line.
template <class Place>
bool check_indices(const std::vector<std::int64_t>& offsets, const Place* indices, Index width) {
  // Counting all descents is a loop without branches; those between two lines are then taken off.
  const std::int64_t first = offsets.front();
  const std::int64_t end = offsets.back();
  std::int64_t descents = 0;
  for (std::int64_t e = first + 1; e < end; ++e) descents += indices[e] <= indices[e - 1] ? 1 : 0;
  bool outside = false;
  const auto check = [&](std::int64_t e) { outside |= indices[e] < 0 || indices[e] >= width; };
  for (std::size_t i = 0; i + 1 < offsets.size(); ++i) {
    if (offsets[i] == offsets[i + 1]) continue;
    descents -= offsets[i] > first && indices[offsets[i]] <= indices[offsets[i] - 1] ? 1 : 0;
    check(offsets[i]);
    check(offsets[i + 1] - 1);
  }
  for (std::int64_t e = first; descents > 0 && e < end; ++e) check(e);
  require(!outside, "an index of the sparse matrix is outside 0 to {}", width - 1);
  return descents == 0;
}

template <class Place, class Number>
RowMatrix copy_sparse(const SparseView& view, const std::vector<std::int64_t>& offsets,
                      const Place* indices, const Number* values) {
  using Entry = std::pair<std::uint32_t, double>;
  const auto for_each = [&](const auto& visit) {
    for (Index line = 0; line + 1 < std::ssize(offsets); ++line) {
      for (std::int64_t e = offsets[line]; e < offsets[line + 1]; ++e) {
        visit(view.by_columns ? indices[e] : line,
              Entry(view.by_columns ? line : indices[e], values[e]));
      }
    }
  };
  std::vector<std::int64_t> starts(view.rows + 1);
  for_each([&](Index row, Entry) { ++starts[row + 1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Entry> entries(starts.back());
  std::vector<std::int64_t> next = starts;
  for_each([&](Index row, Entry entry) { entries[next[row]++] = entry; });
  return build_rows(view.rows, view.columns, {}, [&](Index i, RowBuilder& builder) {
    auto at = entries.begin() + starts[i];
    const auto end = entries.begin() + starts[i + 1];
    const auto before = [](const Entry& a, const Entry& b) { return a.first < b.first; };
    if (!std::is_sorted(at, end, before)) std::stable_sort(at, end, before);
    while (at != end) {
      Entry sum = *at;
      while (++at != end && at->first == sum.first) sum.second += at->second;
      builder.add(sum.first, sum.second);
    }
  });
}

}  // namespace

RowMatrix view_rows(const DenseView& view) {
  require_shape(view.rows, view.columns);
  RowMatrix::Storage storage{.rows = view.rows, .columns = view.columns};
  const bool by_rows = (view.column_step == 1 || view.columns == 1) &&
                       (view.row_step == view.columns || view.rows == 1);
  if (!by_rows) storage.steps = {view.row_step, view.column_step};
  const bool whole = by_rows || (view.row_step == 1 && view.column_step == view.rows);
  const auto take = [&](auto values) {
    storage.values = values;
    if (!whole || !all_finite(values, view.rows * view.columns))
      refuse_non_finite(RowMatrix(storage));
  };
  std::visit(take, view.values);
  return RowMatrix(storage);
}

RowMatrix view_rows(const SparseView& view) {
  require_shape(view.rows, view.columns);
  const Index lines = view.by_columns ? view.columns : view.rows;
  const auto offsets = std::make_shared<std::vector<std::int64_t>>();
  std::visit([&](auto given) { offsets->assign(given, given + lines + 1); }, view.offsets);
  require(offsets->front() >= 0 && offsets->back() <= view.entries &&
              std::is_sorted(offsets->begin(), offsets->end()),
          "the offsets of the sparse matrix do not ascend within its entries");
  const auto take = [&]<class Place>(const Place* indices, auto values) {
    const bool ascending =
        check_indices(*offsets, indices, view.by_columns ? view.rows : view.columns);
    if constexpr (sizeof(Place) == 4) {
      if (ascending && !view.by_columns && offsets->front() == 0) {
        RowMatrix matrix({view.rows, view.columns, offsets->data(),
                          reinterpret_cast<const std::uint32_t*>(indices), values, offsets});
        if (!all_finite(values, offsets->back())) refuse_non_finite(matrix);
        return matrix;
      }
    }
    RowMatrix matrix = copy_sparse(view, *offsets, indices, values);
    refuse_non_finite(matrix);
    return matrix;
  };
  return std::visit(take, view.indices, view.values);
}

RowMatrix with_narrow_indices(const RowMatrix& matrix) {
  RowMatrix::Storage storage = matrix.storage();
  const auto* wide = std::get_if<const std::uint32_t*>(&storage.indices);
  if (matrix.dense() || wide == nullptr || index_bytes(matrix.columns()) > 2) return matrix;
  const std::shared_ptr<std::uint16_t[]> narrow(new std::uint16_t[matrix.entries()]);
  std::copy_n(*wide, matrix.entries(), narrow.get());
  storage.indices = static_cast<const std::uint16_t*>(narrow.get());
  storage.owner = std::make_shared<std::array<std::shared_ptr<const void>, 2>>(
      std::array<std::shared_ptr<const void>, 2>{storage.owner, narrow});
  return RowMatrix(storage);
}

RowMatrix packed(const RowMatrix& matrix) { return copy_rows(matrix); }

}  // namespace pfsolve
