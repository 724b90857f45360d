#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "pfsolve/solver/design.hpp"

namespace pfsolve {

/// An immutable matrix, stored row after row. Copies share the storage.
///
/// Speed here is memory traffic, so the storage is the narrowest that loses nothing: dense or
/// sparse; 16- or 32-bit indices; doubles, floats, or no values at all where every one is 1.
class RowMatrix final : public Design {
 public:
  struct Ones {
    double operator[](std::int64_t /*entry*/) const { return 1; }
  };
  using Indices = std::variant<const std::uint16_t*, const std::uint32_t*>;
  using Values = std::variant<const double*, const float*, Ones>;

  struct Storage {
    Index rows = 0;
    Index columns = 0;
    /// Row i holds the entries from offsets[i] up to offsets[i + 1]. Null: the matrix is dense.
    /// Within a row, indices ascend.
    const std::int64_t* offsets = nullptr;
    Indices indices{};
    Values values{};
    /// Keeps the arrays alive. Null: the caller does.
    std::shared_ptr<const void> owner{};
    /// For a mapped file: the folder in which large copies are made, on the disk too. Empty:
    /// memory.
    std::string scratch_folder{};
    /// For a dense matrix that is not packed by rows: the distances to the next row and column.
    std::optional<std::array<Index, 2>> steps{};
    /// See Design::run_length.
    Index run_length = 0;
  };

  RowMatrix() = default;
  explicit RowMatrix(Storage storage) : storage_(std::move(storage)) {}

  /// Copies `rows` × `columns` finite numbers, given row after row, into the best storage.
  static RowMatrix copy_of(const double* values, Index rows, Index columns);

  Index rows() const override { return storage_.rows; }
  Index columns() const override { return storage_.columns; }
  bool dense() const { return storage_.offsets == nullptr; }
  std::int64_t entries() const override {
    return dense() ? rows() * columns() : storage_.offsets[rows()];
  }
  std::array<Index, 2> steps() const {
    return storage_.steps.value_or(std::array{columns(), Index{1}});
  }
  Index run_length() const override { return storage_.run_length; }
  std::int64_t bytes() const;
  /// For example "sparse, 16-bit indices, float values".
  std::string layout() const;
  const Storage& storage() const { return storage_; }

  void multiply(Rows rows, const double* weights, Index outputs, double* scores) const override;
  void multiply_magnitudes(Rows rows, const double* weights, Index outputs,
                           double* scores) const override;
  void multiply_with_magnitudes(Rows rows, const double* weights, const double* magnitudes,
                                Index outputs, double* scores, double* sizes) const override;
  void add_rows(Rows rows, const double* factors, Index outputs, double* sum) const override;
  void add_squares(Rows rows, const double* factors, Index outputs, double* sum) const override;
  void add_gram(Rows rows, const double* factors, double* gram) const override;
  void add_rough_gram(Rows rows, const double* factors, double* gram) const override;
  double gram_work() const override;
  std::unique_ptr<Design> select(std::span<const Index> columns, int threads) const override;
  /// For sparse rows whose copy would fit the memory with ease.
  std::unique_ptr<DesignColumns> by_columns(int threads) const override;

  /// Calls visit(row, column, value) for each stored entry of the rows, in order.
  template <class Visit>
  void for_each_entry(Rows rows, const Visit& visit) const {
    const std::array<Index, 2> step = steps();
    const auto walk = [&](auto indices, auto values) {
      for (Index k = 0; k < rows.size(); ++k) {
        const Index row = rows[k];
        if (dense()) {
          for (Index j = 0; j < columns(); ++j)
            visit(row, j, double{values[row * step[0] + j * step[1]]});
          continue;
        }
        const std::int64_t end = storage_.offsets[row + 1];
        for (std::int64_t e = storage_.offsets[row]; e < end; ++e) {
          visit(row, Index{indices[e]}, double{values[e]});
        }
      }
    };
    std::visit(walk, storage_.indices, storage_.values);
  }

 private:
  Storage storage_;
};

}  // namespace pfsolve
