#include "solver/schedule.hpp"

#include <algorithm>
#include <array>

#include "solver/corrective/newton_stage.hpp"
#include "solver/corrective/secant_stage.hpp"
#include "solver/stochastic/online_stage.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

bool is_automatic(Run& run) { return run.options().solver == Solver::automatic; }

bool has_scores(Run& run) { return run.passes() != nullptr && run.passes()->scored() != nullptr; }

bool can_correct(Run& run) {
  return has_scores(run) || (run.certificate() != nullptr && run.certificate()->gap());
}

bool stays_online(Run& run) { return run.options().solver == Solver::online || !can_correct(run); }

// A warm-up costs a certificate and saves about two Newton steps. In the benchmarks that pays only
// on sets with corners, and only if enough rounds fit into a small part of a pass.
constexpr Index kWarmUpsInPass = 10;
constexpr Index kLeastWarmUpRounds = 400;
constexpr Index kMostWarmUpRounds = 800;

Index warm_up_rounds(Run& run) {
  const FiniteSum& sum = run.passes()->objective();
  return std::min(sum.all_terms() / kWarmUpsInPass / batch_size(sum, run.options()),
                  kMostWarmUpRounds);
}

bool warms_up(Run& run) {
  return is_automatic(run) && has_scores(run) && run.geometry().curvature == 0 &&
         run.warm_start().size() == 0 && warm_up_rounds(run) >= kLeastWarmUpRounds;
}

bool takes_newton_steps(Run& run) { return !stays_online(run) && has_scores(run); }

bool takes_secant_steps(Run& run) { return !stays_online(run) && !has_scores(run); }

// Far above rounding, a stall means a non-smooth objective, which the online stage can handle.
bool stalled_on_kinks(Run& run) {
  constexpr double kHalfTheDigits = 1e-7;
  constexpr double kRoundingMargin = 100;
  const GapScales scales = run.gap_scales();
  return is_automatic(run) && takes_secant_steps(run) &&
         run.certificate()->gap() >
             std::max(kHalfTheDigits * scales.gain, kRoundingMargin * scales.least_gap());
}

template <class StageType>
std::unique_ptr<Stage> make_stage(Run& run) {
  return std::make_unique<StageType>(run);
}

std::unique_ptr<Stage> make_warm_up(Run& run) {
  return std::make_unique<OnlineStage>(run, warm_up_rounds(run));
}

struct ScheduleRow {
  /// What the summary calls it.
  std::string_view name;
  /// It is asked once the rows above have had their turn.
  bool (*applies)(Run& run);
  std::unique_ptr<Stage> (*make)(Run& run);
  /// After this many, the next row takes over.
  Index certificates = std::numeric_limits<Index>::max();
  /// Whether the stage is kept for the next solve of a path.
  bool kept = false;
};

constexpr std::array<ScheduleRow, 5> kSchedule{{
    {.name = "online", .applies = stays_online, .make = make_stage<OnlineStage>},
    {.name = "online", .applies = warms_up, .make = make_warm_up, .certificates = 1},
    {.name = "corrective",
     .applies = takes_newton_steps,
     .make = make_stage<NewtonStage>,
     .kept = true},
    {.name = "corrective", .applies = takes_secant_steps, .make = make_stage<SecantStage>},
    {.name = "online", .applies = stalled_on_kinks, .make = make_stage<OnlineStage>},
}};

}  // namespace

Schedule::Schedule() : stages_(kSchedule.size()) {}

void Schedule::follow(Run& run) {
  require(can_correct(run) || run.options().solver != Solver::corrective,
          "the corrective solver needs a finite sum, with no free coordinates but an intercept");
  for (std::size_t k = 0; k < kSchedule.size() && !run.ended(); ++k) {
    const ScheduleRow& row = kSchedule[k];
    if (!row.applies(run)) continue;
    // A stage that has thrown is not kept.
    std::unique_ptr<Stage> stage = std::move(stages_[k]);
    if (stage) {
      stage->change_set();
    } else {
      stage = row.make(run);
    }
    run.drive(row.name, *stage, row.certificates);
    if (row.kept) stages_[k] = std::move(stage);
  }
}

}  // namespace pfsolve
