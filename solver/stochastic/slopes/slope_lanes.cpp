#include "solver/stochastic/slopes/slope_lanes.hpp"

#include <algorithm>

#include "solver/support/large_vectors.hpp"
#include "solver/support/strips.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// A second lane costs up to a sixth more passes. Four took about twice as many as one.
constexpr Index kLanes = 2;
/// Lanes are for passes of this many products, or about a millisecond.
constexpr double kLeastWorkForLanes = 5e5;
/// Less than this share of a round would not pay for a second copy of the point.
constexpr double kLeastRoundsForLanes = 0.5;
/// A round reads this many entries for each feature, beside which its whole-vector work is small.
constexpr double kEntriesPerFeature = 24;

}  // namespace

SlopeLanes::SlopeLanes(Passes& passes, const Vector& squares, Index batch, std::uint64_t seed)
    : passes_(passes),
      objective_(*passes.scored()),
      batch_(batch),
      row_entries_(1 + static_cast<double>(passes.team().count(objective_.design().entries())) /
                           static_cast<double>(objective_.all_terms())),
      rows_(objective_.terms(), objective_.row_weights(), objective_.design().run_length(),
            seed + passes.team().rank()),
      common_(objective_, squares) {
  zero_large(slopes_, objective_.terms() * objective_.outputs(), passes.threads());
}

Index SlopeLanes::begin_pass(double settled) {
  // More rounds no longer save passes, unless a round would keep a limit or a signal waiting.
  constexpr double kUsualRounds = 64;
  constexpr double kLongestRound = 1 << 26;  // products
  constexpr double kShortestRound = 4096;    // likewise; it hides the calls that a round makes
  settled_ = settled;
  const int processes = passes_.team().size();
  const auto rows = static_cast<double>(awake());
  const double work = rows * row_entries_ * static_cast<double>(objective_.outputs());
  const double affordable =
      work / (kShortestRound + kEntriesPerFeature * static_cast<double>(objective_.point_size()));
  // Even a batch that is asked for holds an entry for each feature, so that its cost follows its
  // rows.
  const double most = work / static_cast<double>(objective_.point_size());
  const double rounds = batch_ > 0
                            ? std::min(std::ceil(rows / static_cast<double>(batch_)), most)
                            : std::min(affordable, std::max(kUsualRounds, work / kLongestRound));
  rounds_ = std::max<Index>(std::lround(rounds), 1);

  const bool shared =
      processes == 1 && work >= kLeastWorkForLanes && affordable >= kLeastRoundsForLanes;
  playing_ = shared ? kLanes : 1;
  lanes_.resize(std::max(playing_, std::ssize(lanes_)));
  players_ = static_cast<double>(playing_ * processes);
  rows_.begin_pass(playing_);
  for (Lane& lane : lanes_) {
    lane.tally = {};
    for (Vector* array : {&lane.slopes, &lane.old_slopes, &lane.ways, &lane.scores, &lane.slacks})
      array->resize(ScoreObjective::kBlockRows * objective_.outputs());
  }
  legs_ = common_.begin_pass(rows, rows * row_entries_, rounds_);
  return rounds_;
}

Index SlopeLanes::rows_in(Index lane, Index part, Index parts) const {
  const Index share = rows_.share(lane);
  return share / parts + (part < share % parts ? 1 : 0);
}

void SlopeLanes::play(Index round, const Vector& point, const Response& response, Vector& sum) {
  // A copy moves as if every player had taken the step, but only one has. Any share of its
  // stiffness above a half still ascends the dual, but at 0.65 very long rows swing with the
  // anchor's momentum.
  constexpr double kSharedStiffness = 0.9;
  // Rows on a kink that are nearly alike undo each other's whole steps.
  constexpr double kStiffnessAtKinks = 1.2;
  const double alone = objective_.has_kinks() ? kStiffnessAtKinks : 1;
  free_rates_ = players_ * response.free_rates;
  const double before = tally_rows();
  parallel_for(playing_, passes_.threads(), [&](Index k, int /*thread*/) {
    Lane& lane = lanes_[k];
    resize_large(lane.point, point.size()) = point;
    play_lane(k, round,
              {.point = lane.point.data(),
               .rate = players_ * response.rate,
               .scales = response.scales,
               .free_rates = free_rates_.data(),
               .stiffness_share = players_ > 1 ? kSharedStiffness : alone,
               .slopes = lane.slopes.data(),
               .scores = lane.scores.data(),
               .slacks = lane.slacks.data()});
  });
  passes_.count_rows(tally_rows() - before);
  merge(point, response, sum);
}

void SlopeLanes::release() {
  for (Lane& lane : lanes_) release_large(lane.point);
}

