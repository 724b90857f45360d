#include "solver/feasibility/cut_program.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

bool is_written_out(const SimplePart& simple) {
  return !simple.has_radius() || simple.family == SimplePart::Family::budget ||
         simple.family == SimplePart::Family::chain;
}

Vector largest_entries(const ConstraintRows& rows) {
  Vector largest(rows.count());
  for (Index i = 0; i < rows.count(); ++i)
    largest[i] = rows[i].size() > 0 ? simd::max_abs(rows[i].value.data(), rows[i].size()) : 1;
  return largest;
}

/// The median of the sizes that the bounds suggest for a weight.
double typical_size(const Composite& composite) {
  const ConstraintRows& rows = composite.rows();
  const SimplePart& simple = composite.simple();
  const Vector scales = largest_entries(rows);
  std::vector<double> sizes;
  const auto offer = [&](double size) {
    if (size != 0 && std::isfinite(size)) sizes.push_back(std::abs(size));
  };
  for (Index i = 0; i < rows.count(); ++i) {
    for (const double bound : {rows[i].lower, rows[i].upper}) offer(bound / scales[i]);
  }
  offer(composite.has_proximal() || !simple.has_radius()
            ? simple.radius
            : max_abs(composite.core_atom(simple.costs).point));
  for (const Vector* bounds : {&simple.lower, &simple.upper}) {
    if (sizes.empty()) std::ranges::for_each(*bounds, offer);
  }
  std::ranges::sort(sizes);
  return sizes.empty() ? 1 : sizes[(sizes.size() - 1) / 2];
}

void put(LinearConstraint& column, Index row, double value) {
  column.index.push_back(row);
  column.value.push_back(value);
}

}  // namespace

CutProgram::CutProgram(const Composite& composite)
    : composite_(composite),
      has_hull_(!is_written_out(composite.simple())),
      unit_(typical_size(composite)),
      scales_(largest_entries(composite.rows())),
      direction_(Vector::Zero(composite.size())),
      columns_(composite.size(), -1) {
  const ConstraintRows& rows = composite.rows();
  const SimplePart& simple = composite.simple();
  std::vector<LinearConstraint> columns(composite.size());
  for (Index i = 0; i < rows.count(); ++i) {
    program_.add_row(rows[i].lower / scales_[i] / unit_, rows[i].upper / scales_[i] / unit_);
    for (Index k = 0; k < rows[i].size(); ++k)
      put(columns[rows[i].index[k]], i, rows[i].value[k] / scales_[i]);
    for (const double side : {1.0, -1.0})
      misses_.push_back(program_.add_column({{i}, {side}, 0}, 1));
  }
  add_core_rows(columns);
  for (Index e = 0; e < composite.size(); ++e) {
    if (has_hull_ && simple.is_member(e)) continue;
    columns[e].lower = simple.lower[e] / unit_;
    columns[e].upper = simple.upper[e] / unit_;
    columns_[e] = program_.add_column(columns[e]);
  }
  if (has_hull_) add_atom(composite.core_atom(direction_).point);
}

// A weight, or a difference, whose magnitude counts is split into a rise and a fall.
void CutProgram::add_core_rows(std::vector<LinearConstraint>& columns) {
  const SimplePart& simple = composite_.simple();
  if (has_hull_) hull_row_ = program_.add_row(1, 1);
  if (has_hull_ || (!simple.has_radius() && !simple.ordered)) return;
  const Index budget =
      program_.add_row(simple.exact ? simple.radius / unit_ : -kUnbounded, simple.radius / unit_);
  const std::vector<Index>& members = composite_.members();
  const Index stride = simple.family == SimplePart::Family::chain ? simple.columns : 0;
  for (Index k = stride; k < std::ssize(members); ++k) {
    const Index e = members[k];
    if (stride == 0 && simple.lower[e] >= 0) {
      put(columns[e], budget, simple.costs[e]);
      continue;
    }
    const Index row = program_.add_row(0, simple.ordered ? kUnbounded : 0);
    put(columns[e], row, 1);
    if (stride > 0) put(columns[members[k - stride]], row, -1);
    if (simple.ordered) continue;
    for (const double side : {1.0, -1.0})
      program_.add_column({{budget, row}, {simple.costs[e], side}, 0});
  }
}

