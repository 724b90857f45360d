#pragma once

#include <cstring>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// How the processes that share the rows of a problem talk to one another.
class Transport {
 public:
  virtual ~Transport() = default;
  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// Replaces each value with its sum over the processes, with the same bits in all of them.
  virtual void add_up(double* values, Index count) const = 0;
  /// `add_up` in steps, between which other work may go on. The values are not touched until the
  /// sum has ended, and no other sum is taken meanwhile. `advance_sum` never waits.
  virtual void begin_sum(double* values, Index count) const { add_up(values, count); }
  virtual void advance_sum() const {}
  virtual void end_sum() const {}
  /// Every process's bytes, by rank.
  virtual std::vector<std::string> exchange(std::string_view bytes) const = 0;
  /// What this process has put into those two so far.
  virtual std::int64_t bytes_sent() const { return 0; }
  virtual std::int64_t messages() const { return 0; }
};

/// The processes that share the rows; by default, this one alone. Each runs the same solver on the
/// same sums, so all must make the same calls in the same order.
class Team {
 public:
  Team() = default;
  explicit Team(std::shared_ptr<const Transport> transport) : transport_(std::move(transport)) {}

  int rank() const { return transport_ ? transport_->rank() : 0; }
  int size() const { return transport_ ? transport_->size() : 1; }
  bool leads() const { return rank() == 0; }
  /// Null for one process alone.
  const Transport* transport() const { return transport_.get(); }

  void add_up(double* values, Index count) const {
    if (transport_ && count > 0) transport_->add_up(values, count);
  }
  void add_up(Vector& values) const { add_up(values.data(), values.size()); }
  double sum(double value) const {
    add_up(&value, 1);
    return value;
  }
  Index count(Index value) const { return static_cast<Index>(sum(static_cast<double>(value))); }
  double mean(double value) const { return sum(value) / size(); }
  double max(double value) const;
  bool any(bool holds) const { return sum(holds ? 1 : 0) > 0; }
  /// Each value's sum over the processes of lower rank.
  Vector sums_before(const Vector& values) const;
  Index count_before(Index value) const;

  /// All processes' values, one process after another.
  template <class Value>
  std::vector<Value> gather(std::vector<Value> values) const {
    if (!transport_) return values;
    std::string all;
    for (const std::string& part : transport_->exchange(
             {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)})) {
      all += part;
    }
    values.resize(all.size() / sizeof(Value));
    if (!all.empty()) std::memcpy(values.data(), all.data(), all.size());
    return values;
  }

 private:
  std::shared_ptr<const Transport> transport_;
};

}  // namespace pfsolve
