#include "solver/schedule.hpp"

#include <algorithm>
#include <array>

#include "solver/corrective/interior/interior_stage.hpp"
#include "solver/corrective/newton_stage.hpp"
#include "solver/first_stage.hpp"
#include "solver/run/route.hpp"
#include "solver/secant/level_stage.hpp"
#include "solver/secant/secant_stage.hpp"
#include "solver/stochastic/online_stage.hpp"
#include "solver/stochastic/slopes/slope_stage.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

constexpr std::string_view kInterior = "interior";

bool is_automatic(Run& run) { return run.options().solver == Solver::automatic; }

bool has_scores(Run& run) { return run.passes() != nullptr && run.passes()->scored() != nullptr; }

bool has_oracle(Run& run) { return run.set().oracle_domain() != OracleDomain::none; }

bool can_correct(Run& run) { return run.passes() != nullptr && has_oracle(run); }

bool stays_online(Run& run) { return run.options().solver == Solver::online || !can_correct(run); }

bool can_follow_slopes(Run& run) {
  return has_oracle(run) && allows_latest_slopes(run.objective(), run.options());
}

bool begins_online(Run& run) {
  return stays_online(run) || (is_automatic(run) && names_a_method(run.options()));
}

bool follows_slopes(Run& run) {
  return can_follow_slopes(run) &&
         (begins_online(run) || (is_automatic(run) && slopes_are_faster(run)));
}

bool feeds_a_learner(Run& run) { return !can_follow_slopes(run) && begins_online(run); }

bool takes_newton_steps(Run& run) { return !stays_online(run) && has_scores(run); }

// The interior stage ends short of the last few digits.
bool takes_interior_steps(Run& run) {
  return takes_newton_steps(run) && run.is_far_from_rounding() &&
         std::isfinite(InteriorStage::expected_work(run));
}

bool follows_interior_steps(Run& run) { return run.last_stage() == kInterior; }

bool takes_secant_steps(Run& run) { return !stays_online(run) && !has_scores(run); }

// Far above rounding, a stall means a non-smooth objective.
bool stalled_on_kinks(Run& run) { return takes_secant_steps(run) && run.is_far_from_rounding(); }

bool takes_level_steps(Run& run) { return run.can_prove() && stalled_on_kinks(run); }

// A learner needs a bounded set, and a gradient at every point of it.
bool needs_last_resort(Run& run) {
  return is_automatic(run) && stalled_on_kinks(run) && run.composite() == nullptr &&
         !run.has_domain();
}

template <class StageType>
std::unique_ptr<Stage> make_stage(Run& run) {
  return std::make_unique<StageType>(run);
}

/// It hands over, unless it is the only stage.
template <class StageType>
std::unique_ptr<Stage> make_first_stage(Run& run) {
  return std::make_unique<StageType>(
      run, stays_online(run) ? std::nullopt : std::optional(passes_to_finish(run)));
}

// Newton's method is far the faster where few kinks and rows bind, which only a try can show.
std::unique_ptr<Stage> make_first_newton_stage(Run& run) {
  return std::make_unique<NewtonStage>(run, [&run] {
    constexpr double kShareOfRival = 0.5;
    constexpr double kShareOnPath = 1.5;  // where it starts warm, and the next solve gains too
    return (run.continues_path() ? kShareOnPath : kShareOfRival) *
           InteriorStage::expected_work(run);
  });
}

// The start may be all but optimal, and the paper's learner leaves it only as the gradients insist.
std::unique_ptr<Stage> make_last_resort(Run& run) {
  return std::make_unique<OnlineStage>(run, std::nullopt, kCurved);
}

struct ScheduleRow {
  /// What the summary calls it.
  std::string_view name;
  /// It is asked once the rows above have had their turn.
  bool (*applies)(Run& run);
  std::unique_ptr<Stage> (*make)(Run& run);
  /// Whether the stage is kept for the next solve of a path.
  bool kept = false;
  /// Whether a path drops the stage once it has handed over. Later sets are larger, and no easier.
  bool retires = false;
};

constexpr std::array<ScheduleRow, 8> kSchedule{{
    {.name = "online",
     .applies = follows_slopes,
     .make = make_first_stage<SlopeStage>,
     .kept = true,
     .retires = true},
    {.name = "online",
     .applies = feeds_a_learner,
     .make = make_first_stage<OnlineStage>,
     .retires = true},
    {.name = "corrective",
     .applies = takes_newton_steps,
     .make = make_first_newton_stage,
     .kept = true},
    {.name = kInterior, .applies = takes_interior_steps, .make = make_stage<InteriorStage>},
    {.name = "corrective", .applies = follows_interior_steps, .make = make_stage<NewtonStage>},
    {.name = "corrective", .applies = takes_secant_steps, .make = make_stage<SecantStage>},
    {.name = "bundle", .applies = takes_level_steps, .make = make_stage<LevelStage>},
    {.name = "online", .applies = needs_last_resort, .make = make_last_resort, .retires = true},
}};

}  // namespace

Schedule::Schedule() : stages_(kSchedule.size()), retired_(kSchedule.size()) {}

void Schedule::follow(Run& run) {
  require(can_correct(run) || run.options().solver != Solver::corrective,
          "the corrective solver needs a finite sum, and a set that has a linear oracle");
  for (std::size_t k = 0; k < kSchedule.size() && !run.ended(); ++k) {
    const ScheduleRow& row = kSchedule[k];
    if (retired_[k] || !row.applies(run)) continue;
    // A stage that has thrown is not kept.
    std::unique_ptr<Stage> stage = std::move(stages_[k]);
    if (stage) {
      stage->change_set();
    } else {
      stage = row.make(run);
    }
    run.drive(row.name, *stage);
    retired_[k] = row.retires && !run.ended() && !stays_online(run);
    if (row.kept && !retired_[k]) stages_[k] = std::move(stage);
  }
}

}  // namespace pfsolve
