#pragma once

#include <cmath>

namespace pfsolve {

/// A sum that carries its rounding errors along, and so is as good as one in twice the precision
/// (Ogita, Rump and Oishi, 2005). For terms that cancel.
struct CompensatedSum {
  void add(double term) {
    const double sum = high + term;
    const double added = sum - high;
    low += (high - (sum - added)) + (term - added);
    high = sum;
  }
  void add(const CompensatedSum& other) {
    add(other.high);
    low += other.low;
  }
  void add_product(double a, double b) {
    const double product = a * b;
    add({product, std::fma(a, b, -product)});
  }
  double value() const { return high + low; }

  double high = 0;
  double low = 0;
};

}  // namespace pfsolve
