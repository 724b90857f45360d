#include "solver/composite/priced_plane.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// A chain's first value is open, and its differences have the sign or the budget.
SimplePart in_differences(const SimplePart& chain, std::span<const Index> members) {
  SimplePart flat = chain;
  flat.family = SimplePart::Family::budget;
  for (const Index e : members.first(chain.columns)) flat.costs[e] = 0;
  for (const Index e : members.subspan(chain.columns))
    flat.lower[e] = chain.ordered ? 0 : -kUnbounded;
  return flat;
}

}  // namespace

PricedPlane::PricedPlane(const Composite& composite, const Vector& point)
    : composite_(composite),
      ridges_(composite.ridges()),
      has_tangent_(ridges_.size() > 0 && (composite.simple().has_radius() ||
                                          composite.simple().family != SimplePart::Family::budget)),
      point_(point.head(composite.size())),
      flat_point_(point_),
      marked_(composite.size()) {
  const SimplePart& simple = composite.simple();
  if (simple.family != SimplePart::Family::chain) return;
  const std::vector<Index>& members = composite.members();
  differences_ = in_differences(simple, members);
  for (Index k = simple.columns; k < std::ssize(members); ++k)
    flat_point_[members[k]] -= point_[members[k - simple.columns]];
}

void PricedPlane::sum_tails(Vector& slope) const {
  const std::vector<Index>& members = composite_.members();
  const Index columns = flat().columns;
  for (Index k = std::ssize(members) - 1; differences_ && k >= columns; --k)
    slope[members[k - columns]] += slope[members[k]];
}

void PricedPlane::set(const Vector& gradient, const Vector& prices) {
  const ConstraintRows& rows = composite_.rows();
  slope_ = gradient.head(composite_.size());
  rows.add_prices(prices, slope_);
  support_ = support_size_ = 0;
  for (Index i = 0; i < prices.size(); ++i) {
    if (prices[i] == 0) continue;
    const double term = prices[i] * (prices[i] > 0 ? rows[i].upper : rows[i].lower);
    support_ += term;
    support_size_ += std::abs(term) + std::abs(prices[i]) * rows[i].size_at(point_);
  }
  has_tangent_ ? add_tangent() : sum_tails(slope_);
}

// ridge·‖w‖²/2 ≥ ⟨s, w⟩ − ‖s‖²/(2·ridge) for any s. So s is the ridge's gradient at the point, and
// whatever else it takes to keep the slope from falling for ever.
void PricedPlane::add_tangent() {
  const std::vector<Index>& members = composite_.members();
  const Vector before = gather(slope_, members);
  slope_ += ridges_.cwiseProduct(point_);
  sum_tails(slope_);
  const double share = core_share();
  for (const Index e : members) {
    const double price = flat().price * flat().costs[e];
    if (is_in_core(e)) {
      slope_[e] *= share;
    } else {
      slope_[e] = std::clamp(slope_[e], -price, flat().lower[e] == 0 ? kUnbounded : price);
    }
  }
  Vector tangent = gather(slope_, members);
  for (Index k = flat().columns; differences_ && k < tangent.size(); ++k)
    tangent[k - flat().columns] -= slope_[members[k]];
  const double conjugate = (tangent - before).squaredNorm() / (2 * composite_.penalty().ridge);
  support_ += conjugate;
  support_size_ += conjugate;
}

bool PricedPlane::is_in_core(Index e) const {
  return flat().is_member(e) &&
         (flat().has_radius() || flat().family != SimplePart::Family::budget);
}

bool PricedPlane::is_open(Index e) const {
  const SimplePart& part = flat();
  return (part.lower[e] == -kUnbounded || part.upper[e] == kUnbounded) && !is_in_core(e) &&
         part.price * part.costs[e] == 0 && (ridges_.size() == 0 || ridges_[e] == 0);
}

bool PricedPlane::may_be_open() const {
  const SimplePart& part = flat();
  return differences_ || !composite_.parts().loose.empty() ||
         !(part.has_radius() || part.price > 0 || ridges_.size() > 0);
}

bool PricedPlane::falls_along(Index e) const {
  return is_open(e) && slope_[e] != 0 &&
         std::isinf(slope_[e] < 0 ? flat().upper[e] : flat().lower[e]);
}

bool PricedPlane::mark_open_directions() {
  // Of the largest weight. Neighbours that an interior point has not made equal are this close.
  constexpr double kNearlyTied = 1e-6;
  if (!may_be_open()) return false;
  const double largest = max_abs(point_);
  bool falls = false;
  for (Index e = 0; e < slope_.size() && !falls; ++e) falls = !marked_[e] && falls_along(e);
  for (Index e = 0; e < slope_.size() && falls; ++e) {
    const double near = differences_ ? kNearlyTied * largest : 0;
    const bool moves = flat_point_[e] > flat().lower[e] + near && flat_point_[e] < flat().upper[e];
    marked_[e] = marked_[e] || falls_along(e) || (moves && is_open(e));
  }
  return falls;
}

std::vector<Index> PricedPlane::directions() const {
  std::vector<Index> places(slope_.size(), -1);
  Index count = 0;
  for (Index e = 0; e < slope_.size(); ++e) {
    if (marked_[e]) places[e] = count++;
  }
  // The sums over the tails from two marks both vanish if that over the run between them does.
  const std::vector<Index>& members = composite_.members();
  for (Index k = flat().columns; differences_ && k < std::ssize(members); ++k) {
    if (!marked_[members[k]]) places[members[k]] = places[members[k - flat().columns]];
  }
  return places;
}