void CutProgram::add_atom(Vector atom) {
  LinearConstraint column{.lower = 0};
  const Vector values = composite_.rows().times(atom);
  for (Index i = 0; i < values.size(); ++i) put(column, i, values[i] / scales_[i] / unit_);
  put(column, hull_row_, 1);
  const Index place = program_.add_column(column, dot(direction_, atom) / unit_);
  atoms_.emplace_back(place, std::move(atom));
}

double CutProgram::offer_atom(double tolerance) {
  if (!has_hull_) return 0;
  Vector slope = direction_;
  composite_.rows().add_prices(prices() / steepness_, slope);
  BoundedAtom atom = composite_.core_atom(slope);
  const double gain = -dot(slope, atom.point) / unit_ - program_.price(hull_row_);
  if (gain > tolerance) add_atom(std::move(atom.point));
  return gain;
}

// Cutting planes gain a digit in some atoms for each row.
Index CutProgram::most_rounds() const {
  constexpr Index kLeastRounds = 300;
  constexpr Index kRoundsPerRow = 30;
  return kLeastRounds + kRoundsPerRow * std::min(composite_.rows().count(), composite_.size());
}

CutProgram::Verdict CutProgram::find_point() {
  constexpr double kSureMiss = 10 * LinearProgram::kTolerance;
  for (Index round = 0; round < most_rounds(); ++round) {
    if (program_.minimise() != LinearProgram::Outcome::optimal) break;
    const double miss = program_.objective();
    if (miss <= (has_hull_ ? LinearProgram::kTolerance : kSureMiss)) {
      for (const Index column : misses_) {
        program_.set_cost(column, 0);
        program_.set_upper(column, std::max(program_.value(column), 0.0));
      }
      return Verdict::feasible;
    }
    // No mix of atoms removes more of the miss than the best one's gain.
    const double proof = std::max(miss - kSureMiss, 0.0) / 2;
    if (offer_atom(proof) <= proof) return proof > 0 ? Verdict::empty : Verdict::undecided;
  }
  return Verdict::undecided;
}

bool CutProgram::minimise(const Vector& direction) {
  steepness_ = max_abs(direction) > 0 ? max_abs(direction) : 1;
  direction_ = direction / steepness_;
  for (Index e = 0; e < direction.size(); ++e) {
    if (columns_[e] >= 0) program_.set_cost(columns_[e], direction_[e]);
  }
  for (const auto& [column, atom] : atoms_)
    program_.set_cost(column, dot(direction_, atom) / unit_);
  for (Index round = 0;; ++round) {
    const LinearProgram::Outcome outcome = program_.minimise();
    if (outcome == LinearProgram::Outcome::unbounded) return false;
    if (outcome == LinearProgram::Outcome::failed) {
      throw std::domain_error(
          "the linear programme of the set's oracle failed; rescale the constraints");
    }
    const double tolerance = LinearProgram::kTolerance * (1 + std::abs(program_.objective()));
    if (round == most_rounds() || offer_atom(tolerance) <= tolerance) break;
  }
  program_.settle();
  return true;
}

Vector CutProgram::point() const {
  Vector point = Vector::Zero(composite_.size());
  double mass = 0;
  for (const auto& [column, atom] : atoms_) {
    const double weight = std::max(program_.value(column), 0.0);
    add_scaled(weight, atom, point);
    mass += weight;
  }
  if (has_hull_) point /= mass;
  for (Index e = 0; e < point.size(); ++e) {
    if (columns_[e] >= 0) point[e] = unit_ * program_.value(columns_[e]);
  }
  composite_.simple().clamp(point);
  return point;
}

Vector CutProgram::prices() const {
  const ConstraintRows& rows = composite_.rows();
  Vector prices(rows.count());
  for (Index i = 0; i < rows.count(); ++i) {
    const double price = steepness_ * program_.price(i) / scales_[i];
    prices[i] = std::isinf(price > 0 ? rows[i].upper : rows[i].lower) ? 0 : price;
  }
  return prices;
}

}  // namespace pfsolve
