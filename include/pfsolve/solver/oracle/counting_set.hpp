#pragma once

#include <atomic>
#include <cstdint>

#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

/// Another set, with a count of the calls to its oracle, and to those of its blocks.
class CountingSet : public FeasibleSet {
 public:
  /// Stands for `set`, which must outlive it.
  explicit CountingSet(const FeasibleSet& set) : CountingSet(set, nullptr) {}

  /// The number of oracle calls so far.
  std::int64_t calls() const { return calls_; }

  Geometry geometry() const override { return set_.geometry(); }
  Structure structure() const override { return set_.structure(); }
  std::span<const std::shared_ptr<const FeasibleSet>> product_blocks() const override {
    return blocks_;
  }
  /// The set's own `soft_minimize` of `direction` and `stiffness` into `atom`. A closed form counts
  /// as one call.
  bool soft_minimize(const Vector& direction, double stiffness, Atom& atom) const override {
    const bool solved = set_.soft_minimize(direction, stiffness, atom);
    calls_ += solved ? 1 : 0;
    return solved;
  }
  void flatten(Vector& direction) const override { set_.flatten(direction); }
  void remove_rounding(Vector& point) const override { set_.remove_rounding(point); }
  std::optional<double> distance_outside(const Vector& point) const override {
    return set_.distance_outside(point);
  }
  bool move_towards_origin(const std::vector<bool>& movable, Vector& point) const override {
    return set_.move_towards_origin(movable, point);
  }
  const SetParts* parts() const override { return set_.parts(); }
  std::optional<double> gauge(const Vector& point) const override { return set_.gauge(point); }
  OracleDomain oracle_domain() const override { return set_.oracle_domain(); }
  std::optional<double> semidefinite_trace() const override { return set_.semidefinite_trace(); }
  ProjectionKind projection_kind() const override { return set_.projection_kind(); }
  bool find_projection(const Vector& metric, Vector& point, std::any& memory) const override {
    return set_.find_projection(metric, point, memory);
  }
  bool passes_membership(const Vector& point) const override {
    return set_.passes_membership(point);
  }
  bool find_separator(const Vector& point, Vector& normal) const override {
    return set_.find_separator(point, normal);
  }

 private:
  /// A block counts into the whole's total.
  CountingSet(const FeasibleSet& set, std::atomic<std::int64_t>* total)
      : FeasibleSet(set.dimension()), set_(set), calls_(total != nullptr ? *total : own_calls_) {
    for (const auto& block : set.product_blocks())
      blocks_.emplace_back(new CountingSet(*block, &calls_));
  }

  void find_atom(const Vector& direction, Atom& atom) const override {
    ++calls_;
    set_.minimize(direction, atom);
  }

  const FeasibleSet& set_;
  std::atomic<std::int64_t> own_calls_ = 0;
  std::atomic<std::int64_t>& calls_;
  std::vector<std::shared_ptr<const FeasibleSet>> blocks_;
};

}  // namespace pfsolve
