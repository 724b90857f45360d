// Compiled once per instruction set; hence this form of guard.
#if defined(PFSOLVE_DENSE_OUTPUTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PFSOLVE_DENSE_OUTPUTS_INL
#undef PFSOLVE_DENSE_OUTPUTS_INL
#else
#define PFSOLVE_DENSE_OUTPUTS_INL
#endif

#include <algorithm>
#include <vector>

#include "pfsolve/solver/types.hpp"
#include "solver/support/tile_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

/// What stands for an entry of the matrix in a product.
enum class EntryForm { plain, magnitudes, squares };

template <EntryForm kForm>
HWY_INLINE Pack in_form(Pack pack) {
  if constexpr (kForm == EntryForm::plain) return pack;
  return kForm == EntryForm::magnitudes ? hn::Abs(pack) : hn::Mul(pack, pack);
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

/// Blocked products of dense rows with several outputs. Packs run along the rows, of which there
/// must be a pack's worth. The last pack is moved back to fit, and its repeats are masked.
template <EntryForm kForm, class Value>
struct DenseOutputs {
  static constexpr Size kOutputs = kManyRegisters ? 5 : 2;  // of a tile

  void multiply(Rows rows, const double* w, double* scores) const {
    const Size packs = (columns + lanes() - 1) / lanes();
    const Size stride = packs * lanes();
    const Size last = columns - lanes();
    thread_local std::vector<double> room;
    room.assign(stride * outputs + kMostLanes, 0);
    double* apart = room.data() + -reinterpret_cast<std::uintptr_t>(room.data()) / 8 % kMostLanes;
    for (Size j = 0; j < columns; ++j) {
      const Size place = j < stride - lanes() ? j : j + stride - columns;
      for (Size k = 0; k < outputs; ++k) apart[k * stride + place] = w[j * outputs + k];
    }
    for (Size first = 0; first < outputs; first += kOutputs) {
      const double* own = apart + first * stride;
      with_constant<kOutputs>(outputs - first, [&](auto count) HWY_ATTR {
        for (Size i = 0; i < rows.size(); i += 4) {
          const auto row = four_rows(values, columns, rows, i);
          const auto next = four_rows(values, columns, rows, i + 4);
          multiply_tile<count, 4>(
              kTag, packs,
              [=](Size p, Size k) HWY_ATTR { return load(own + k * stride + p * lanes()); },
              [&](Size p, Size r) HWY_ATTR {
                const Size j = std::min(p * lanes(), last);
                __builtin_prefetch(next[r] + j, 0, 2);
                return in_form<kForm>(load(row[r] + j));
              },
              [&](Size k, Size r, Pack sum) HWY_ATTR {
                if (i + r < rows.size()) scores[(i + r) * outputs + first + k] = total(sum);
              });
        }
      });
    }
  }

  void add(Rows rows, const double* factors, double* sum) const {
    constexpr Size kPacks = 4;
    constexpr Size kDepth = 64;  // rows, whose pages the processor can keep track of
    std::array<const Value*, kDepth> row{};
    for (Size top = 0; top < rows.size(); top += kDepth) {
      const Size depth = std::min(kDepth, rows.size() - top);
      for (Size i = 0; i < depth; ++i) row[i] = values + rows[top + i] * columns;
      for (Size left = 0; left < columns; left += kPacks * lanes()) {
        std::array<Size, kPacks> starts{};
        for (Size p = 0; p < kPacks; ++p)
          starts[p] = std::min(left + p * lanes(), columns - lanes());
        for (Size first = 0; first < outputs; first += kOutputs) {
          const double* own = factors + top * outputs + first;
          with_constant<kOutputs>(outputs - first, [&](auto count) HWY_ATTR {
            std::array<double, kOutputs * kPacks * kMostLanes> sums;
            multiply_tile<count, kPacks>(
                kTag, depth, [&](Size i, Size k) HWY_ATTR { return splat(own[i * outputs + k]); },
                [&](Size i, Size p) HWY_ATTR {
                  __builtin_prefetch(row[i] + starts[p] + 2 * kPacks * lanes(), 0, 2);
                  return in_form<kForm>(load(row[i] + starts[p]));
                },
                [&](Size k, Size p, Pack part)
                    HWY_ATTR { store(part, &sums[(k * kPacks + p) * lanes()]); });
            for (Size e = 0; e < std::min(kPacks * lanes(), columns - left); ++e) {
              const Size place = e + left + e / lanes() * lanes() - starts[e / lanes()];
              for (Size k = 0; k < count; ++k)
                sum[(left + e) * outputs + first + k] += sums[k * kPacks * lanes() + place];
            }
          });
        }
      }
    }
  }

  const Value* values;
  Size columns;
  Size outputs;
};

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
