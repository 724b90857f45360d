#include "solver/interior/set_terms.hpp"

#include <map>

#include "solver/composite/row_gram.hpp"
#include "solver/support/matrices/cholesky.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

using Kind = SimplePart::Family;

bool has_norm(const SimplePart& part) { return part.has_radius() || part.price > 0; }

/// The norm's summands: for each, its coordinates, and for a difference the earlier one.
std::vector<std::pair<std::vector<Index>, Index>> summands_of(const SimplePart& part) {
  const std::vector<Index> members = part.members();
  std::vector<std::pair<std::vector<Index>, Index>> summands;
  if (!has_norm(part) || (part.family == Kind::peak && std::isinf(part.k))) return summands;
  std::map<Index, std::size_t> places;
  for (Index k = 0; k < std::ssize(members); ++k) {
    const Index e = members[k];
    if (part.family == Kind::chain) {
      if (k >= part.columns) summands.push_back({{e}, members[k - part.columns]});
      continue;
    }
    const Index group = part.family == Kind::group   ? part.group[e]
                        : part.family == Kind::power ? 0
                                                     : e;
    const auto [place, is_new] = places.emplace(group, summands.size());
    if (is_new) summands.push_back({{}, -1});
    summands[place->second].first.push_back(e);
  }
  return summands;
}

}  // namespace

bool SetTerms::can_write(const SimplePart& part) {
  return part.family != Kind::nuclear && part.family != Kind::oracle &&
         (part.family != Kind::power || part.p == 2);
}

SetTerms::SetTerms(const Setting& setting, Vector& point)
    : part_(setting.part),
      ridges_(setting.ridges),
      given_rows_(setting.rows.count()),
      size_(point.size() + (part_.family == Kind::peak ? 1 : 0)),
      rows_(size_),
      costs_(Vector::Zero(size_)),
      budget_row_(costs_) {
  const Vector& reaches = setting.reaches;
  metric_.setZero(size_).head(reaches.size()) = reaches.cwiseAbs2().cwiseInverse();
  if (part_.family == Kind::peak) {
    point.conservativeResize(size_);
    point[size_ - 1] =
        part_.norm_of(point.head(part_.size())) + reaches.head(part_.size()).minCoeff();
    metric_[size_ - 1] = metric_.head(part_.size()).maxCoeff();
    costs_[size_ - 1] = part_.price;
  }
  write_rows(setting.rows);
  unit_worth_ =
      setting.worth / static_cast<double>(rows_.count() + std::ssize(summands_of(part_)) + 1);
  for (Index i = 0; i < rows_.count(); ++i) {
    if (rows_[i].size() > 0)
      add_terms(i, rows_[i].times(point), std::sqrt(rows_[i].length_in(metric_)));
  }
  write_norm(point, reaches);
}

void SetTerms::write_rows(const ConstraintRows& given) {
  const std::vector<Index> members = part_.members();
  for (Index i = 0; i < given_rows_; ++i) rows_.copy(given[i]);
  for (Index e = 0; e < part_.size(); ++e) {
    if (std::isfinite(part_.lower[e]) || std::isfinite(part_.upper[e]))
      rows_.add({{e}, {1}, part_.lower[e], part_.upper[e]});
  }
  for (Index k = part_.columns; part_.ordered && k < std::ssize(members); ++k)
    rows_.add({{members[k - part_.columns], members[k]}, {-1, 1}, 0});
  for (Index k = 0; part_.family == Kind::peak && k < std::ssize(members); ++k) {
    for (const double side : {1.0, -1.0}) rows_.add({{members[k], size_ - 1}, {side, 1}, 0});
  }
}

void SetTerms::add_terms(Index row, double value, double reach) {
  const ConstraintRows::Row own = rows_[row];
  const auto add = [&](double low, double high, double bound) {
    if (std::isinf(bound)) return;
    terms_.add(low, high, value - bound, reach, unit_worth_);
    row_of_.push_back(row);
  };
  if (own.is_equality()) return add(-kUnbounded, kUnbounded, own.upper);
  add(0, kUnbounded, own.upper);
  add(-kUnbounded, 0, own.lower);
}

void SetTerms::write_norm(const Vector& point, const Vector& reaches) {
  const bool limited = part_.has_radius() || (part_.family == Kind::peak && std::isfinite(part_.k));
  double used = 0;
  double reach = 0;
  for (auto& [places, earlier] : summands_of(part_)) {
    const Index e = places[0];
    const double own = norm(gather(reaches, places)) + (earlier >= 0 ? reaches[earlier] : 0);
    reach += part_.costs[e] * own;
    // The magnitude of a weight that has a sign is linear.
    const double sign = part_.lower[e] >= 0 ? 1 : part_.upper[e] <= 0 ? -1 : 0;
    if (places.size() == 1 && earlier < 0 && sign != 0) {
      (limited ? budget_row_ : costs_)[e] = sign * part_.costs[e] * (limited ? 1 : part_.price);
      continue;
    }
    cones_.emplace_back(std::move(places), earlier, part_.costs[e], point, own, unit_worth_);
    used += cones_.back().costed_height();
  }
  if (!limited || reach == 0) return;
  if (!part_.has_radius()) budget_row_[size_ - 1] = -part_.k;
  used += dot(budget_row_, point) - (part_.has_radius() ? part_.radius : 0);
  budget_.add(part_.exact ? -kUnbounded : 0, kUnbounded, used, reach, unit_worth_);
}

