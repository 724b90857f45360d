// RowMatrix::by_columns. A solve seldom uses most columns, so each is copied only when it is
// needed.
#include <algorithm>
#include <array>
#include <limits>
#include <type_traits>
#include <vector>

#include "pfsolve/problems/data/row_matrix.hpp"
#include "problems/data/large_array.hpp"
#include "problems/data/memory_limit.hpp"
#include "solver/support/parallel.hpp"

namespace pfsolve {
namespace {

class ColumnCopies final : public DesignColumns {
 public:
  ColumnCopies(const RowMatrix& x, int threads)
      : x_(x.storage()), counts_(parts_for(x, threads)), held_(x.columns()) {
    parallel_for(parts(), parts(), [&](Index part, int) {
      std::vector<std::uint32_t>& counts = counts_[part];
      counts.resize(x_.columns);
      const auto count = [&](auto indices) {
        const std::int64_t end = x_.offsets[first_row(part + 1)];
        for (std::int64_t e = x_.offsets[first_row(part)]; e < end; ++e) ++counts[indices[e]];
      };
      std::visit(count, x_.indices);
    });
  }

  std::vector<Column> fetch(std::span<const Index> columns) override {
    std::vector<Index> missing;
    std::copy_if(columns.begin(), columns.end(), std::back_inserter(missing),
                 [&](Index j) { return held_[j] == 0; });
    if (!missing.empty()) copy(missing);
    std::vector<Column> found;
    found.reserve(columns.size());
    for (const Index j : columns) found.push_back(columns_[held_[j] - 1]);
    return found;
  }

 private:
  /// Where one part of the rows writes its entries of the columns that are being copied.
  struct Target {
    /// Not 0 for those columns.
    const std::uint8_t* wanted;
    /// By place among them, which is `held_` less `first_place`.
    std::int64_t* next;
    std::uint32_t first_place;
    std::uint32_t* rows;
    float* values;
  };

  /// Each part has a count for every column, and the work is bound by the memory.
  static int parts_for(const RowMatrix& x, int threads) {
    constexpr std::int64_t kLeastEntries = 1 << 16;
    constexpr int kMostParts = 4;
    return x.entries() < kLeastEntries ? 1 : std::min(threads, kMostParts);
  }
  int parts() const { return static_cast<int>(counts_.size()); }
  Index first_row(Index part) const { return x_.rows * part / parts(); }

  void copy(const std::vector<Index>& columns) {
    std::vector<std::uint8_t> wanted(x_.columns);
    std::vector<std::vector<std::int64_t>> next(parts());
    std::int64_t size = 0;
    for (const Index j : columns) {
      wanted[j] = 1;
      for (int part = 0; part < parts(); ++part) {
        next[part].push_back(size);
        size += counts_[part][j];
      }
    }
    const bool valued = !std::holds_alternative<RowMatrix::Ones>(x_.values);
    const auto allocate = [&] {
      return memory_.emplace_back(allocate_pages((size + kPadding) * sizeof(float))).get();
    };
    auto* rows = static_cast<std::uint32_t*>(allocate());
    auto* values = static_cast<float*>(valued ? allocate() : nullptr);
    const auto first_place = static_cast<std::uint32_t>(columns_.size() + 1);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const std::int64_t first = next[0][k];
      columns_.push_back({rows + first, valued ? values + first : nullptr,
                          (k + 1 < columns.size() ? next[0][k + 1] : size) - first});
      held_[columns[k]] = static_cast<std::uint32_t>(columns_.size());
    }
    parallel_for(parts(), parts(), [&](Index part, int) {
      const Target target{wanted.data(), next[part].data(), first_place, rows, values};
      std::visit([&](auto indices, auto from) { fill(part, indices, from, target); }, x_.indices,
                 x_.values);
    });
  }

  // The wanted entries of a stretch are listed first, without branches, and then their places,
  // which lie all over the memory, are asked for.
  template <class Indices, class Values>
  void fill(Index part, Indices indices, Values values, Target target) const {
    constexpr std::int64_t kStretch = 2048;
    constexpr double kLargest = std::numeric_limits<float>::max();
    std::array<std::uint32_t, kStretch> hits{};
    std::array<std::int64_t, kStretch> places{};
    Index row = first_row(part);
    const std::int64_t end = x_.offsets[first_row(part + 1)];
    for (std::int64_t first = x_.offsets[row]; first < end; first += kStretch) {
      const auto length = static_cast<std::uint32_t>(std::min(kStretch, end - first));
      std::size_t count = 0;
      for (std::uint32_t k = 0; k < length; ++k) {
        hits[count] = k;
        count += target.wanted[indices[first + k]];
      }
      for (std::size_t k = 0; k < count; ++k) {
        places[k] = target.next[held_[indices[first + hits[k]]] - target.first_place]++;
        __builtin_prefetch(target.rows + places[k], 1, 2);
        if constexpr (std::is_pointer_v<Values>) {
          __builtin_prefetch(target.values + places[k], 1, 2);
          __builtin_prefetch(values + first + hits[k], 0, 2);
        }
      }
      for (std::size_t k = 0; k < count; ++k) {
        const std::int64_t e = first + hits[k];
        while (x_.offsets[row + 1] <= e) ++row;
        target.rows[places[k]] = static_cast<std::uint32_t>(row);
        if constexpr (std::is_pointer_v<Values>) {
          target.values[places[k]] =
              static_cast<float>(std::clamp<double>(values[e], -kLargest, kLargest));
        }
      }
    }
  }

  const RowMatrix::Storage& x_;
  std::vector<std::vector<std::uint32_t>> counts_;  // of each column in each part of the rows
  std::vector<std::uint32_t> held_;                 // a column's place in `columns_`, from 1
  std::vector<Column> columns_;
  std::vector<std::shared_ptr<void>> memory_;
};

}  // namespace

std::unique_ptr<DesignColumns> RowMatrix::by_columns(int threads) const {
  constexpr double kMostOfMemory = 0.25;
  constexpr double kEntryBytes = sizeof(std::uint32_t) + sizeof(float);
  if (dense() || rows() > std::numeric_limits<std::uint32_t>::max() ||
      kEntryBytes * static_cast<double>(entries()) > kMostOfMemory * memory_limit())
    return nullptr;
  return std::make_unique<ColumnCopies>(*this, threads);
}

}  // namespace pfsolve
