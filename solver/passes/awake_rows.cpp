#include "solver/passes/awake_rows.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <utility>

#include "solver/passes/row_order.hpp"
#include "solver/support/mix.hpp"

namespace pfsolve {
namespace {

/// Swaps the last of the first `count` with any of them.
void shuffle_in(std::vector<Index>& items, Index count, std::uint64_t& random) {
  const double share = static_cast<double>(static_cast<Index>(next_mixed(random) >> 12)) * 0x1p-52;
  std::swap(items[count - 1], items[static_cast<Index>(share * static_cast<double>(count))]);
}

}  // namespace

AwakeRows::AwakeRows(Index rows, const double* weights, Index run_length, std::uint64_t seed)
    : rows_(rows),
      run_length_(run_length > 0 ? run_length : kWord),
      on_disk_(run_length > 0),
      random_(next_mixed(seed)),
      weighted_((rows + kWord - 1) / kWord) {
  for (Index first = 0; first < rows; first += run_length_) runs_.push_back(first);
  for (Index row = 0; row < rows; ++row) {
    if (weights == nullptr || weights[row] != 0)
      weighted_[row / kWord] |= std::uint64_t{1} << row % kWord;
  }
  wake_all();
}

Index AwakeRows::count() const {
  Index count = 0;
  for (const std::uint64_t word : awake_) count += std::popcount(word);
  return count;
}

// On a disk, two hands' runs can share a word.
void AwakeRows::put_to_sleep(Rows rows, const double* slacks, double settled) {
  if (std::none_of(slacks, slacks + rows.size(), [&](double slack) { return slack > settled; }))
    return;
  for (Index i = 0; i < rows.size(); ++i) {
    // A branch on the slack would be mispredicted.
    const std::uint64_t bit = std::uint64_t{slacks[i] > settled} << rows[i] % kWord;
    if (!on_disk_) {
      awake_[rows[i] / kWord] &= ~bit;
    } else if (bit != 0) {
      std::atomic_ref(awake_[rows[i] / kWord]).fetch_and(~bit, std::memory_order_relaxed);
    }
  }
}

template <class Visit>
void AwakeRows::for_words(Index run, const Visit& visit) {
  const Index end = std::min(runs_[run] + run_length_, rows_);
  for (Index first = runs_[run]; first < end; first += kWord - first % kWord) {
    std::uint64_t bits =
        std::atomic_ref(awake_[first / kWord]).load(std::memory_order_relaxed) >> first % kWord;
    if (end - first < kWord) bits &= (std::uint64_t{1} << (end - first)) - 1;
    visit(first, bits);
  }
}

void AwakeRows::begin_pass(Index hands) {
  const Index runs = std::ssize(runs_);
  for (Index count = 2; count <= runs; ++count) shuffle_in(runs_, count, random_);
  hands_.resize(std::max(hands, std::ssize(hands_)));
  window_runs_ = std::max<Index>(RowOrder::kRunsInWindow / hands, 1);
  for (Index k = 0; k < hands; ++k) {
    Hand& hand = hands_[k];
    hand.random = next_mixed(random_);
    hand.next_run = runs * k / hands;
    hand.end_run = runs * (k + 1) / hands;
    hand.share = hand.dealt = 0;
    hand.window.clear();
    hand.window.reserve(std::min(rows_, (RowOrder::kRunsInWindow + 1) * run_length_));
    for (Index run = hand.next_run; run < hand.end_run; ++run)
      for_words(run, [&](Index, std::uint64_t bits) { hand.share += std::popcount(bits); });
  }
}

void AwakeRows::fill_window(Hand& hand) {
  // In memory, a window has as many rows as it would have on a disk if all were awake.
  std::vector<Index>& window = hand.window;
  window.clear();
  hand.dealt = 0;
  for (Index taken = 0;
       hand.next_run < hand.end_run && std::ssize(window) < window_runs_ * run_length_ &&
       (!on_disk_ || taken < window_runs_ || window.empty());
       ++taken) {
    for_words(hand.next_run++, [&](Index first, std::uint64_t bits) {
      for (; bits != 0; bits &= bits - 1) {
        window.push_back(first + std::countr_zero(bits));
        shuffle_in(window, std::ssize(window), hand.random);
      }
    });
  }
}

Rows AwakeRows::next(Index hand, Index most) {
  Hand& own = hands_[hand];
  if (own.dealt == std::ssize(own.window)) fill_window(own);
  const Index count = std::min(most, std::ssize(own.window) - own.dealt);
  return Rows::list(own.window.data() + std::exchange(own.dealt, own.dealt + count), count);
}

}  // namespace pfsolve
