#include "problems/erm/centring.hpp"

#include <cmath>

namespace pfsolve {

void Centring::add(const std::vector<ColumnValue>& centres, Index first_place,
                   const Vector& scales) {
  for (const auto& [column, centre] : centres)
    terms_.push_back({first_place + column, centre, scales.size() > 0 ? scales[column] : 1});
}

void Centring::attach(LinearErm& risk) const {
  if (!empty()) risk.centring_ = std::make_shared<Centring>(*this);
}

// The terms cancel, so each product's and each sum's rounding error is carried along (Ogita, Rump
// and Oishi, 2005).
void Centring::shift_intercept(double sign, Index outputs, Vector& point) const {
  for (Index k = 0; k < outputs; ++k) {
    double& intercept = point[point.size() - outputs + k];
    double errors = 0;
    for (const auto& [place, centre, scale] : terms_) {
      const double weight = sign * (point[place * outputs + k] * scale);
      const double product = centre * weight;
      const double sum = intercept + product;
      const double added = sum - intercept;
      errors +=
          std::fma(centre, weight, -product) + (intercept - (sum - added)) + (product - added);
      intercept = sum;
    }
    intercept += errors;
  }
}

}  // namespace pfsolve
