#include "pfsolve/problems/completion/completion.hpp"

#include <algorithm>
#include <memory>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/completion/biases.hpp"
#include "problems/completion/completion_solver.hpp"
#include "problems/data/tokens.hpp"
#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// Fits one set of entries at one radius after another.
class Completer {
 public:
  Completer(const Ratings& ratings, const CompletionProblem& problem, const Options& options)
      : entries_(static_cast<double>(ratings.size())),
        transposed_(ratings.users.size() < ratings.items.size()) {
    model_.has_biases = problem.biases;
    Vector targets = fit_biases(ratings, model_);
    model_.header = ratings.header;
    const double size = norm(targets) / std::sqrt(static_cast<double>(targets.size()));
    if (!(size == 0 || (size > 1e-140 && size < 1e140)))
      throw std::domain_error("the squares of the ratings are out of range; rescale them");
    if (size > 0) unit_ = size;
    targets /= unit_;
    Observed by_user(ratings.user, std::ssize(ratings.users), ratings.item, targets);
    Observed by_item(ratings.item, std::ssize(ratings.items), ratings.user, targets);
    if (transposed_) std::swap(by_user, by_item);
    solver_ = std::make_unique<CompletionSolver>(std::move(by_user), std::move(by_item),
                                                 *problem.max_rank, options);
  }

  /// The radius of a matrix of rank one whose entries are of the targets' size.
  double natural_radius() const {
    return unit_ *
           std::sqrt(static_cast<double>(model_.users.ids.size() * model_.items.ids.size()));
  }

  FactoredPoint point() const {
    FactoredPoint point = solver_->point();
    point.values *= unit_;
    return point;
  }

  void start_from(FactoredPoint point) {
    point.values /= unit_;
    solver_->start_from(std::move(point));
  }

  CompletionFit at(double radius, const Options& options) {
    if (!(radius / unit_ > 1e-100 && radius / unit_ < 1e100))
      throw std::domain_error("the radius is out of all scale with the ratings; rescale one");
    CompletionFit fit{model_, solver_->solve(radius / unit_, unit_, options)};
    const FactoredPoint& point = solver_->point();
    CompletionModel& model = fit.model;
    model.radius = radius;
    (transposed_ ? model.items : model.users)
        .factors.assign(point.left.data(), point.left.data() + point.left.size());
    (transposed_ ? model.users : model.items)
        .factors.assign(point.right.data(), point.right.data() + point.right.size());
    for (const double value : point.values) model.singular_values.push_back(unit_ * value);
    model.status = to_string(fit.summary.status);
    model.objective = fit.summary.objective;
    model.gap = fit.summary.gap;
    model.gap_failure_chance = solver_->failure_chance();
    fit.penalty = fit.summary.multiplier.value_or(0) / radius;
    model.ridge = fit.penalty * entries_;
    return fit;
  }

 private:
  double entries_;
  bool transposed_;
  double unit_ = 1;
  CompletionModel model_;
  std::unique_ptr<CompletionSolver> solver_;
};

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

/// Tries the given radius, or growing ones until the error stops falling. Returns the best point.
FactoredPoint search_radii(Completer& completer, const Ratings& held_out,
                           std::optional<double> given, Options options,
                           const std::function<void(const CurvePoint&)>& on_radius, Curve& curve) {
  constexpr double kGrowth = 1.4;
  options.on_progress = {};
  if (!given) options.tolerance = std::max(options.tolerance, 3e-3);
  FactoredPoint best;
  double least = std::numeric_limits<double>::infinity();
  double wanted = completer.natural_radius() / 8;
  for (int tries = 0; tries < 40; ++tries, wanted *= kGrowth) {
    const double radius = given.value_or(*parse_number(fmt::format("{:.3g}", wanted)));
    const CompletionFit fit = completer.at(radius, options);
    const Summary& summary = fit.summary;
    const double error = prediction_error(fit.model, held_out);
    curve.points.push_back({radius,
                            summary.status,
                            *summary.objective,
                            *summary.gap,
                            static_cast<double>(fit.model.rank()),
                            summary.epochs,
                            summary.seconds,
                            {error},
                            error});
    if (on_radius) on_radius(curve.points.back());
    // Late gains are tiny, and cost a far higher rank.
    const bool gaining = error < 0.99 * least && summary.status != Status::rank_limit;
    const bool early =
        fit.model.rank() <= 20 && summary.status == Status::converged && error < least;
    if (gaining || early || !curve.best_radius) {
      least = error;
      best = completer.point();
      curve.best_radius = radius;
    }
    curve.interrupted = summary.status == Status::interrupted;
    if (given || !(gaining || early) || summary.status != Status::converged) break;
  }
  return best;
}

}  // namespace

CompletionFit complete(const Ratings& ratings, CompletionProblem problem, const Options& options,
                       const Ratings* validation,
                       const std::function<void(const CurvePoint&)>& on_radius) {
  validate(options);
  check_ratings(ratings);
  if (problem.radius) require_positive("the radius", *problem.radius);
  const Index affordable = std::max<Index>(10'000'000, 2 * ratings.size()) /
                           (std::ssize(ratings.users) + std::ssize(ratings.items));
  problem.max_rank = problem.max_rank.value_or(std::clamp<Index>(affordable, 10, 200));
  require(*problem.max_rank > 0, "the largest rank must be positive, not {}", *problem.max_rank);
  const double share = problem.holdout.value_or(problem.radius || validation != nullptr ? 0 : 0.1);
  require(share >= 0 && share < 1, "the share to hold out must be from 0 to below 1, not {}",
          share);
  require(share == 0 || validation == nullptr,
          "give entries to validate on or a share to hold out, not both");
  require(share > 0 || validation != nullptr || problem.radius,
          "a radius can only be chosen on held-out entries");

  Curve curve{.metric = "rmse"};
  std::optional<FactoredPoint> start;
  if (share > 0) {
    const auto [kept, held_out] = split_ratings(ratings, share, options.seed);
    if (held_out.size() == 0)
      throw DataError("there are too few ratings to hold any out; give a radius");
    Completer part(kept, problem, options);
    start = search_radii(part, held_out, problem.radius, options, on_radius, curve);
  }
  Completer whole(ratings, problem, options);
  if (validation != nullptr) check_ratings(*validation);
  if (validation != nullptr && !problem.radius)
    start = search_radii(whole, *validation, {}, options, on_radius, curve);
  if (start) whole.start_from(std::move(*start));
  CompletionFit fit = whole.at(problem.radius ? *problem.radius : *curve.best_radius, options);
  if (curve.interrupted) fit.model.status = to_string(fit.summary.status = Status::interrupted);
  for (const CurvePoint& point : curve.points) {
    if (point.radius == fit.model.radius) fit.held_out_rmse = point.score;
  }
  if (validation != nullptr) fit.held_out_rmse = prediction_error(fit.model, *validation);
  if (!curve.points.empty()) fit.search = std::move(curve);
  return fit;
}

}  // namespace pfsolve
