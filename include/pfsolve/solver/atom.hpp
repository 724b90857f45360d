#pragma once

#include <any>
#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// An answer of a linear optimisation oracle, with its structure. A caller passes the same atom to
/// call after call: its storage is reused, and an oracle may start from what it left there.
class Atom {
 public:
  enum class Kind { dense, sparse, rank_one };
  struct Entry {
    Index index;
    double value;
  };

  /// Makes the atom dense, and returns its entries for the oracle to fill.
  Vector& make_dense(Index dimension);
  /// Makes the atom zero; `push` then adds entries, each index at most once.
  void make_sparse(Index dimension);
  void push(Index index, double value) { entries_.push_back({index, value}); }
  /// Makes the atom the matrix left() · right()ᵀ, whose factors the oracle then fills.
  void make_rank_one(Index rows, Index columns);

  /// Takes the other atom's point, without its memory.
  void assign(const Atom& other);

  Kind kind() const { return kind_; }
  Index dimension() const { return dimension_; }
  const std::vector<Entry>& entries() const { return entries_; }
  Vector& left() { return left_; }
  Vector& right() { return right_; }
  const Vector& left() const { return left_; }
  const Vector& right() const { return right_; }

  double dot(const Vector& other) const;
  /// target += scale · atom
  void add_to(Vector& target, double scale) const;
  void copy_to(Vector& target) const;
  Vector dense() const;

  /// An inexact oracle's bound on ⟨direction, atom⟩ − min ⟨direction, ·⟩. Certificates add it.
  double error() const { return error_; }
  void set_error(double error) { error_ = error; }

  /// Certificates ask for a proof. Without one, an oracle may estimate its error.
  bool proof_wanted() const { return proof_wanted_; }
  void want_proof(bool wanted) { proof_wanted_ = wanted; }

  /// The oracle's own state between calls. It lives here so that sets stay const and shareable.
  template <class State>
  State& memory() {
    auto* state = std::any_cast<State>(&memory_);
    return state != nullptr ? *state : memory_.emplace<State>();
  }

 private:
  Kind kind_ = Kind::sparse;
  Index dimension_ = 0;
  Vector values_;
  std::vector<Entry> entries_;
  Vector left_;
  Vector right_;
  double error_ = 0;
  bool proof_wanted_ = false;
  std::any memory_;
};

}  // namespace pfsolve
