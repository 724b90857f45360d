// Compiled once per instruction set; hence this form of guard.
#if defined(PFSOLVE_TILE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PFSOLVE_TILE_INL
#undef PFSOLVE_TILE_INL
#else
#define PFSOLVE_TILE_INL
#endif

#include <type_traits>

#include "solver/support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

/// Whether there are 32 registers for a tile, or 16.
constexpr bool kManyRegisters = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64;

/// The kernel of every blocked product (Goto and van de Geijn, 2008). It keeps the sums over
/// i < count of left(i, a)·right(i, b) in registers, for a < kLeft and b < kRight, so that each
/// load serves several products. Then it calls finish(a, b, sum). All of these are packs.
template <Size kLeft, Size kRight, class D, class Left, class Right, class Finish>
HWY_INLINE HWY_FLATTEN void multiply_tile(D tag, Size count, const Left& left, const Right& right,
                                          const Finish& finish) {
  hn::Vec<D> sums[kLeft * kRight];
#pragma GCC unroll 32
  for (auto& sum : sums) sum = hn::Zero(tag);
  for (Size i = 0; i < count; ++i) {
    hn::Vec<D> rights[kRight];
#pragma GCC unroll 8
    for (Size b = 0; b < kRight; ++b) rights[b] = right(i, b);
#pragma GCC unroll 8
    for (Size a = 0; a < kLeft; ++a) {
      const auto own = left(i, a);
#pragma GCC unroll 8
      for (Size b = 0; b < kRight; ++b)
        sums[a * kRight + b] = hn::MulAdd(own, rights[b], sums[a * kRight + b]);
    }
  }
#pragma GCC unroll 32
  for (Size k = 0; k < kLeft * kRight; ++k) finish(k / kRight, k % kRight, sums[k]);
}

/// Calls step(size) with the lesser of `size` and kMost as a constant.
template <Size kMost, class Step>
HWY_INLINE void with_constant(Size size, const Step& step) {
  if constexpr (kMost > 1) {
    if (size < kMost) return with_constant<kMost - 1>(size, step);
  }
  step(std::integral_constant<Size, kMost>());
}

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
