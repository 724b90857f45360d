#pragma once

#include <cstddef>

/// Operations on arrays, in the widest instruction set that the processor has at run time.
/// An output may be one of the inputs.
namespace pfsolve::simd {

using Size = std::ptrdiff_t;

double dot(const double* a, const double* b, Size size);
double sum(const double* values, Size size);
/// The largest magnitude; not finite if any entry is not.
double max_abs(const double* values, Size size);
/// y += scale · x
void add_scaled(double scale, const double* x, double* y, Size size);
/// out = a·x + b·y
void combine(double a, const double* x, double b, const double* y, double* out, Size size);
/// (x, y) = (c·x + s·y, c·y − s·x)
void rotate(double c, double s, double* x, double* y, Size size);
/// Solve Lx = values and Lᵀx = values in place. L is lower triangular, with `stride` between the
/// starts of its columns.
void forward_solve(const double* factor, Size stride, Size size, double* values);
void backward_solve(const double* factor, Size stride, Size size, double* values);
/// sums += each row of a matrix that is stored row after row
void add_columns(const double* values, Size rows, Size columns, double* sums);
/// For entries up to 700.
void exp(const double* values, double* out, Size size);
/// Σ v·ln v over entries in [0, 1], with 0·ln 0 = 0. Each term has a weight, unless `weights` is
/// null.
double sum_x_log_x(const double* values, Size size, const double* weights);
/// out = sign(v)·(|v|/scale)^exponent, for |v| ≤ scale and exponent > 0.
void signed_power(const double* values, double scale, double exponent, double* out, Size size);

/// The name of the instruction set in use.
const char* target();

}  // namespace pfsolve::simd
