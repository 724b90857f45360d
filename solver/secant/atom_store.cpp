#include "solver/secant/atom_store.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <utility>

namespace pfsolve {

StoredAtom::StoredAtom(const Atom& given) {
  given.kind() == Atom::Kind::rank_one ? atom_.assign(given) : compress(given.dense());
}

void StoredAtom::compress(const Vector& entries) {
  // An entry with its index takes several times as long as one of a dense vector. Jumps lose a
  // digit or so in their sums, and have to gain more.
  constexpr Index kSparsest = 4;
  constexpr Index kFewestJumps = 32;
  const Index size = entries.size();
  std::vector<Index> in_use;
  for (Index e = 0; e < size; ++e) {
    if (entries[e] != 0) in_use.push_back(e);
  }
  const Index used = std::ssize(in_use);
  Index jumps = 0;
  Index level = 0;
  height_ = used > 0 ? entries[in_use[0]] : 0;
  for (const Index e : in_use) {
    jumps += (e == 0 || entries[e] != entries[e - 1] ? 1 : 0) +
             (e + 1 < size && entries[e + 1] == 0 ? 1 : 0);
    level += entries[e] == height_ ? 1 : 0;
  }
  by_jumps_ = used > 0 && kFewestJumps * jumps <= used;
  const bool alike = !by_jumps_ && size <= std::numeric_limits<std::uint32_t>::max() &&
                     level == used && 2 * used <= size;
  if (!by_jumps_ && !alike && kSparsest * used > size) {
    atom_.make_dense(size) = entries;
    return;
  }
  atom_.make_sparse(size);
  if (alike) return places_.assign(in_use.begin(), in_use.end());
  for (Index e = 0; e < size; ++e) {
    const double own = entries[e] - (by_jumps_ && e > 0 ? entries[e - 1] : 0);
    if (own != 0) atom_.push(e, own);
  }
}

double StoredAtom::dot(const Vector& other) const {
  if (places_.empty()) return atom_.dot(other);
  std::array<double, 4> sums{};  // which do not wait for one another
  std::size_t k = 0;
  for (; k + sums.size() <= places_.size(); k += sums.size()) {
    sums[0] += other[places_[k]];
    sums[1] += other[places_[k + 1]];
    sums[2] += other[places_[k + 2]];
    sums[3] += other[places_[k + 3]];
  }
  for (; k < places_.size(); ++k) sums[0] += other[places_[k]];
  return height_ * ((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

void StoredAtom::add_to(Vector& target, double scale) const {
  atom_.add_to(target, scale);
  const double height = scale * height_;
  for (const std::uint32_t e : places_) target[e] += height;
}

void StoredAtom::copy_to(Vector& target) const {
  add_to(target.setZero(dimension()), 1);
  if (by_jumps_) std::partial_sum(target.begin(), target.end(), target.begin());
}

Index StoredAtom::work() const {
  if (atom_.kind() != Atom::Kind::sparse) return dimension();
  return std::ssize(atom_.entries()) + std::ssize(places_);
}

void AtomStore::push(StoredAtom atom) {
  work_ += atom.work();
  if (atom.by_jumps()) {
    ++by_jumps_;
    Vector entries;
    atom.copy_to(entries);
    least_ = least_.size() > 0 ? Vector(least_.cwiseMin(entries)) : entries;
    most_ = most_.size() > 0 ? Vector(most_.cwiseMax(entries)) : entries;
  }
  atoms_.push_back(std::move(atom));
}

StoredAtom AtomStore::take(Index k) {
  StoredAtom atom = std::move(atoms_[k]);
  atoms_.erase(atoms_.begin() + k);
  work_ -= atom.work();
  by_jumps_ -= atom.by_jumps() ? 1 : 0;
  return atom;
}

void AtomStore::score(const Vector& direction, Vector& scores) const {
  Vector tails;
  if (by_jumps_ > 0) {
    tails = direction.head(least_.size());
    for (Index e = tails.size() - 1; e > 0; --e) tails[e - 1] += tails[e];
  }
  scores.resize(size());
  for (Index k = 0; k < size(); ++k)
    scores[k] = atoms_[k].dot(atoms_[k].by_jumps() ? tails : direction);
}

void AtomStore::add_up(const Vector& weights, Vector& point) const {
  point.setZero(atoms_.front().dimension());
  if (by_jumps_ > 0) {
    double share = 0;
    for (Index k = 0; k < size(); ++k) {
      if (!atoms_[k].by_jumps()) continue;
      atoms_[k].add_to(point, weights[k]);
      share += weights[k];
    }
    std::partial_sum(point.begin(), point.end(), point.begin());
    if (weights.minCoeff() >= 0) point = point.cwiseMax(share * least_).cwiseMin(share * most_);
  }
  for (Index k = 0; k < size(); ++k) {
    if (!atoms_[k].by_jumps()) atoms_[k].add_to(point, weights[k]);
  }
}

}  // namespace pfsolve
