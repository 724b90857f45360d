// XᵀDX for a RowMatrix, compiled for each instruction set and each kind of storage.
#include <algorithm>
#include <cmath>
#include <type_traits>
#include <vector>

#include "pfsolve/problems/data/row_matrix.hpp"
#include "problems/data/panels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "problems/data/gram_kernels.cpp"
#include <hwy/foreach_target.h>

#include "solver/support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

using Storage = RowMatrix::Storage;

/// Four of a row's entries at a time meet each later one, which shares its loads and its branch.
template <class Indices, class Values>
void sparse_gram(const Storage& x, Indices indices, Values values, Rows rows, const double* factors,
                 Size stride, double* gram) {
  for (Size i = 0; i < rows.size(); ++i) {
    std::int64_t a = x.offsets[rows[i]];
    const std::int64_t end = x.offsets[rows[i] + 1];
    for (; a + 4 <= end; a += 4) {
      std::array<double*, 4> line{};
      std::array<double, 4> scale{};
      for (int k = 0; k < 4; ++k) {
        line[k] = gram + indices[a + k] * stride;
        scale[k] = factors[i] * values[a + k];
        for (int l = k; l < 4; ++l) line[k][indices[a + l]] += scale[k] * values[a + l];
      }
      for (std::int64_t b = a + 4; b < end; ++b) {
        const Size column = indices[b];
        const double value = values[b];
        for (int k = 0; k < 4; ++k) line[k][column] += scale[k] * value;
      }
    }
    for (; a < end; ++a) {
      for (std::int64_t b = a; b < end; ++b) {
        gram[indices[a] * stride + indices[b]] += factors[i] * values[a] * values[b];
      }
    }
  }
}

/// Adds a tile of 4 rows by 2 packs of leftᵀ·right, for operands that have `step` between rows.
HWY_INLINE void add_tile(const double* left, const double* right, Size count, Size step,
                         Size stride, double* tile) {
  const Size n = lanes();
  Pack s00 = load(tile), s01 = load(tile + n);
  Pack s10 = load(tile + stride), s11 = load(tile + stride + n);
  Pack s20 = load(tile + 2 * stride), s21 = load(tile + 2 * stride + n);
  Pack s30 = load(tile + 3 * stride), s31 = load(tile + 3 * stride + n);
  for (Size i = 0; i < count; ++i, left += step, right += step) {
    const Pack r0 = load(right);
    const Pack r1 = load(right + n);
    s00 = hn::MulAdd(splat(left[0]), r0, s00), s01 = hn::MulAdd(splat(left[0]), r1, s01);
    s10 = hn::MulAdd(splat(left[1]), r0, s10), s11 = hn::MulAdd(splat(left[1]), r1, s11);
    s20 = hn::MulAdd(splat(left[2]), r0, s20), s21 = hn::MulAdd(splat(left[2]), r1, s21);
    s30 = hn::MulAdd(splat(left[3]), r0, s30), s31 = hn::MulAdd(splat(left[3]), r1, s31);
  }
  store(s00, tile), store(s01, tile + n);
  store(s10, tile + stride), store(s11, tile + stride + n);
  store(s20, tile + 2 * stride), store(s21, tile + 2 * stride + n);
  store(s30, tile + 3 * stride), store(s31, tile + 3 * stride + n);
}

template <class Value>
void dense_gram(const Value* values, Size columns, Rows rows, const double* factors, Size stride,
                double* gram) {
  constexpr Size kPanelRows = 64;
  const Size step = stride + 8;  // not a power of two, which would crowd one set of the cache
  std::vector<double> memory(kPanelRows * step + 8);
  double* panel = memory.data() + (-reinterpret_cast<std::uintptr_t>(memory.data()) / 8) % 8;
  for (Size first = 0; first < rows.size(); first += kPanelRows) {
    const Size count = std::min(kPanelRows, rows.size() - first);
    for (Size i = 0; i < count; ++i) {
      const Value* row = values + rows[first + i] * columns;
      const double root = std::sqrt(factors[first + i]);
      for (Size j = 0; j < columns; ++j) panel[i * step + j] = root * row[j];
    }
    for (Size b = 0; b < columns; b += 2 * lanes()) {
      for (Size a = 0; a < std::min(columns, b + 2 * lanes()); a += 4) {
        add_tile(panel + a, panel + b, count, step, stride, gram + a * stride + b);
      }
    }
  }
}

void add_gram_rows(const Storage& x, Rows rows, const double* factors, Size stride, double* gram) {
  const auto run = [&](auto indices, auto values) {
    if (x.offsets != nullptr) return sparse_gram(x, indices, values, rows, factors, stride, gram);
    if constexpr (std::is_pointer_v<decltype(values)>) {
      dense_gram(values, x.columns, rows, factors, stride, gram);
    }
  };
  std::visit(run, x.indices, x.values);
}

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pfsolve {

HWY_EXPORT(add_gram_rows);

void RowMatrix::add_gram(Rows rows, const double* factors, double* gram) const {
  if (storage_.steps) {
    return for_each_panel(*this, rows, [&](const RowMatrix& panel, Rows all, Index first) {
      panel.add_gram(all, factors + first, gram);
    });
  }
  HWY_DYNAMIC_DISPATCH(add_gram_rows)(storage_, rows, factors, gram_stride(), gram);
}

double RowMatrix::gram_work() const {
  if (dense()) return static_cast<double>(entries()) * (2 + static_cast<double>(columns()) / 6);
  const Index step = 1 + rows() / 2048;  // an estimate will do
  double pairs = 0;
  for (Index i = 0; i < rows(); i += step) {
    const auto length = static_cast<double>(storage_.offsets[i + 1] - storage_.offsets[i]);
    pairs += length * (length + 1) / 2;
  }
  return pairs * static_cast<double>(step);
}

}  // namespace pfsolve
#endif
