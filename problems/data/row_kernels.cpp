// The products of a RowMatrix, compiled for each instruction set and each kind of storage.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <type_traits>

#include "pfsolve/problems/data/row_matrix.hpp"
#include "problems/data/panels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "problems/data/row_kernels.cpp"
#include <hwy/foreach_target.h>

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

/// Four indices, in as few loads as they fit.
template <class Number>
HWY_INLINE std::array<Size, 4> four_indices(const Number* at) {
  if constexpr (sizeof(Number) == 2 && std::endian::native == std::endian::little) {
    std::uint64_t packed = 0;
    std::memcpy(&packed, at, sizeof packed);
    const auto part = [=](int k) { return static_cast<Size>(packed >> 16 * k & 0xFFFF); };
    return {part(0), part(1), part(2), part(3)};
  } else {
    return {at[0], at[1], at[2], at[3]};
  }
}

/// A row's last 0 to 3 entries would cost a mispredicted branch. So three are always read, and
/// those of the next row are multiplied by zero.
HWY_INLINE const double* tail_mask(std::int64_t entries) {
  static constexpr std::array<double, 6> kMask{1, 1, 1, 0, 0, 0};
  return &kMask[3 - entries];
}

template <class Indices, class Values>
void sparse_multiply(const Storage& x, Indices indices, Values values, Rows rows,
                     const double* HWY_RESTRICT w, Size outputs, double* HWY_RESTRICT scores) {
  for (Size i = 0; i < rows.size(); ++i) {
    std::int64_t e = x.offsets[rows[i]];
    const std::int64_t end = x.offsets[rows[i] + 1];
    if (!rows.contiguous() && i + 8 < rows.size()) {
      __builtin_prefetch(x.offsets + rows[i + 8]);
      __builtin_prefetch(indices + x.offsets[rows[i + 4]]);
      if constexpr (std::is_pointer_v<Values>) __builtin_prefetch(values + x.offsets[rows[i + 4]]);
    }
    if (outputs > 1) {
      WideRow<Indices, Values>{indices, values, e, end, outputs}.multiply(w, scores + i * outputs);
      continue;
    }
    // Scalar loads beat the gather instruction; four sums hide the latency of the addition.
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (; e + 4 <= end; e += 4) {
      if constexpr (std::is_pointer_v<Values>) __builtin_prefetch(values + e + 128);
      const auto j = four_indices(indices + e);
      s0 += values[e] * w[j[0]];
      s1 += values[e + 1] * w[j[1]];
      s2 += values[e + 2] * w[j[2]];
      s3 += values[e + 3] * w[j[3]];
    }
    if (e + 3 <= x.offsets[x.rows]) {
      const double* mask = tail_mask(end - e);
      s0 += mask[0] * values[e] * w[indices[e]];
      s1 += mask[1] * values[e + 1] * w[indices[e + 1]];
      s2 += mask[2] * values[e + 2] * w[indices[e + 2]];
    } else {
      for (; e < end; ++e) s0 += values[e] * w[indices[e]];
    }
    scores[i] = (s0 + s1) + (s2 + s3);
  }
}

template <class Indices, class Values>
void sparse_add_rows(const Storage& x, Indices indices, Values values, Rows rows,
                     const double* HWY_RESTRICT factors, Size outputs, double* HWY_RESTRICT sum) {
  for (Size i = 0; i < rows.size(); ++i) {
    std::int64_t e = x.offsets[rows[i]];
    const std::int64_t end = x.offsets[rows[i] + 1];
    if (outputs > 1) {
      WideRow<Indices, Values>{indices, values, e, end, outputs}.add(factors + i * outputs, sum);
      continue;
    }
    const double factor = factors[i];
    if (factor == 0) continue;
    for (; e + 4 <= end; e += 4) {
      // A row's indices differ, so all four loads may come before the stores.
      const auto j = four_indices(indices + e);
      const double s0 = sum[j[0]] + factor * values[e];
      const double s1 = sum[j[1]] + factor * values[e + 1];
      const double s2 = sum[j[2]] + factor * values[e + 2];
      const double s3 = sum[j[3]] + factor * values[e + 3];
      sum[j[0]] = s0;
      sum[j[1]] = s1;
      sum[j[2]] = s2;
      sum[j[3]] = s3;
    }
    if (e + 3 <= x.offsets[x.rows]) {
      const double* mask = tail_mask(end - e);
      for (int k = 0; k < 3; ++k) sum[indices[e + k]] += factor * (mask[k] * values[e + k]);
    } else {
      for (; e < end; ++e) sum[indices[e]] += factor * values[e];
    }
  }
}

/// Four rows at a time share each load of the weights. Past the end, the last row stands in.
template <class Value>
HWY_INLINE std::array<const Value*, 4> four_rows(const Value* values, Size columns, Rows rows,
                                                 Size first) {
  std::array<const Value*, 4> starts{};
  for (Size r = 0; r < 4; ++r) {
    starts[r] = values + rows[std::min(first + r, rows.size() - 1)] * columns;
  }
  return starts;
}

template <bool kMagnitudes, class Value>
void dense_multiply(const Value* values, Size columns, Rows rows, const double* HWY_RESTRICT w,
                    Size outputs, double* HWY_RESTRICT scores) {
  using Entries = std::conditional_t<kMagnitudes, Magnitudes<const Value*>, const Value*>;
  const auto pack = [](const Value* at)
                        HWY_ATTR { return kMagnitudes ? hn::Abs(load(at)) : load(at); };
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
  if (outputs > 1) {
    for (Size i = 0; i < rows.size(); ++i) {
      const Value* row = values + rows[i] * columns;
      using Entries = std::conditional_t<kSquared, Squares<const Value*>, const Value*>;
      WideRow<DenseColumns, Entries>{{}, Entries{row}, 0, columns, outputs}.add(
          factors + i * outputs, sum);
    }
    return;
  }
  for (Size i = 0; i < rows.size(); i += 4) {
    const auto row = four_rows(values, columns, rows, i);
    std::array<double, 4> f{};
    for (Size r = 0; r < 4 && i + r < rows.size(); ++r) f[r] = factors[i + r];
    Size j = 0;
    for (; j + lanes() <= columns; j += lanes()) {
      Pack s = hn::MulAdd(pack(row[0] + j), splat(f[0]), load(sum + j));
      s = hn::MulAdd(pack(row[1] + j), splat(f[1]), s);
      s = hn::MulAdd(pack(row[2] + j), splat(f[2]), s);
      store(hn::MulAdd(pack(row[3] + j), splat(f[3]), s), sum + j);
    }
    for (; j < columns; ++j) {
      for (Size r = 0; r < 4; ++r) sum[j] += f[r] * entry(row[r] + j);
    }
  }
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
