#include "pfsolve/solver/atom.hpp"

#include "solver/support/simd.hpp"

namespace pfsolve {

Vector& Atom::make_dense(Index dimension) {
  kind_ = Kind::dense;
  dimension_ = dimension;
  values_.resize(dimension);
  return values_;
}

void Atom::make_sparse(Index dimension) {
  kind_ = Kind::sparse;
  dimension_ = dimension;
  entries_.clear();
}

void Atom::make_rank_one(Index rows, Index columns) {
  kind_ = Kind::rank_one;
  dimension_ = rows * columns;
  left_.resize(rows);
  right_.resize(columns);
}

void Atom::assign(const Atom& other) {
  kind_ = other.kind_;
  dimension_ = other.dimension_;
  if (kind_ == Kind::dense) values_ = other.values_;
  if (kind_ == Kind::sparse) entries_ = other.entries_;
  if (kind_ == Kind::rank_one) {
    left_ = other.left_;
    right_ = other.right_;
  }
}

double Atom::dot(const Vector& other) const {
  double sum = 0;
  switch (kind_) {
    case Kind::dense:
      return simd::dot(values_.data(), other.data(), dimension_);
    case Kind::sparse:
      for (const Entry& entry : entries_) sum += entry.value * other[entry.index];
      break;
    case Kind::rank_one:
      for (Index i = 0; i < left_.size(); ++i) {
        sum += left_[i] * right_.dot(other.segment(i * right_.size(), right_.size()));
      }
      break;
  }
  return sum;
}

void Atom::add_to(Vector& target, double scale) const {
  switch (kind_) {
    case Kind::dense:
      simd::add_scaled(scale, values_.data(), target.data(), dimension_);
      break;
    case Kind::sparse:
      for (const Entry& entry : entries_) target[entry.index] += scale * entry.value;
      break;
    case Kind::rank_one:
      for (Index i = 0; i < left_.size(); ++i) {
        target.segment(i * right_.size(), right_.size()) += scale * left_[i] * right_;
      }
      break;
  }
}

void Atom::copy_to(Vector& target) const {
  if (kind_ == Kind::dense) {
    target = values_;
  } else {
    target.setZero(dimension_);
    add_to(target, 1);
  }
}

Vector Atom::dense() const {
  Vector values;
  copy_to(values);
  return values;
}

}  // namespace pfsolve
