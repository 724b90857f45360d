#include "solver/interior/inner_projection.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// Half the squared distance from the start.
class DistanceTerms final : public ObjectiveTerms {
 public:
  explicit DistanceTerms(const Vector& metric)
      : metric_(metric), offset_(Vector::Zero(metric.size())) {}

  double value() const { return dot(metric_, offset_.cwiseAbs2()) / 2; }
  StepWork work() const override { return {metric_.size()}; }
  void set_matrix(Matrix& matrix) override { matrix.diagonal() = metric_; }
  void aim(const Aim& /*wanted*/, Vector& force) override { force = metric_.cwiseProduct(offset_); }
  void follow(const Vector& step) override { step_ = step; }
  void move(double step) override { add_scaled(step, step_, offset_); }

 private:
  const Vector& metric_;
  Vector offset_;
  Vector step_;
};

}  // namespace

bool suits_inner_projection(const SimplePart& part, const ConstraintRows& rows) {
  constexpr Index kLeastRows = 200;  // fewer take milliseconds either way
  return SetTerms::can_write(part) && rows.count() > std::max(kLeastRows, part.size() / 2);
}

std::optional<Vector> project_from_inside(const SimplePart& part, const ConstraintRows& rows,
                                          const Vector& metric, const Vector& point,
                                          const std::function<bool()>& out_of_time) {
  constexpr double kShareOfDistance = 1e-7;  // by then it is clear which rows bind
  Vector inside = point;
  part.clamp(inside);
  double furthest = dot(metric, (inside - point).cwiseAbs2());  // squared, of any one constraint
  for (Index i = 0; i < rows.count(); ++i) {
    const double at = rows[i].times(point);
    if (rows[i].size() > 0)
      furthest =
          std::max(furthest, std::pow(at - rows[i].nearest(at), 2) / rows[i].length_in(metric));
  }
  if (furthest == 0) return std::nullopt;
  const Vector reaches = (furthest * metric.cwiseInverse()).cwiseSqrt();
  const Vector no_ridges;
  DistanceTerms distance(metric);
  CentralPath path(distance,
                   {part, rows, no_ridges, reaches, furthest * static_cast<double>(point.size())},
                   point, 1);
  while (path.error() > kShareOfDistance * distance.value()) {
    if (out_of_time() || !path.step()) return std::nullopt;
  }
  return path.settled_weights(out_of_time);
}

}  // namespace pfsolve