double SlopeLanes::tally_rows() const {
  double rows = 0;
  for (const Lane& lane : lanes_) rows += lane.tally.rows;
  return rows;
}

void SlopeLanes::play_lane(Index lane, Index round, const SlopeSweep& sweep) {
  Vector& point = lanes_[lane].point;
  const auto rows = [&](Index leg) { return rows_in(lane, round * legs_ + leg, rounds_ * legs_); };
  play_rows(lane, rows(0), sweep);
  for (Index leg = 1; leg < legs_; ++leg) {
    const Index early = std::min(rows(leg), common_.rows_meanwhile());
    common_.send(leg, point);
    play_rows(lane, early, sweep);
    common_.receive(point);
    play_rows(lane, rows(leg) - early, sweep);
  }
}

void SlopeLanes::play_rows(Index lane, Index count, const SlopeSweep& sweep) {
  while (count > 0) {
    const Rows block = rows_.next(lane, std::min(count, ScoreObjective::kBlockRows));
    sweep_block(lanes_[lane], block, sweep);
    count -= block.size();
    common_.advance();
  }
}

void SlopeLanes::sweep_block(Lane& lane, Rows block, const SlopeSweep& sweep) {
  const Index outputs = objective_.outputs();
  const Index size = block.size() * outputs;
  for (Index k = 0; k < outputs; ++k) {
    for (Index i = 0; i < block.size(); ++i)
      lane.slopes[i * outputs + k] = slopes_[block[i] * outputs + k];
  }
  lane.old_slopes.head(size) = lane.slopes.head(size);
  Tally& tally = lane.tally;
  tally.movement += objective_.sweep_slopes(block, sweep);
  for (Index k = 0; k < outputs; ++k) {
    for (Index i = 0; i < block.size(); ++i)
      slopes_[block[i] * outputs + k] = lane.slopes[i * outputs + k];
  }
  const auto unrest = lane.slacks.head(block.size()).array().min(0.0);
  tally.unsettled += static_cast<double>((unrest < 0).count());
  tally.unrest += unrest.square().sum();
  rows_.put_to_sleep(block, lane.slacks.data(), settled_);
  const double loss = objective_.losses(block, sweep.scores, lane.ways.data());
  for (Vector* array : {&lane.ways, &lane.slopes})
    simd::add_scaled(-1, lane.old_slopes.data(), array->data(), size);
  tally.way += simd::dot(lane.ways.data(), lane.ways.data(), size);
  tally.covered += simd::dot(lane.ways.data(), lane.slopes.data(), size);
  tally.rows += static_cast<double>(block.size());
  tally.loss += loss;
  tally.gap += loss + objective_.conjugates(block, lane.old_slopes.data()) -
               simd::dot(lane.old_slopes.data(), sweep.scores, size);
}

// Each copy has moved by its rate times its lane's change of the sum.
void SlopeLanes::merge(const Vector& point, const Response& response, Vector& sum) {
  const Index outputs = objective_.outputs();
  const Index size = objective_.dimension();
  Vector& moves = lanes_[0].point;
  const auto gather = [&](Index first, Index count) {
    simd::add_scaled(-1, &point[first], &moves[first], count);
    for (Index k = 1; k < playing_; ++k) {
      double* own = &lanes_[k].point[first];
      simd::add_scaled(-1, &point[first], own, count);
      simd::add_scaled(1, own, &moves[first], count);
    }
  };
  const bool alone = passes_.team().size() == 1;
  if (size < point.size()) gather(size, point.size() - size);
  if (!alone) {
    for_strips(size, passes_.threads(), gather);
    passes_.team().add_up(moves);
  }
  for_strips(size, passes_.threads(), [&](Index first, Index count) {
    if (alone) gather(first, count);
    for (Index e = first; response.scales != nullptr && e < first + count; ++e)
      moves[e] /= response.scales[e / outputs];
    simd::add_scaled(-1 / (players_ * response.rate), &moves[first], &sum[first], count);
  });
  for (Index e = size; e < point.size(); ++e)
    sum[e] -= moves[e] / (players_ * response.free_rates[(e - size) / outputs]);
}

SlopeLanes::Tally SlopeLanes::tally() const {
  Eigen::Array<double, 8, 1> sums = Eigen::Array<double, 8, 1>::Zero();
  for (const Lane& lane : lanes_) {
    const Tally& own = lane.tally;
    sums += decltype(sums){own.rows,      own.loss,   own.gap, own.movement,
                           own.unsettled, own.unrest, own.way, own.covered};
  }
  passes_.team().add_up(sums.data(), sums.size());
  return {sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]};
}

}  // namespace pfsolve
