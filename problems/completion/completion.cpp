#include "pfsolve/problems/completion/completion.hpp"

#include <algorithm>
#include <utility>

#include "pfsolve/problems/data/data_error.hpp"

#include "problems/completion/completer.hpp"
#include "problems/completion/completion_json.hpp"
#include "problems/completion/item_scales.hpp"
#include "problems/fit/checkpoint.hpp"
#include "problems/fit/time_budget.hpp"
#include "problems/io/tokens.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

void check_ratings(const Ratings& ratings) {
  require_size("the list of items", std::ssize(ratings.item), ratings.size());
  require_size("the list of ratings", std::ssize(ratings.values), ratings.size());
  if (ratings.size() == 0) throw DataError("there are no ratings");
  for (Index e = 0; e < ratings.size(); ++e) {
    require(ratings.user[e] < ratings.users.size() && ratings.item[e] < ratings.items.size(),
            "entry {} has a user or an item that is not listed", e);
    if (!std::isfinite(ratings.values[e]))
      throw DataError(fmt::format("rating {} is a NaN or an infinity", e));
  }
}

/// The entries to fit, and exactly that share of them, rounded down, to hold out.
std::array<Ratings, 2> split_ratings(const Ratings& ratings, double share, std::uint64_t seed) {
  const Ratings ids{ratings.users, ratings.items};
  std::array<Ratings, 2> parts{ids, ids};
  Random random(seed);
  auto wanted = static_cast<Index>(share * static_cast<double>(ratings.size()));
  for (Index e = 0; e < ratings.size(); ++e) {
    const bool held = static_cast<Index>(random() % (ratings.size() - e)) < wanted;
    wanted -= held ? 1 : 0;
    Ratings& part = parts[held ? 1 : 0];
    part.user.push_back(ratings.user[e]);
    part.item.push_back(ratings.item[e]);
    part.values.push_back(ratings.values[e]);
  }
  return parts;
}

/// The search for a radius and the last fit, with a state that a checkpoint can keep.
class CompletionRun {
 public:
  CompletionRun(const Ratings& ratings, const CompletionProblem& problem, const Options& options,
                const CompletionOptions& how)
      : problem_(problem),
        options_(options),
        how_(how),
        file_(how.checkpoint, options, {}, [&](Fingerprint& print) {
          print.add(Json{or_null(problem.radius), problem.biases, or_null(problem.holdout)}.dump());
          for (const Ratings* all : {&ratings, how.validation}) {
            if (all == nullptr) continue;
            for (Index e = 0; e < all->size(); ++e)
              print.add(all->user[e]).add(all->item[e]).add(all->values[e]);
          }
        }) {
    file_.load([&](const Json& json) {
      curve_ = read_curve(json.at("curve"));
      get(json.at("curve"), "best_radius", curve_.best_radius);
      json.at("searched").get_to(searched_);
      for (CurvePoint& point : curve_.points) {
        expect(point.scores.size() == 1, "a radius lacks its score");
        point.score = point.scores[0];
      }
      if (!json.at("model").is_null()) model_ = read_completion_model(json["model"]);
    });
  }

  bool searched() const { return searched_; }

  /// Tries the given radius, or growing ones until the error stops falling.
  void search(Completer& completer, const Ratings& held_out) {
    // From a part of the natural radius, in steps that each add a few to the rank, across six
    // digits.
    constexpr double kFirstPart = 8;
    constexpr double kGrowth = 1.4;
    constexpr std::size_t kMostRadii = 40;
    constexpr double kRoughTolerance = 1e-2;  // the held-out error hardly moves below it
    Options rough = options_;
    rough.on_progress = {};
    if (!problem_.radius) rough.tolerance = std::max(rough.tolerance, kRoughTolerance);
    while (!searched_) {
      go_on_from_model(completer);
      const double wanted =
          completer.natural_radius() / kFirstPart * std::pow(kGrowth, curve_.points.size());
      rough.max_seconds = search_time_.left();
      CompletionFit fit =
          completer.at(problem_.radius.value_or(*rounded_to_digits(wanted, 3)), rough);
      curve_.interrupted = fit.summary.status == Status::interrupted;
      curve_.timed_out = fit.summary.status == Status::time_limit;
      if (cut_short() && !model_) model_ = std::move(fit.model);
      if (cut_short()) return;
      searched_ = !record(fit, prediction_error(fit.model, held_out)) || problem_.radius ||
                  curve_.points.size() == kMostRadii;
      save();
    }
  }

