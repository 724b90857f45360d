// Helpers for files that Highway compiles once per instruction set; hence this form of guard.
#if defined(PFSOLVE_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PFSOLVE_LANES_INL
#undef PFSOLVE_LANES_INL
#else
#define PFSOLVE_LANES_INL
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <array>
#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Size = std::ptrdiff_t;
using Tag = hn::CappedTag<double, 8>;
using Pack = hn::Vec<Tag>;
constexpr Tag kTag{};
constexpr Size kMostLanes = 8;

HWY_INLINE Size lanes() { return static_cast<Size>(hn::Lanes(kTag)); }
HWY_INLINE Pack splat(double value) { return hn::Set(kTag, value); }
HWY_INLINE Pack load(const double* from) { return hn::LoadU(kTag, from); }
HWY_INLINE Pack load(const float* from) {
  return hn::PromoteTo(kTag, hn::LoadU(hn::Rebind<float, Tag>(), from));
}
HWY_INLINE void store(Pack pack, double* to) { hn::StoreU(pack, kTag, to); }
HWY_INLINE double total(Pack pack) { return hn::GetLane(hn::SumOfLanes(kTag, pack)); }

/// Loads `count` ≤ lanes() numbers and fills the other lanes with `padding`.
HWY_INLINE Pack load_some(const double* from, Size count, double padding = 0) {
  if (count == lanes()) return load(from);
  std::array<double, kMostLanes> padded{};
  for (Size k = 0; k < lanes(); ++k) padded[k] = k < count ? from[k] : padding;
  return load(padded.data());
}

HWY_INLINE void store_some(Pack pack, double* to, Size count) {
  if (count == lanes()) return store(pack, to);
  std::array<double, kMostLanes> padded{};
  store(pack, padded.data());
  for (Size k = 0; k < count; ++k) to[k] = padded[k];
}

/// Calls step(offset, count) for whole packs and then for the rest.
template <class Step>
HWY_INLINE HWY_FLATTEN void for_packs(Size size, const Step& step) {
  Size i = 0;
  for (; i + lanes() <= size; i += lanes()) step(i, lanes());
  if (i < size) step(i, size - i);
}

/// e^x, flushed to zero below e^−700 so that nothing downstream meets a slow subnormal.
HWY_INLINE Pack exp_or_zero(Pack x) {
  return hn::IfThenElseZero(hn::Gt(x, splat(-700)), hn::Exp(kTag, hn::Max(x, splat(-700))));
}

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
