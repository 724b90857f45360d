// Compiled once per instruction set; hence this form of guard.
#if defined(PFSOLVE_WIDE_ROW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PFSOLVE_WIDE_ROW_INL
#undef PFSOLVE_WIDE_ROW_INL
#else
#define PFSOLVE_WIDE_ROW_INL
#endif

#include <cstdint>
#include <utility>

#include "solver/support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

struct DenseColumns {
  Size operator[](std::int64_t e) const { return e; }
};

/// One row of the matrix, against arrays that hold several outputs for each column. Up to six packs
/// of outputs stay in registers while the row is read.
template <class Indices, class Values>
struct WideRow {
  void multiply(const double* w, double* scores) const {
    Size k = 0;
    while (k + lanes() <= outputs)
      k += with_packs(outputs - k,
                      [&](auto packs) HWY_ATTR { multiply_packs(packs, w + k, scores + k); });
    for (; k < outputs; ++k) {
      double sum = 0;
      for (std::int64_t e = begin; e < end; ++e) sum += values[e] * w[indices[e] * outputs + k];
      scores[k] = sum;
    }
  }

  void add(const double* factors, double* sum) const {
    Size k = 0;
    while (k + lanes() <= outputs)
      k += with_packs(outputs - k,
                      [&](auto packs) HWY_ATTR { add_packs(packs, factors + k, sum + k); });
    for (; k < outputs; ++k) {
      const double factor = factors[k];
      for (std::int64_t e = begin; e < end; ++e)
        sum[indices[e] * outputs + k] += values[e] * factor;
    }
  }

  /// Calls step(0, 1, ...) for as many packs as fit, and returns how many outputs those hold.
  template <Size kPacks = 6, class Step>
  static HWY_INLINE Size with_packs(Size left, const Step& step) {
    if constexpr (kPacks > 1) {
      if (left < kPacks * lanes()) return with_packs<kPacks - 1>(left, step);
    }
    step(std::make_integer_sequence<Size, kPacks>());
    return kPacks * lanes();
  }

  template <Size... kPack>
  HWY_INLINE void multiply_packs(std::integer_sequence<Size, kPack...> /*packs*/, const double* w,
                                 double* scores) const {
    [&](auto... sums) HWY_ATTR {
      for (std::int64_t e = begin; e < end; ++e) {
        const Pack value = splat(values[e]);
        const double* from = w + indices[e] * outputs;
        ((sums = hn::MulAdd(value, load(from + kPack * lanes()), sums)), ...);
      }
      (store(sums, scores + kPack * lanes()), ...);
    }(splat(0 * kPack)...);
  }

  template <Size... kPack>
  HWY_INLINE void add_packs(std::integer_sequence<Size, kPack...> /*packs*/, const double* factors,
                            double* sum) const {
    [row = *this, sum](auto... own) HWY_ATTR {
      for (std::int64_t e = row.begin; e < row.end; ++e) {
        const Pack value = splat(row.values[e]);
        double* to = sum + row.indices[e] * row.outputs;
        (store(hn::MulAdd(value, own, load(to + kPack * lanes())), to + kPack * lanes()), ...);
      }
    }(load(factors + kPack * lanes())...);
  }

  Indices indices;
  Values values;
  std::int64_t begin;
  std::int64_t end;
  Size outputs;
};

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
