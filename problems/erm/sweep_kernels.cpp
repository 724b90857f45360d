// The row loops of a SlopeSweep, compiled for each instruction set and each kind of storage. Rows
// come in random order, so each loop asks for the next rows' memory while it works on one.
#include <algorithm>
#include <type_traits>
#include <vector>

#include "problems/data/panels.hpp"
#include "problems/erm/row_steps.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "problems/erm/sweep_kernels.cpp"
#include <hwy/foreach_target.h>

#include "problems/data/sparse_row_inl.hpp"
#include "problems/data/wide_row_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

template <class First, class Second>
HWY_INLINE double inner_product(const First* a, const Second* b, Size size) {
  Pack even = splat(0);
  Pack odd = even;
  Size j = 0;
  for (; j + 2 * lanes() <= size; j += 2 * lanes()) {
    even = hn::MulAdd(load(a + j), load(b + j), even);
    odd = hn::MulAdd(load(a + j + lanes()), load(b + j + lanes()), odd);
  }
  if (j + lanes() <= size) {
    even = hn::MulAdd(load(a + j), load(b + j), even);
    j += lanes();
  }
  double sum = total(hn::Add(even, odd));
  for (; j < size; ++j) sum += double{a[j]} * b[j];
  return sum;
}

template <class Indices, class Values>
void sweep_sparse(const RowMatrix::Storage& x, Indices indices, Values values, Rows rows,
                  RowSteps& steps) {
  // A row takes about half as long as the memory does to answer.
  constexpr Size kRowsAhead = 3;
  double* w = steps.sweep().point;
  const Size outputs = steps.outputs();
  const std::int64_t stored = x.offsets[x.rows];
  std::array<std::array<std::int64_t, 2>, ScoreObjective::kBlockRows> spans;
  for (Size i = 0; i < rows.size(); ++i) spans[i] = {x.offsets[rows[i]], x.offsets[rows[i] + 1]};
  for (Size i = 0; i < rows.size(); ++i) {
    const auto [begin, end] = spans[i];
    const auto [first, last] = spans[std::min(i + kRowsAhead, rows.size() - 1)];
    prefetch(indices + first, last - first);
    // A burst of requests would stall, so the product below makes as many as it can on its way.
    if constexpr (std::is_pointer_v<Values>) {
      const std::int64_t spread = outputs == 1 ? std::min(end - begin, last - first) / 4 * 4 : 0;
      prefetch(values + first + spread, last - first - spread);
    }
    if (i + 1 < rows.size())
      prefetch_far_weights(indices, spans[i + 1][0], spans[i + 1][1], w, x.columns, outputs);
    auto length = static_cast<double>(end - begin);
    if (outputs == 1) {
      const SparseRow<Indices, Values> row{indices, values, begin, end, stored};
      const auto [score, squares] = row.dot_and_sum(
          w, first - begin, [](double value, double) HWY_ATTR { return value * value; });
      steps.sweep().scores[i] = score;
      if (steps.step<true>(i, std::is_pointer_v<Values> ? squares : length))
        row.add(*steps.factors(), w);
    } else {
      if constexpr (std::is_pointer_v<Values>)
        length = inner_product(values + begin, values + begin, end - begin);
      const WideRow<Indices, Values> row{indices, values, begin, end, outputs};
      row.multiply(w, steps.scores(i));
      if (steps.step(i, length)) row.add(steps.factors(), w);
    }
  }
}

