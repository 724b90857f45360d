#pragma once

#include <cstdint>
#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// Deals the rows once a pass, in random order, without those that have been put to sleep.
///
/// A pass shuffles runs of neighbouring rows and gives each hand its share. A hand then shuffles
/// the rows within a window of its runs. That needs two bits for each row, and suits both a cache
/// and a disk. Each hand may be played on a thread of its own.
class AwakeRows {
 public:
  /// `run_length` is Design's. Rows whose entry of `weights` is 0 never wake; it may be null.
  AwakeRows(Index rows, const double* weights, Index run_length, std::uint64_t seed);

  void wake_all() { awake_ = weighted_; }
  Index count() const;
  /// Of rows that this pass has dealt, those whose slack is above `settled`.
  void put_to_sleep(Rows rows, const double* slacks, double settled);

  void begin_pass(Index hands);
  /// The rows that the hand has in this pass.
  Index share(Index hand) const { return hands_[hand].share; }
  /// Up to `most` of them, which last until the hand's next call.
  Rows next(Index hand, Index most);

 private:
  static constexpr Index kWord = 64;

  struct alignas(kWord) Hand {
    std::uint64_t random = 0;
    Index share = 0;
    Index next_run = 0;
    Index end_run = 0;
    std::vector<Index> window{};
    Index dealt = 0;  // of the window
  };

  /// Calls visit(first, bits) for the run's rows, a word at a time.
  template <class Visit>
  void for_words(Index run, const Visit& visit);
  void fill_window(Hand& hand);

  Index rows_;
  Index run_length_;
  bool on_disk_;
  std::uint64_t random_;
  std::vector<Index> runs_;  // their first rows
  std::vector<std::uint64_t> weighted_;
  std::vector<std::uint64_t> awake_;
  std::vector<Hand> hands_;
  Index window_runs_ = 0;  // for each hand
};

}  // namespace pfsolve
