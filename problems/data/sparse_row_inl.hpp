// Compiled once per instruction set; hence this form of guard.
#if defined(PFSOLVE_SPARSE_ROW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PFSOLVE_SPARSE_ROW_INL
#undef PFSOLVE_SPARSE_ROW_INL
#else
#define PFSOLVE_SPARSE_ROW_INL
#endif

#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "solver/support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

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

constexpr Size kCacheLine = 64;
/// How far ahead of a pass in order its values are asked for.
constexpr std::int64_t kUsualAhead = 128;

template <class Number>
HWY_INLINE void prefetch(const Number* first, Size count) {
  const auto* bytes = reinterpret_cast<const char*>(first);
  const Size size = count * static_cast<Size>(sizeof(Number));
  for (Size offset = 0; offset < size; offset += kCacheLine) __builtin_prefetch(bytes + offset);
  __builtin_prefetch(bytes + size);
}

/// Asks for the weights of the entries from `begin` up to `end`, if all weights would not fit a
/// second-level cache of 1 MB.
template <class Indices>
HWY_INLINE void prefetch_far_weights(Indices indices, std::int64_t begin, std::int64_t end,
                                     const double* w, Size columns, Size outputs) {
  constexpr Size kCachedWeights = Size{1} << 17;
  if (columns * outputs <= kCachedWeights) return;
  if (outputs == 1) {
    for (std::int64_t e = begin; e < end; ++e) __builtin_prefetch(w + indices[e]);
  } else {
    for (std::int64_t e = begin; e < end; ++e) prefetch(w + indices[e] * outputs, outputs - 1);
  }
}

/// One row of a sparse matrix that has `stored` entries in all, against one number for each column.
template <class Indices, class Values>
struct SparseRow {
  /// Meanwhile it asks for the values that are `ahead` places further on.
  HWY_INLINE double dot(const double* HWY_RESTRICT w, std::int64_t ahead = kUsualAhead) const {
    return dot_and_sum(w, ahead, [](double, double) HWY_ATTR { return 0.0; })[0];
  }

  /// Also the sum of term(value, weight), which must be 0 for a value of 0. A short row costs
  /// mostly its loop's last branch, so this is far cheaper than a second loop.
  template <class Term>
  HWY_INLINE std::array<double, 2> dot_and_sum(const double* HWY_RESTRICT w, std::int64_t ahead,
                                               const Term& term) const {
    // Scalar loads beat the gather instruction; four sums hide the latency of the addition.
    std::array<double, 4> dots{};
    std::array<double, 4> sums{};
    const auto take = [&](int k, double value, double weight) HWY_ATTR {
      dots[k] += value * weight;
      sums[k] += term(value, weight);
    };
    std::int64_t e = begin;
    for (; e + 4 <= end; e += 4) {
      if constexpr (std::is_pointer_v<Values>) __builtin_prefetch(values + e + ahead);
      const auto j = four_indices(indices + e);
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) take(k, values[e + k], w[j[k]]);
    }
    if (e + 3 <= stored) {
      const double* mask = tail_mask(end - e);
#pragma GCC unroll 3
      for (int k = 0; k < 3; ++k) take(k, mask[k] * values[e + k], w[indices[e + k]]);
    } else {
      for (; e < end; ++e) take(0, values[e], w[indices[e]]);
    }
    return {(dots[0] + dots[1]) + (dots[2] + dots[3]), (sums[0] + sums[1]) + (sums[2] + sums[3])};
  }

  HWY_INLINE void add(double factor, double* HWY_RESTRICT sum) const {
    std::int64_t e = begin;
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
    if (e + 3 <= stored) {
      const double* mask = tail_mask(end - e);
      for (int k = 0; k < 3; ++k) sum[indices[e + k]] += factor * (mask[k] * values[e + k]);
    } else {
      for (; e < end; ++e) sum[indices[e]] += factor * values[e];
    }
  }

  Indices indices;
  Values values;
  std::int64_t begin;
  std::int64_t end;
  std::int64_t stored;
};

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