/// Each output's weights are copied apart for the while, so that packs run along the row.
template <class Value>
void sweep_dense(const Value* values, Size columns, Rows rows, Size first_place, RowSteps& steps) {
  const Size outputs = steps.outputs();
  const Size stride = (columns + kMostLanes - 1) / kMostLanes * kMostLanes;
  thread_local std::vector<double> room;
  room.assign((outputs + 1) * stride + kMostLanes, 0);
  // Packs that straddle cache lines take twice as long.
  double* row =
      room.data() + -reinterpret_cast<std::uintptr_t>(room.data()) % kCacheLine / sizeof(double);
  double* apart = row + stride;
  double* w = steps.sweep().point;
  for (Size j = 0; j < columns; ++j) {
    for (Size k = 0; k < outputs; ++k) apart[k * stride + j] = w[j * outputs + k];
  }
  for (Size i = 0; i < rows.size(); ++i) {
    const Value* own = values + rows[i] * columns;
    const Value* next = values + rows[std::min(i + 1, rows.size() - 1)] * columns;
    Pack squares = splat(0);
    Size j = 0;
    for (; j + lanes() <= columns; j += lanes()) {
      __builtin_prefetch(next + j, 0, 2);
      const Pack pack = load(own + j);
      squares = hn::MulAdd(pack, pack, squares);
      store(pack, row + j);
    }
    double length = total(squares);
    for (; j < columns; ++j) {
      row[j] = own[j];
      length += row[j] * row[j];
    }
    double* scores = steps.scores(first_place + i);
    for (Size k = 0; k < outputs; ++k) scores[k] = inner_product(row, apart + k * stride, stride);
    if (!steps.step(first_place + i, length)) continue;
    // Backwards, since the last weights read are the likeliest to be in the cache still.
    for (Size k = outputs - 1; k >= 0; --k) {
      const Pack factor = splat(steps.factors()[k]);
      double* to = apart + k * stride;
      for (j = 0; j < stride; j += lanes())
        store(hn::MulAdd(factor, load(row + j), load(to + j)), to + j);
    }
  }
  for (Size j = 0; j < columns; ++j) {
    for (Size k = 0; k < outputs; ++k) w[j * outputs + k] = apart[k * stride + j];
  }
}

void sweep_stored(const RowMatrix::Storage& x, Rows rows, Size first_place, RowSteps& steps) {
  const auto run = [&](auto indices, auto values) {
    if constexpr (std::is_pointer_v<decltype(values)>) {
      if (x.offsets == nullptr) return sweep_dense(values, x.columns, rows, first_place, steps);
    }
    sweep_sparse(x, indices, values, rows, steps);
  };
  std::visit(run, x.indices, x.values);
}

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pfsolve {

HWY_EXPORT(sweep_stored);

namespace {

/// Only narrow tables have scales, so this needs no SIMD.
void sweep_scaled(const RowMatrix& x, Rows rows, RowSteps& steps) {
  const Index outputs = steps.outputs();
  const double* scales = steps.sweep().scales;
  double* w = steps.sweep().point;
  for (Index i = 0; i < rows.size(); ++i) {
    double* scores = steps.scores(i);
    std::fill_n(scores, outputs, 0.0);
    double length = 0;
    x.for_each_entry(rows.slice(i, 1), [&](Index, Index j, double value) {
      length += scales[j] * value * value;
      for (Index k = 0; k < outputs; ++k) scores[k] += value * w[j * outputs + k];
    });
    if (!steps.step(i, length)) continue;
    x.for_each_entry(rows.slice(i, 1), [&](Index, Index j, double value) {
      for (Index k = 0; k < outputs; ++k)
        w[j * outputs + k] += scales[j] * value * steps.factors()[k];
    });
  }
}

}  // namespace

void sweep_rows(const RowMatrix& x, Rows rows, RowSteps& steps) {
  if (steps.sweep().scales != nullptr) return sweep_scaled(x, rows, steps);
  if (!x.storage().steps) return HWY_DYNAMIC_DISPATCH(sweep_stored)(x.storage(), rows, 0, steps);
  for_each_panel(x, rows, [&](const RowMatrix& panel, Rows all, Index first) {
    HWY_DYNAMIC_DISPATCH(sweep_stored)(panel.storage(), all, first, steps);
  });
}

}  // namespace pfsolve
#endif
