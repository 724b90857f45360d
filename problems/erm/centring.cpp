#include "problems/erm/centring.hpp"

#include "solver/support/compensated_sum.hpp"

namespace pfsolve {

void Centring::add(const std::vector<ColumnValue>& centres, Index first_place,
                   const Vector& scales) {
  for (const auto& [column, centre] : centres)
    terms_.push_back({first_place + column, centre, scales.size() > 0 ? scales[column] : 1});
}

void Centring::attach(LinearErm& risk) const {
  if (!empty()) risk.centring_ = std::make_shared<Centring>(*this);
}

void Centring::shift_intercept(double sign, Index outputs, Vector& point) const {
  for (Index k = 0; k < outputs; ++k) {
    double& intercept = point[point.size() - outputs + k];
    CompensatedSum sum{intercept};
    for (const auto& [place, centre, scale] : terms_)
      sum.add_product(sign * centre, point[place * outputs + k] * scale);
    intercept = sum.value();
  }
}

}  // namespace pfsolve