  CompletionFit finish(Completer& whole) {
    const double radius =
        problem_.radius.value_or(curve_.best_radius.value_or(model_ ? model_->radius : 1));
    go_on_from_model(whole);
    model_.reset();
    Options saving = options_;
    saving.max_seconds = time_.left();
    saving.on_progress = [&](const Progress& progress) {
      if (!cut_short() && file_.due()) save_model_at(whole, radius);
      return !options_.on_progress || options_.on_progress(progress);
    };
    CompletionFit fit = whole.at(radius, saving);
    if (curve_.interrupted) fit.model.status = to_string(fit.summary.status = Status::interrupted);
    if (!cut_short() && file_.active()) save_model_at(whole, radius);
    fit.held_out_rmse = best_error();
    if (!curve_.points.empty() || curve_.timed_out) fit.search = curve_;
    return fit;
  }

 private:
  bool cut_short() const { return curve_.interrupted || curve_.timed_out; }

  /// Every fit begins from what a checkpoint holds, so a resumed run takes the same steps. The seed
  /// is new each time, because the gap's random vector must not depend on the point.
  void go_on_from_model(Completer& completer) const {
    if (!model_) return;
    Fingerprint seed;
    seed.add(std::to_string(options_.seed)).add(model_->radius);
    for (const double value : model_->singular_values) seed.add(value);
    completer.start_from(*model_, seed.value());
  }

  std::optional<double> best_error() const {
    for (const CurvePoint& point : curve_.points) {
      if (point.radius == curve_.best_radius) return point.score;
    }
    return std::nullopt;
  }

  /// Returns whether a larger radius is worth a try.
  bool record(CompletionFit& fit, double error) {
    const Summary& summary = fit.summary;
    const double least = best_error().value_or(std::numeric_limits<double>::infinity());
    const Index rank = fit.model.rank();
    curve_.points.push_back({fit.model.radius,
                             summary.status,
                             *summary.objective,
                             *summary.gap,
                             static_cast<double>(rank),
                             summary.epochs,
                             summary.seconds,
                             {error},
                             error});
    if (how_.on_radius) how_.on_radius(curve_.points.back());
    // Late gains are tiny, and cost a far higher rank.
    constexpr Index kCheapRank = 20;
    constexpr double kWorthwhile = 0.99;
    const bool gaining = error < (rank <= kCheapRank ? 1 : kWorthwhile) * least &&
                         summary.status != Status::rank_limit;
    if (gaining || !curve_.best_radius) {
      curve_.best_radius = fit.model.radius;
      model_ = std::move(fit.model);
    }
    // Once the gains shrink, the next is about as much smaller again.
    const Index count = std::ssize(curve_.points);
    const double gain = least - error;
    const double last_gain = count > 2 ? *curve_.points[count - 3].score - least : gain;
    const bool promising = rank <= kCheapRank || !(gain < last_gain) ||
                           error - gain * (gain / last_gain) < kWorthwhile * error;
    return gaining && promising && summary.status == Status::converged;
  }

  void save_model_at(const Completer& completer, double radius) {
    model_ = completer.model_at(radius);
    save();
    model_.reset();
  }

  void save() {
    file_.save([&] {
      std::string text;
      if (model_) write_model(*model_, [&](std::string_view part) { text += part; });
      Json json{{"curve", curve_json(curve_)}, {"searched", searched_}};
      json["model"] = model_ ? Json::parse(text) : Json();
      return json;
    });
  }

