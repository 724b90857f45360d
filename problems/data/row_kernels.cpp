// The products of a RowMatrix, compiled for each instruction set and each kind of storage.
#include <algorithm>
#include <cmath>
#include <type_traits>

#include "pfsolve/problems/data/row_matrix.hpp"
#include "problems/data/panels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "problems/data/row_kernels.cpp"
#include <hwy/foreach_target.h>

#include "problems/data/dense_outputs_inl.hpp"
#include "problems/data/sparse_row_inl.hpp"
#include "problems/data/wide_row_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

using Storage = RowMatrix::Storage;

template <class Values>
struct Squares {
  double operator[](std::int64_t e) const { return double{values[e]} * values[e]; }
  Values values;
};

template <class Values>
struct Magnitudes {
  double operator[](std::int64_t e) const { return std::abs(double{values[e]}); }
  Values values;
};

template <class Indices, class Values>
void sparse_multiply(const Storage& x, Indices indices, Values values, Rows rows,
                     const double* HWY_RESTRICT w, Size outputs, double* HWY_RESTRICT scores) {
  for (Size i = 0; i < rows.size(); ++i) {
    const std::int64_t e = x.offsets[rows[i]];
    const std::int64_t end = x.offsets[rows[i] + 1];
    if (!rows.contiguous() && i + 8 < rows.size()) {
      __builtin_prefetch(x.offsets + rows[i + 8]);
      __builtin_prefetch(indices + x.offsets[rows[i + 4]]);
      if constexpr (std::is_pointer_v<Values>) __builtin_prefetch(values + x.offsets[rows[i + 4]]);
    }
    if (i + 1 < rows.size()) {
      const std::int64_t* next = x.offsets + rows[i + 1];
      prefetch_far_weights(indices, next[0], next[1], w, x.columns, outputs);
    }
    if (outputs > 1) {
      WideRow<Indices, Values>{indices, values, e, end, outputs}.multiply(w, scores + i * outputs);
      continue;
    }
    scores[i] = SparseRow<Indices, Values>{indices, values, e, end, x.offsets[x.rows]}.dot(w);
  }
}

template <class Indices, class Values>
void sparse_add_rows(const Storage& x, Indices indices, Values values, Rows rows,
                     const double* HWY_RESTRICT factors, Size outputs, double* HWY_RESTRICT sum) {
  for (Size i = 0; i < rows.size(); ++i) {
    const std::int64_t e = x.offsets[rows[i]];
    const std::int64_t end = x.offsets[rows[i] + 1];
    if (i + 1 < rows.size()) {
      const std::int64_t* next = x.offsets + rows[i + 1];
      prefetch_far_weights(indices, next[0], next[1], sum, x.columns, outputs);
    }
    if (outputs > 1) {
      WideRow<Indices, Values>{indices, values, e, end, outputs}.add(factors + i * outputs, sum);
      continue;
    }
    if (factors[i] != 0)
      SparseRow<Indices, Values>{indices, values, e, end, x.offsets[x.rows]}.add(factors[i], sum);
  }
}

/// Tiles need the weights or the sums in another order, which costs as much as a few rows. Short
/// rows with many outputs do better with packs along the outputs.
HWY_INLINE bool goes_by_tiles(Size outputs, Size columns, Rows rows) {
  constexpr Size kLeastRows = 4;
  constexpr Size kLongRow = 8;  // packs
  return outputs > 1 && rows.size() >= kLeastRows &&
         columns >= (outputs < 2 * lanes() ? 2 : kLongRow) * lanes();
}