double SetTerms::worth() const {
  return terms_.worth() + budget_.worth() + unit_worth_ * static_cast<double>(cones_.size());
}

Vector SetTerms::prices() const {
  Vector prices = Vector::Zero(rows_.count());
  for (Index k = 0; k < terms_.size(); ++k) prices[row_of_[k]] += terms_.dual(k);
  return prices.head(given_rows_);
}

Vector SetTerms::binding_prices(Vector& force) const {
  Vector prices = Vector::Zero(rows_.count());
  for (Index k = 0; k < terms_.size(); ++k) {
    if (terms_.binds(k) || row_of_[k] >= given_rows_) prices[row_of_[k]] += terms_.dual(k);
  }
  force = costs_;
  rows_.add_prices(prices, force);
  if (has_budget()) add_scaled(budget_.dual(0), budget_row_, force);
  for (const NormCone& cone : cones_) cone.add_normal_force(force);
  force.conservativeResize(part_.size());
  return prices.head(given_rows_);
}

void SetTerms::linearise(double mu) {
  terms_.linearise(mu);
  stiffnesses_.setZero(rows_.count());
  for (Index k = 0; k < terms_.size(); ++k) stiffnesses_[row_of_[k]] += terms_.stiffness(k);
  whole_budget_row_ = budget_row_;
  double give = 0;
  for (NormCone& cone : cones_) {
    cone.linearise();
    cone.add_row(whole_budget_row_);
    give += cone.give();
  }
  budget_.linearise(mu);
  if (has_budget()) budget_stiffness_ = 1 / (1 / budget_.stiffness(0) + give);
}

void SetTerms::add_matrix(Matrix& matrix) const {
  add_row_products(rows_, stiffnesses_, 1, matrix);
  matrix.diagonal().head(ridges_.size()) += ridges_;
  for (const NormCone& cone : cones_) cone.add_matrix(matrix);
  if (has_budget())
    add_outer_products(matrix.data(), size_, whole_budget_row_.data(), 1, budget_stiffness_);
}

void SetTerms::split_matrix(Vector& diagonal, Vector& weights) const {
  diagonal.setZero(size_).head(ridges_.size()) = ridges_;
  for (Index i = given_rows_; i < rows_.count(); ++i)
    diagonal[rows_[i].index[0]] += stiffnesses_[i];
  for (const NormCone& cone : cones_) cone.add_diagonal(diagonal);
  weights = stiffnesses_;
  weights.conservativeResize(given_rows_ + 1);
  weights[given_rows_] = budget_stiffness_;
}

void SetTerms::aim(const Aim& wanted, const Vector& point, Vector& force) {
  terms_.aim(wanted);
  for (Index k = 0; k < terms_.size(); ++k)
    rows_[row_of_[k]].add_to(force, terms_.dual(k) + terms_.stiffness(k) * terms_.pull(k));
  force += costs_;
  force.head(ridges_.size()) += ridges_.cwiseProduct(point.head(ridges_.size()));
  budget_pull_ = 0;
  for (NormCone& cone : cones_) {
    cone.aim(wanted, cone_price());
    cone.add_force(force);
    budget_pull_ += cone.drift();
  }
  if (!has_budget()) return;
  budget_.aim(wanted);
  budget_pull_ += budget_.pull(0);
  add_scaled(budget_.dual(0), budget_row_, force);
  add_scaled(budget_stiffness_ * budget_pull_, whole_budget_row_, force);
}

void SetTerms::follow(const Vector& step) {
  for (Index k = 0; k < terms_.size(); ++k) {
    const double change = rows_[row_of_[k]].times(step);
    terms_.follow(k, change, terms_.stiffness(k) * (change + terms_.pull(k)));
  }
  const double price_change =
      has_budget() ? budget_stiffness_ * (dot(whole_budget_row_, step) + budget_pull_) : 0;
  double change = dot(budget_row_, step);
  for (NormCone& cone : cones_) change += cone.follow(step, cone_price(), price_change);
  if (has_budget()) budget_.follow(0, change, price_change);
}

double SetTerms::longest_step(double most) const {
  for (const NormCone& cone : cones_) most = cone.longest_step(most);
  return budget_.longest_step(terms_.longest_step(most));
}

double SetTerms::gap_at(double step) const {
  double gap = terms_.gap_at(step) + budget_.gap_at(step);
  for (const NormCone& cone : cones_) gap += cone.gap_at(step);
  return gap;
}

void SetTerms::move(double step) {
  terms_.move(step);
  budget_.move(step);
  for (NormCone& cone : cones_) cone.move(step);
}

}  // namespace pfsolve
