#include "solver/corrective/column_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/corrective/column_kernels.cpp"
#include <hwy/foreach_target.h>

#include "solver/support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

using Column = DesignColumns::Column;

/// Calls visit(rows, values) for four entries at a time. The last few would cost a mispredicted
/// branch, so they too come as four, filled up with the spare row.
template <bool kValued, class Visit>
HWY_INLINE HWY_FLATTEN void for_fours(const Column column, Size spare_row, const Visit& visit) {
  const std::uint32_t* i = column.rows;
  const auto values = [&](Size e) {
    const float* x = column.values;
    return kValued ? std::array{x[e], x[e + 1], x[e + 2], x[e + 3]}
                   : std::array{1.F, 1.F, 1.F, 1.F};
  };
  Size e = 0;
  for (; e + 4 <= column.size; e += 4)
    visit(std::array<Size, 4>{i[e], i[e + 1], i[e + 2], i[e + 3]}, values(e));
  const auto row = [&](Size k) {
    const Size inside = -static_cast<Size>(e + k < column.size);
    return (i[e + k] & inside) | (spare_row & ~inside);
  };
  visit(std::array{row(0), row(1), row(2), spare_row}, values(e));
}

template <bool kValued>
struct OneOutput {
  template <class Term>
  static HWY_INLINE float sum(const Column& column, const RowStates& rows, const Term& term) {
    std::array<float, 4> sums{};
    for_fours<kValued>(column, rows.count, [&, states = rows.states](auto i, auto x) HWY_ATTR {
#pragma GCC unroll 4
      for (Size k = 0; k < 4; ++k) sums[k] += term(x[k], states + 2 * i[k]);
    });
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  static void pull(const Column& column, const RowStates& rows, float* out) {
    *out = sum(column, rows, [](float x, const float* state) HWY_ATTR { return x * state[0]; });
  }

  // A column's rows differ, so all four loads may come before the stores, which is twice as fast.
  static void push(const Column& column, const RowStates& rows, const float* change) {
    for_fours<kValued>(column, rows.count,
                       [states = rows.states, delta = *change](auto i, auto x) HWY_ATTR {
#pragma GCC unroll 4
                         for (Size k = 0; k < 4; ++k)
                           x[k] = states[2 * i[k]] + x[k] * states[2 * i[k] + 1] * delta;
#pragma GCC unroll 4
                         for (Size k = 0; k < 4; ++k) states[2 * i[k]] = x[k];
                       });
  }

  static void add_squares(const Column& column, const RowStates& rows, float* out) {
    *out = sum(column, rows, [](float x, const float* state) HWY_ATTR { return x * state[1] * x; });
  }

  static void add_column(const Column& own, const double* weights, Size /*outputs*/,
                         double* scores) {
    const Column column = own;
    const double weight = *weights;
    const auto term = [&](Size e) { return kValued ? weight * column.values[e] : weight; };
    Size e = 0;
    for (; e + 4 <= column.size; e += 4) {
      const std::array i{column.rows[e], column.rows[e + 1], column.rows[e + 2],
                         column.rows[e + 3]};
      const std::array sums{scores[i[0]] + term(e), scores[i[1]] + term(e + 1),
                            scores[i[2]] + term(e + 2), scores[i[3]] + term(e + 3)};
#pragma GCC unroll 4
      for (Size k = 0; k < 4; ++k) scores[i[k]] = sums[k];
    }
    for (; e < column.size; ++e) scores[column.rows[e]] += term(e);
  }

  static void dot_column(const Column& column, const double* slopes, Size /*outputs*/,
                         double* out) {
    const auto term = [&](Size e) {
      return slopes[column.rows[e]] * (kValued ? column.values[e] : 1);
    };
    std::array<double, 4> sums{};
    Size e = 0;
    for (; e + 4 <= column.size; e += 4) {
#pragma GCC unroll 4
      for (Size k = 0; k < 4; ++k) sums[k] += term(e + k);
    }
    for (; e < column.size; ++e) sums[0] += term(e);
    *out = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }
};

template <bool kValued>
struct SeveralOutputs {
  using Floats = hn::CappedTag<float, kOutputPack>;

  static Size step() { return static_cast<Size>(hn::Lanes(Floats())); }
  static HWY_INLINE auto pack(const float* from) { return hn::LoadU(Floats(), from); }
  static HWY_INLINE auto all(float value) { return hn::Set(Floats(), value); }

