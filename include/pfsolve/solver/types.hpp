#pragma once

#include <Eigen/Core>
#include <random>

namespace pfsolve {

using Index = Eigen::Index;

/// Unaligned, so that code built with other -march flags allocates and frees it the same way.
/// Converts to and from Eigen::VectorXd. A matrix variable is stored flat, row after row.
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>;

using Random = std::mt19937_64;

/// Some terms of a finite sum: a range of them, or a part of a list.
class Rows {
 public:
  static Rows range(Index first, Index count) { return {nullptr, first, count}; }
  static Rows list(const Index* rows, Index count) { return {rows, 0, count}; }

  Index size() const { return count_; }
  bool contiguous() const { return list_ == nullptr; }
  Index operator[](Index k) const { return list_ == nullptr ? first_ + k : list_[first_ + k]; }
  Rows slice(Index offset, Index count) const { return {list_, first_ + offset, count}; }

 private:
  Rows(const Index* list, Index first, Index count) : list_(list), first_(first), count_(count) {}

  const Index* list_;
  Index first_;
  Index count_;
};

}  // namespace pfsolve
