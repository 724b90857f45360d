#include "solver/support/simd.hpp"

#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/support/simd.cpp"
#include <hwy/foreach_target.h>

#include "solver/support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

constexpr double kSmallest = std::numeric_limits<double>::min();

/// Four running sums hide the latency of the addition.
template <class Add>
HWY_INLINE HWY_FLATTEN double accumulate(Size size, const Add& add) {
  const Size n = lanes();
  Pack s0 = splat(0);
  Pack s1 = s0;
  Pack s2 = s0;
  Pack s3 = s0;
  Size i = 0;
  for (; i + 4 * n <= size; i += 4 * n) {
    s0 = add(s0, i, n);
    s1 = add(s1, i + n, n);
    s2 = add(s2, i + 2 * n, n);
    s3 = add(s3, i + 3 * n, n);
  }
  for_packs(size - i, [&](Size k, Size count) HWY_ATTR { s0 = add(s0, i + k, count); });
  return total(hn::Add(hn::Add(s0, s1), hn::Add(s2, s3)));
}

// The rest past the last whole pack is scalar here: short arrays are common, and padding is slow.
double dot(const double* a, const double* b, Size size) {
  const Size whole = size - size % lanes();
  double sum = accumulate(whole, [=](Pack part, Size i, Size) HWY_ATTR {
    return hn::MulAdd(load(a + i), load(b + i), part);
  });
  for (Size i = whole; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

double sum(const double* values, Size size) {
  return accumulate(size, [=](Pack sum, Size i, Size count)
                              HWY_ATTR { return hn::Add(sum, load_some(values + i, count)); });
}

double max_abs(const double* values, Size size) {
  Pack largest = splat(0);
  // Max may drop a NaN; 0·v is NaN exactly when v is not finite.
  const double poison = accumulate(size, [&](Pack sum, Size i, Size count) HWY_ATTR {
    const Pack v = load_some(values + i, count);
    largest = hn::Max(largest, hn::Abs(v));
    return hn::MulAdd(v, splat(0), sum);
  });
  return hn::GetLane(hn::MaxOfLanes(kTag, largest)) + poison;
}

void add_scaled(double scale, const double* x, double* y, Size size) {
  Size i = 0;
  for (; i + lanes() <= size; i += lanes())
    store(hn::MulAdd(splat(scale), load(x + i), load(y + i)), y + i);
  for (; i < size; ++i) y[i] += scale * x[i];
}

void combine(double a, const double* x, double b, const double* y, double* out, Size size) {
  for_packs(size, [=](Size i, Size count) HWY_ATTR {
    const Pack second = hn::Mul(splat(b), load_some(y + i, count));
    store_some(hn::MulAdd(splat(a), load_some(x + i, count), second), out + i, count);
  });
}

void rotate(double c, double s, double* x, double* y, Size size) {
  for_packs(size, [=](Size i, Size count) HWY_ATTR {
    const Pack a = load_some(x + i, count);
    const Pack b = load_some(y + i, count);
    store_some(hn::MulAdd(splat(c), a, hn::Mul(splat(s), b)), x + i, count);
    store_some(hn::NegMulAdd(splat(s), a, hn::Mul(splat(c), b)), y + i, count);
  });
}

void forward_solve(const double* factor, Size stride, Size size, double* values) {
  for (Size j = 0; j < size; ++j) {
    const double* diagonal = factor + j * stride + j;
    values[j] /= *diagonal;
    add_scaled(-values[j], diagonal + 1, values + j + 1, size - j - 1);
  }
}

void backward_solve(const double* factor, Size stride, Size size, double* values) {
  for (Size j = size - 1; j >= 0; --j) {
    const double* diagonal = factor + j * stride + j;
    values[j] = (values[j] - dot(diagonal + 1, values + j + 1, size - j - 1)) / *diagonal;
  }
}

void exp(const double* values, double* out, Size size) {
  for_packs(size, [=](Size i, Size count) HWY_ATTR {
    store_some(exp_or_zero(load_some(values + i, count)), out + i, count);
  });
}

double sum_x_log_x(const double* values, Size size, const double* weights) {
  return accumulate(size, [=](Pack sum, Size i, Size count) HWY_ATTR {
    const Pack v = hn::Max(load_some(values + i, count), splat(0));
    const Pack weighted = weights == nullptr ? v : hn::Mul(v, load_some(weights + i, count));
    return hn::MulAdd(weighted, hn::Log(kTag, hn::Max(v, splat(kSmallest))), sum);
  });
}

void signed_power(const double* values, double scale, double exponent, double* out, Size size) {
  for_packs(size, [=](Size i, Size count) HWY_ATTR {
    const Pack v = load_some(values + i, count);
    const Pack ratio = hn::Div(hn::Abs(v), splat(scale));
    const Pack power = exponent == 2
                           ? hn::Mul(ratio, ratio)
                           : exp_or_zero(hn::Mul(splat(exponent),
                                                 hn::Log(kTag, hn::Max(ratio, splat(kSmallest)))));
    store_some(hn::IfThenElseZero(hn::Gt(ratio, splat(0)), hn::CopySign(power, v)), out + i, count);
  });
}

const char* target() { return hwy::TargetName(HWY_TARGET); }

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pfsolve {

HWY_EXPORT(dot);
HWY_EXPORT(sum);
HWY_EXPORT(max_abs);
HWY_EXPORT(add_scaled);
HWY_EXPORT(combine);
HWY_EXPORT(rotate);
HWY_EXPORT(forward_solve);
HWY_EXPORT(backward_solve);
HWY_EXPORT(exp);
HWY_EXPORT(sum_x_log_x);
HWY_EXPORT(signed_power);
HWY_EXPORT(target);

double simd::dot(const double* a, const double* b, Size size) {
  return HWY_DYNAMIC_DISPATCH(dot)(a, b, size);
}
double simd::sum(const double* values, Size size) {
  return HWY_DYNAMIC_DISPATCH(sum)(values, size);
}
double simd::max_abs(const double* values, Size size) {
  return HWY_DYNAMIC_DISPATCH(max_abs)(values, size);
}
void simd::add_scaled(double scale, const double* x, double* y, Size size) {
  HWY_DYNAMIC_DISPATCH(add_scaled)(scale, x, y, size);
}
void simd::combine(double a, const double* x, double b, const double* y, double* out, Size size) {
  HWY_DYNAMIC_DISPATCH(combine)(a, x, b, y, out, size);
}
void simd::rotate(double c, double s, double* x, double* y, Size size) {
  HWY_DYNAMIC_DISPATCH(rotate)(c, s, x, y, size);
}
void simd::forward_solve(const double* factor, Size stride, Size size, double* values) {
  HWY_DYNAMIC_DISPATCH(forward_solve)(factor, stride, size, values);
}
void simd::backward_solve(const double* factor, Size stride, Size size, double* values) {
  HWY_DYNAMIC_DISPATCH(backward_solve)(factor, stride, size, values);
}
void simd::add_columns(const double* values, Size rows, Size columns, double* sums) {
  if (columns == 1) {
    *sums += simd::sum(values, rows);
    return;
  }
  for (Size i = 0; i < rows; ++i) {
    for (Size k = 0; k < columns; ++k) sums[k] += values[i * columns + k];
  }
}
void simd::exp(const double* values, double* out, Size size) {
  HWY_DYNAMIC_DISPATCH(exp)(values, out, size);
}
double simd::sum_x_log_x(const double* values, Size size, const double* weights) {
  return HWY_DYNAMIC_DISPATCH(sum_x_log_x)(values, size, weights);
}
void simd::signed_power(const double* values, double scale, double exponent, double* out,
                        Size size) {
  HWY_DYNAMIC_DISPATCH(signed_power)(values, scale, exponent, out, size);
}
const char* simd::target() { return HWY_DYNAMIC_DISPATCH(target)(); }

}  // namespace pfsolve
#endif