template <bool kMagnitudes, class Value>
void dense_multiply(const Value* values, Size columns, Rows rows, const double* HWY_RESTRICT w,
                    Size outputs, double* HWY_RESTRICT scores) {
  using Entries = std::conditional_t<kMagnitudes, Magnitudes<const Value*>, const Value*>;
  const auto pack = [](const Value* at)
                        HWY_ATTR { return kMagnitudes ? hn::Abs(load(at)) : load(at); };
  if (goes_by_tiles(outputs, columns, rows)) {
    constexpr auto kForm = kMagnitudes ? EntryForm::magnitudes : EntryForm::plain;
    return DenseOutputs<kForm, Value>{values, columns, outputs}.multiply(rows, w, scores);
  }
  if (outputs > 1) {
    for (Size i = 0; i < rows.size(); ++i) {
      WideRow<DenseColumns, Entries>{{}, Entries{values + rows[i] * columns}, 0, columns, outputs}
          .multiply(w, scores + i * outputs);
    }
    return;
  }
  for (Size i = 0; i < rows.size(); i += 4) {
    const auto row = four_rows(values, columns, rows, i);
    const auto next = four_rows(values, columns, rows, i + 4);
    Pack s0 = splat(0);
    Pack s1 = s0;
    Pack s2 = s0;
    Pack s3 = s0;
    Size j = 0;
    for (; j + lanes() <= columns; j += lanes()) {
      // Rows are too short, and in a batch too scattered, for the processor to foresee.
      __builtin_prefetch(next[j / lanes() % 4] + j);
      const Pack weights = load(w + j);
      s0 = hn::MulAdd(pack(row[0] + j), weights, s0);
      s1 = hn::MulAdd(pack(row[1] + j), weights, s1);
      s2 = hn::MulAdd(pack(row[2] + j), weights, s2);
      s3 = hn::MulAdd(pack(row[3] + j), weights, s3);
    }
    if (j > 0 && j < columns) {
      // The last pack is moved back to fit, and its repeats have no weight.
      const Size last = columns - lanes();
      const Pack weights = hn::IfThenZeroElse(hn::FirstN(kTag, j - last), load(w + last));
      s0 = hn::MulAdd(pack(row[0] + last), weights, s0);
      s1 = hn::MulAdd(pack(row[1] + last), weights, s1);
      s2 = hn::MulAdd(pack(row[2] + last), weights, s2);
      s3 = hn::MulAdd(pack(row[3] + last), weights, s3);
      j = columns;
    }
    std::array<double, 4> sums{total(s0), total(s1), total(s2), total(s3)};
    for (; j < columns; ++j) {
      for (Size r = 0; r < 4; ++r) sums[r] += Entries{row[r]}[j] * w[j];
    }
    for (Size r = 0; r < 4 && i + r < rows.size(); ++r) scores[i + r] = sums[r];
  }
}

template <bool kSquared, class Value>
void dense_add_rows(const Value* values, Size columns, Rows rows,
                    const double* HWY_RESTRICT factors, Size outputs, double* HWY_RESTRICT sum) {
  const auto entry = [](const Value* at) { return kSquared ? double{*at} * *at : *at; };
  const auto pack = [](const Value* at)
                        HWY_ATTR { return kSquared ? hn::Mul(load(at), load(at)) : load(at); };
  if (goes_by_tiles(outputs, columns, rows)) {
    constexpr auto kForm = kSquared ? EntryForm::squares : EntryForm::plain;
    return DenseOutputs<kForm, Value>{values, columns, outputs}.add(rows, factors, sum);
  }
  if (outputs > 1) {
    for (Size i = 0; i < rows.size(); ++i) {
      const Value* row = values + rows[i] * columns;
      using Entries = std::conditional_t<kSquared, Squares<const Value*>, const Value*>;
      WideRow<DenseColumns, Entries>{{}, Entries{row}, 0, columns, outputs}.add(
          factors + i * outputs, sum);
    }
    return;
  }
  // The last pack is moved back to fit, and is summed apart.
  const Size whole = columns / lanes() * lanes();
  const Size last = columns - lanes();
  Pack rest = splat(0);
  for (Size i = 0; i < rows.size(); i += 4) {
    const auto row = four_rows(values, columns, rows, i);
    std::array<double, 4> f{};
    for (Size r = 0; r < 4 && i + r < rows.size(); ++r) f[r] = factors[i + r];
    const auto add_four = [&](Size j, Pack s) HWY_ATTR {
#pragma GCC unroll 4
      for (Size r = 0; r < 4; ++r) s = hn::MulAdd(pack(row[r] + j), splat(f[r]), s);
      return s;
    };
    for (Size j = 0; j < whole; j += lanes()) store(add_four(j, load(sum + j)), sum + j);
    if (whole > 0 && whole < columns) rest = add_four(last, rest);
    for (Size j = 0; whole == 0 && j < columns; ++j) {
      for (Size r = 0; r < 4; ++r) sum[j] += f[r] * entry(row[r] + j);
    }
  }
  if (whole == 0 || whole == columns) return;
  store(hn::Add(load(sum + last), hn::IfThenZeroElse(hn::FirstN(kTag, whole - last), rest)),
        sum + last);
}

void multiply_rows(const Storage& x, bool magnitudes, Rows rows, const double* w, Size outputs,
                   double* scores) {
  const auto run = [&](auto indices, auto values) {
    if constexpr (std::is_pointer_v<decltype(values)>) {
      if (x.offsets == nullptr && magnitudes)
        return dense_multiply<true>(values, x.columns, rows, w, outputs, scores);
      if (x.offsets == nullptr)
        return dense_multiply<false>(values, x.columns, rows, w, outputs, scores);
      if (magnitudes)
        return sparse_multiply(x, indices, Magnitudes<decltype(values)>{values}, rows, w, outputs,
                               scores);
    }
    sparse_multiply(x, indices, values, rows, w, outputs, scores);
  };
  std::visit(run, x.indices, x.values);
}

