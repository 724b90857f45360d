#pragma once

#include <vector>

#include "solver/passes/awake_rows.hpp"
#include "solver/passes/passes.hpp"
#include "solver/stochastic/slopes/common_features.hpp"

namespace pfsolve {

/// Every row's latest slopes, and the mini-batches that renew them.
///
/// A large pass is shared out among lanes, whose number follows the data and the processes but not
/// the threads. In a round each lane steps its rows against its own copy of the point, and takes
/// the others to be doing as it does. Their changes are then added (CoCoA+; Ma et al., 2015).
class SlopeLanes {
 public:
  /// How the point answers a change of S; see SlopeSweep.
  struct Response {
    double rate;
    const double* scales;
    const Vector& free_rates;
  };

  /// Sums over the rows of a pass.
  struct Tally {
    double rows = 0;
    double loss = 0;
    /// ℓ(z) + ℓ*(α) − αz, before each step.
    double gap = 0;
    /// Stiffness·‖δ‖².
    double movement = 0;
    /// The number of negative slacks, and their squares.
    double unsettled = 0;
    double unrest = 0;
    /// With r = ℓ′(z) − α, the way to a score's own slope: ‖r‖² and ⟨r, δ⟩.
    double way = 0;
    double covered = 0;
  };

  /// `squares` holds each feature's mean square.
  SlopeLanes(Passes& passes, const Vector& squares, Index batch, std::uint64_t seed);

  const Vector& slopes() const { return slopes_; }
  /// Of the whole team.
  Index awake() const { return passes_.team().count(rows_.count()); }
  void wake_all() { rows_.wake_all(); }
  /// The mean of a row's entries, with one for its step.
  double row_entries() const { return row_entries_; }

  /// Returns the pass's number of rounds. A row whose slack is above `settled` falls asleep.
  Index begin_pass(double settled);
  /// Adds the round's change of Σ xᵢαᵢᵀ to `sum`.
  void play(Index round, const Vector& point, const Response& response, Vector& sum);
  Tally tally() const;
  /// Frees the large copies of the point until the next round.
  void release();

 private:
  struct alignas(64) Lane {
    Tally tally{};
    Vector point{};
    // For one block.
    Vector slopes{};
    Vector old_slopes{};
    Vector ways{};
    Vector scores{};
    Vector slacks{};
  };

  /// The lane's rows in one of the pass's `parts`.
  Index rows_in(Index lane, Index part, Index parts) const;
  double tally_rows() const;
  void play_lane(Index lane, Index round, const SlopeSweep& sweep);
  void play_rows(Index lane, Index count, const SlopeSweep& sweep);
  void sweep_block(Lane& lane, Rows block, const SlopeSweep& sweep);
  void merge(const Vector& point, const Response& response, Vector& sum);

  Passes& passes_;
  const ScoreObjective& objective_;
  Index batch_;
  double row_entries_;
  AwakeRows rows_;
  std::vector<Lane> lanes_;
  Vector slopes_;
  CommonFeatures common_;
  Vector free_rates_;  // of a copy

  // Of the present pass.
  Index rounds_ = 0;
  Index legs_ = 1;      // of a round
  Index playing_ = 1;   // lanes
  double players_ = 1;  // the team's lanes
  double settled_ = 0;
};

}  // namespace pfsolve