Vector PricedPlane::falls() const {
  return Vector::NullaryExpr(slope_.size(),
                             [&](Index e) { return falls_along(e) ? slope_[e] : 0; });
}

Index PricedPlane::count_signed_directions() const {
  Index count = 0;
  for (Index e = 0; e < slope_.size() && !differences_ && may_be_open(); ++e) {
    if (!is_open(e)) continue;
    if (std::isinf(flat().lower[e]) && std::isinf(flat().upper[e])) return 0;
    count += falls_along(e) || (point_[e] > flat().lower[e] && point_[e] < flat().upper[e]) ? 1 : 0;
  }
  return count;
}

double PricedPlane::core_share() const {
  if (flat().price == 0 || flat().family == SimplePart::Family::budget) return 1;
  const double steepest = composite_.core_atom(slope_).multiplier;
  return steepest > composite_.penalty().norm ? composite_.penalty().norm / steepest : 1;
}

double PricedPlane::feasible_share() const {
  const SimplePart& part = flat();
  if (part.price == 0 || ridges_.size() > 0) return 1;
  if (part.family != SimplePart::Family::budget) return core_share();
  double steepest = part.price;
  for (Index e = 0; e < slope_.size(); ++e) {
    const double size = std::abs(slope_[e]);
    if (size > steepest * part.costs[e] && part.is_member(e) &&
        std::isinf(slope_[e] < 0 ? part.upper[e] : part.lower[e]))
      steepest = size / part.costs[e];
  }
  return part.price / steepest;
}

// The least of slope·w + price·|w| + ridge·w²/2 within the bounds.
void PricedPlane::add_coordinate(Index e, double slope, Lowest& lowest) const {
  constexpr double kOnBound = 1e-6;
  const SimplePart& part = flat();
  const double price = part.price * part.costs[e];
  const double ridge = ridge_of(e);
  const double excess = slope - std::clamp(slope, -price, price);
  const double wanted = excess == 0 ? 0 : ridge > 0 ? -excess / ridge : -excess * kUnbounded;
  const double at = std::clamp(wanted, part.lower[e], part.upper[e]);
  if (marked_[e] || std::isinf(at)) {
    lowest.value -= std::abs(excess * flat_point_[e]);
    if (price > 0)
      lowest.value += price * std::abs(std::clamp(0.0, part.lower[e], part.upper[e])) +
                      (slope - excess) * std::clamp(0.0, part.lower[e], part.upper[e]);
    return;
  }
  lowest.value += at * (slope + ridge * at / 2) + price * std::abs(at);
  lowest.size += std::abs(at) * (std::abs(slope) + price);
  if (at != wanted && std::abs(flat_point_[e] - at) <= kOnBound * std::abs(at) &&
      !part.has_radius() && composite_.scales_bound(e, at))
    lowest.multiplier += std::abs(at * (slope + ridge * at) + price * std::abs(at));
}

PricedPlane::Lowest PricedPlane::lowest(double share) const {
  Lowest lowest{-share * support_, support_size_};
  const SimplePart& part = flat();
  const bool has_core = part.has_radius() || part.family != SimplePart::Family::budget;
  for (Index e = 0; e < slope_.size(); ++e) {
    if (has_core && part.is_member(e)) continue;
    // Most coordinates have no bounds, and rest at 0 or where their ridge holds them.
    const double size = share * std::abs(slope_[e]);
    const double price = part.price * part.costs[e];
    const bool unbounded = part.lower[e] == -kUnbounded && part.upper[e] == kUnbounded;
    if (unbounded && size <= price) continue;
    if (const double ridge = ridge_of(e); unbounded && ridge > 0) {
      const double reach = (size - price) / ridge;
      lowest.value -= reach * (size - price) / 2;
      lowest.size += reach * (size + price);
    } else {
      add_coordinate(e, share * slope_[e], lowest);
    }
  }
  if (!part.has_radius()) return lowest;
  BoundedAtom atom = differences_ ? bounded_atom(part, slope_) : composite_.core_atom(slope_);
  if (differences_) atom.multiplier *= part.radius;
  lowest.value += dot(atom.point, slope_) - atom.error;
  lowest.size += atom.point.cwiseProduct(slope_).lpNorm<1>();
  lowest.multiplier = std::abs(atom.multiplier);
  return lowest;
}

// To shrink the rows' slopes by a share costs about that share of the loss, or its square if the
// loss is smooth. To balance them costs about what Newton's step would gain.
double PricedPlane::estimate_gap(const Vector& gradient, double loss, bool has_kinks,
                                 const std::function<Vector()>& curvatures) const {
  const double share = feasible_share();
  double gap = share * simd::dot(gradient.data(), point_.data(), point_.size()) +
               composite_.penalty_at(point_) - lowest(share).value;
  gap = std::max(gap, 0.0) + (has_kinks ? 1 : 1 - share) * (1 - share) * std::abs(loss);
  if (!may_be_open()) return gap;
  Vector own;
  for (Index e = 0; e < slope_.size(); ++e) {
    if (!falls_along(e)) continue;
    if (own.size() == 0) {
      own = curvatures();
      own = (own.array() > 0).select(own, std::max(max_abs(own), kTinyScale)).eval();
      sum_tails(own);
    }
    gap += slope_[e] * slope_[e] / own[e];
  }
  return gap;
}

}  // namespace pfsolve