void multiply_sparse_with_magnitudes(const Storage& x, Rows rows, const double* w, double* scores,
                                     double* sizes) {
  const auto run = [&](auto indices, auto values) HWY_ATTR {
    for (Size i = 0; i < rows.size(); ++i) {
      const std::int64_t* own = x.offsets + rows[i];
      const std::int64_t* next = x.offsets + rows[std::min(i + 1, rows.size() - 1)];
      prefetch_far_weights(indices, next[0], next[1], w, x.columns, 1);
      const SparseRow<decltype(indices), decltype(values)> row{indices, values, own[0], own[1],
                                                               x.offsets[x.rows]};
      const auto [score, size] = row.dot_and_sum(w, kUsualAhead,
                                                 [](double value, double weight)
                                                     HWY_ATTR { return std::abs(value * weight); });
      scores[i] = score;
      sizes[i] = size;
    }
  };
  std::visit(run, x.indices, x.values);
}

void add_scaled_rows(const Storage& x, bool squared, Rows rows, const double* factors, Size outputs,
                     double* sum) {
  const auto run = [&](auto indices, auto values) {
    if constexpr (std::is_pointer_v<decltype(values)>) {
      if (x.offsets == nullptr && squared)
        return dense_add_rows<true>(values, x.columns, rows, factors, outputs, sum);
      if (x.offsets == nullptr)
        return dense_add_rows<false>(values, x.columns, rows, factors, outputs, sum);
      if (squared)
        return sparse_add_rows(x, indices, Squares<decltype(values)>{values}, rows, factors,
                               outputs, sum);
    }
    sparse_add_rows(x, indices, values, rows, factors, outputs, sum);
  };
  std::visit(run, x.indices, x.values);
}

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pfsolve {

HWY_EXPORT(multiply_rows);
HWY_EXPORT(multiply_sparse_with_magnitudes);
HWY_EXPORT(add_scaled_rows);

void RowMatrix::multiply(Rows rows, const double* weights, Index outputs, double* scores) const {
  if (storage_.steps) {
    return for_each_panel(*this, rows, [&](const RowMatrix& panel, Rows all, Index first) {
      panel.multiply(all, weights, outputs, scores + first * outputs);
    });
  }
  HWY_DYNAMIC_DISPATCH(multiply_rows)(storage_, false, rows, weights, outputs, scores);
}

void RowMatrix::multiply_magnitudes(Rows rows, const double* weights, Index outputs,
                                    double* scores) const {
  if (storage_.steps) {
    return for_each_panel(*this, rows, [&](const RowMatrix& panel, Rows all, Index first) {
      panel.multiply_magnitudes(all, weights, outputs, scores + first * outputs);
    });
  }
  HWY_DYNAMIC_DISPATCH(multiply_rows)(storage_, true, rows, weights, outputs, scores);
}

void RowMatrix::multiply_with_magnitudes(Rows rows, const double* weights, const double* magnitudes,
                                         Index outputs, double* scores, double* sizes) const {
  if (dense() || outputs > 1)
    return Design::multiply_with_magnitudes(rows, weights, magnitudes, outputs, scores, sizes);
  HWY_DYNAMIC_DISPATCH(multiply_sparse_with_magnitudes)(storage_, rows, weights, scores, sizes);
}

void RowMatrix::add_rows(Rows rows, const double* factors, Index outputs, double* sum) const {
  if (storage_.steps) {
    return for_each_panel(*this, rows, [&](const RowMatrix& panel, Rows all, Index first) {
      panel.add_rows(all, factors + first * outputs, outputs, sum);
    });
  }
  HWY_DYNAMIC_DISPATCH(add_scaled_rows)(storage_, false, rows, factors, outputs, sum);
}

void RowMatrix::add_squares(Rows rows, const double* factors, Index outputs, double* sum) const {
  if (storage_.steps) {
    return for_each_panel(*this, rows, [&](const RowMatrix& panel, Rows all, Index first) {
      panel.add_squares(all, factors + first * outputs, outputs, sum);
    });
  }
  HWY_DYNAMIC_DISPATCH(add_scaled_rows)(storage_, true, rows, factors, outputs, sum);
}

}  // namespace pfsolve
#endif