  const CompletionProblem& problem_;
  const Options& options_;
  const CompletionOptions& how_;
  TimeBudget time_{options_.max_seconds};
  TimeBudget search_time_{TimeBudget::kSearchShare * options_.max_seconds};
  CheckpointFile file_;
  Curve curve_{.metric = "rmse"};
  bool searched_ = false;
  std::optional<CompletionModel> model_;  // the best so far, to go on from
};

/// Empty if the ratings are to be fitted in their own units.
std::optional<ItemScales> scales_to_apply(const Ratings& ratings,
                                          const CompletionProblem& problem) {
  if (!problem.standardize.value_or(!problem.radius && problem.biases)) return std::nullopt;
  ItemScales scales(ratings);
  if (!problem.standardize.has_value() && !scales.are_unlike()) return std::nullopt;
  return scales;
}

CompletionFit complete_as_given(const Ratings& ratings, CompletionProblem problem,
                                const Options& options, const CompletionOptions& how) {
  // The factors may hold this many numbers, or two for each rating, within the ranks that are of
  // use.
  constexpr Index kFreeNumbers = 10'000'000;
  constexpr Index kLeastMaxRank = 10;
  constexpr Index kUsualMaxRank = 200;
  constexpr double kUsualHoldout = 0.1;
  const Ratings* validation = how.validation;
  if (problem.radius) require_positive("the radius", *problem.radius);
  const Index affordable = std::max(kFreeNumbers, 2 * ratings.size()) /
                           (std::ssize(ratings.users) + std::ssize(ratings.items));
  problem.max_rank =
      problem.max_rank.value_or(std::clamp(affordable, kLeastMaxRank, kUsualMaxRank));
  require(*problem.max_rank > 0, "the largest rank must be positive, not {}", *problem.max_rank);
  const double share =
      problem.holdout.value_or(problem.radius || validation != nullptr ? 0 : kUsualHoldout);
  require(share >= 0 && share < 1, "the share to hold out must be from 0 to below 1, not {}",
          share);
  require(share == 0 || validation == nullptr,
          "give entries to validate on or a share to hold out, not both");
  require(share > 0 || validation != nullptr || problem.radius,
          "a radius can only be chosen on held-out entries");

  CompletionRun run(ratings, problem, options, how);
  if (share > 0 && !run.searched()) {
    auto [kept, held_out] = split_ratings(ratings, share, options.seed);
    if (held_out.size() == 0)
      throw DataError("there are too few ratings to hold any out; give a radius");
    Completer part(std::exchange(kept, {}), problem, options);  // which keeps its own copy
    run.search(part, held_out);
  }
  Completer whole(ratings, problem, options);
  if (validation != nullptr && !problem.radius) run.search(whole, *validation);
  CompletionFit fit = run.finish(whole);
  if (validation != nullptr) fit.held_out_rmse = prediction_error(fit.model, *validation);
  return fit;
}

}  // namespace

CompletionFit complete(const Ratings& ratings, CompletionProblem problem, const Options& options,
                       const CompletionOptions& how) {
  validate(options);
  check_ratings(ratings);
  if (how.validation != nullptr) check_ratings(*how.validation);
  const std::optional<ItemScales> scales = scales_to_apply(ratings, problem);
  CompletionFit fit;
  if (scales) {
    CompletionOptions scaled = how;
    Ratings validation;
    if (how.validation != nullptr)
      scaled.validation = &(validation = scales->standardized(*how.validation));
    fit = complete_as_given(scales->standardized(ratings), problem, options, scaled);
    scales->attach(fit.model);
    fit.model.header = ratings.header;  // which the standardised ratings lack
  } else {
    fit = complete_as_given(ratings, problem, options, how);
  }
  const auto [least, greatest] = std::ranges::minmax(ratings.values);
  fit.model.range = {least, greatest};
  fit.model.columns = ratings.columns;
  return fit;
}

}  // namespace pfsolve