  /// Calls visit(row, its state, value) for each entry, while later states are on their way.
  template <class Visit>
  static HWY_INLINE void for_states(const Column column, const RowStates rows, const Visit& visit) {
    constexpr Size kLineFloats = 16;
    for (Size e = 0; e < column.size; ++e) {
      const float* next = rows.states + 2 * rows.width * column.rows[e + DesignColumns::kPadding];
      for (Size k = 0; k < 2 * rows.width; k += kLineFloats) __builtin_prefetch(next + k);
      const Size i = column.rows[e];
      visit(i, rows.states + 2 * rows.width * i, kValued ? column.values[e] : 1.0F);
    }
  }

  static void pull(const Column& column, const RowStates& rows, float* out) {
    const Size width = rows.width;
    std::fill_n(out, width, 0.0F);
    for_states(column, rows, [=](Size, const float* u, float x) HWY_ATTR {
      for (Size k = 0; k < width; k += step())
        hn::StoreU(hn::MulAdd(all(x), pack(u + k), pack(out + k)), Floats(), out + k);
    });
  }

  static void push(const Column& column, const RowStates& rows, const float* change) {
    const Size width = rows.width;
    for_states(column, rows, [=, inverses = rows.inverses](Size i, float* u, float x) HWY_ATTR {
      const float* c = u + width;
      auto mean = all(0);
      for (Size k = 0; k < width; k += step())
        mean = hn::MulAdd(pack(c + k), pack(change + k), mean);
      mean = hn::Mul(hn::SumOfLanes(Floats(), mean), all(inverses[i]));
      for (Size k = 0; k < width; k += step()) {
        const auto own = hn::Sub(pack(change + k), mean);
        hn::StoreU(hn::MulAdd(hn::Mul(all(x), pack(c + k)), own, pack(u + k)), Floats(), u + k);
      }
    });
  }

  static void add_squares(const Column& column, const RowStates& rows, float* out) {
    constexpr float kLeastUncertainty = 1e-6F;  // where a row is sure, the rest is rounding
    const Size width = rows.width;
    std::fill_n(out, width, 0.0F);
    for_states(column, rows, [=](Size i, const float* u, float x) HWY_ATTR {
      for (Size k = 0; k < width; k += step()) {
        const auto c = pack(u + width + k);
        const auto rest =
            hn::Max(hn::NegMulAdd(c, all(rows.inverses[i]), all(1)), all(kLeastUncertainty));
        hn::StoreU(hn::MulAdd(hn::Mul(all(x * x), c), rest, pack(out + k)), Floats(), out + k);
      }
    });
  }

  static HWY_INLINE void add_entry(const Column& column, Size e, const double* from, Size outputs,
                                   double* to) {
    const double x = kValued ? column.values[e] : 1;
    Size k = 0;
    for (; k + lanes() <= outputs; k += lanes())
      store(hn::MulAdd(splat(x), load(from + k), load(to + k)), to + k);
    for (; k < outputs; ++k) to[k] += x * from[k];
  }

  static void add_column(const Column& column, const double* weights, Size outputs,
                         double* scores) {
    for (Size e = 0; e < column.size; ++e)
      add_entry(column, e, weights, outputs, scores + column.rows[e] * outputs);
  }

  static void dot_column(const Column& column, const double* slopes, Size outputs, double* out) {
    std::fill_n(out, outputs, 0.0);
    for (Size e = 0; e < column.size; ++e)
      add_entry(column, e, slopes + column.rows[e] * outputs, outputs, out);
  }
};

ColumnKernels choose_column_kernels(Size width, bool valued) {
  const auto of = []<class Kind>(Kind /*kind*/) {
    return ColumnKernels{Kind::pull, Kind::push, Kind::add_squares, Kind::add_column,
                         Kind::dot_column};
  };
  if (width == 1) return valued ? of(OneOutput<true>()) : of(OneOutput<false>());
  return valued ? of(SeveralOutputs<true>()) : of(SeveralOutputs<false>());
}

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pfsolve {

HWY_EXPORT(choose_column_kernels);

ColumnKernels column_kernels(Index width, bool valued) {
  return HWY_DYNAMIC_DISPATCH(choose_column_kernels)(width, valued);
}

}  // namespace pfsolve
#endif
