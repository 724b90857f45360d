#include "solver/corrective/steps/composite_step.hpp"

#include <algorithm>

#include "solver/quadratic/conjugate_steps.hpp"
#include "solver/quadratic/coordinates/priced_sweeps.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// Another model, with a diagonal added unless that is empty.
class RidgeModel final : public QuadraticModel {
 public:
  RidgeModel(QuadraticModel& model, const Vector& ridges) : model_(model), ridges_(ridges) {
    if (model.matrix() != nullptr && ridges.size() > 0)
      (matrix_ = *model.matrix()).diagonal() += ridges;
  }

  void apply(const Vector& in, Vector& out) override {
    model_.apply(in, out);
    if (ridges_.size() > 0) out += ridges_.cwiseProduct(in);
  }
  const Vector& diagonal() override {
    return ridges_.size() > 0 ? diagonal_ = model_.diagonal() + ridges_ : model_.diagonal();
  }
  const Matrix* matrix() const override { return matrix_.size() > 0 ? &matrix_ : model_.matrix(); }
  Index outputs() const override { return model_.outputs(); }
  bool has_classes() const override { return ridges_.size() == 0 && model_.has_classes(); }

 private:
  QuadraticModel& model_;
  const Vector& ridges_;
  Vector diagonal_;
  Matrix matrix_;
};

/// A cut projection as conjugate steps use it. Where it fails, the model's point stands in.
class CutSteps final : public MetricProjection {
 public:
  CutSteps(CutProjection& cut, const Vector& origin, Vector& prices)
      : cut_(cut), origin_(origin), prices_(prices) {}

  bool has_failed() const { return failed_; }
  /// The norm's, in the last step.
  double multiplier() const { return multiplier_; }

  void simplify(Vector& metric) const override { cut_.proximal().simplify(metric); }
  double penalty(const Vector& point) const override {
    return cut_.part().price > 0 ? cut_.part().price * cut_.part().norm_of(point) : 0;
  }
  // The steps ask only whether a point is in the set.
  void project(const Vector& metric, Vector& point) override {
    cut_.proximal().apply(metric, false, point);
    if (cut_.rows().distance_outside(point, kRowRounding) > 0) point = origin_;
  }
  void shrink(const Vector& metric, double length, Vector& point) override {
    Vector prices = prices_;
    if (cut_.project(metric / length, true, point, prices)) {
      prices_ = prices;
      multiplier_ = cut_.proximal().multiplier();
    } else {
      failed_ = true;
      point = origin_;
    }
  }

 private:
  CutProjection& cut_;
  const Vector& origin_;
  Vector& prices_;
  double multiplier_ = 0;
  bool failed_ = false;
};

/// A model that has lost its curvature is a degenerate linear programme, whose prices drown in
/// rounding. A weak pull towards the point makes it a proximal step.
Vector with_tether(const Vector& ridges, const Vector& point, const Vector& gradient) {
  constexpr double kLongestStep = 1e3;  // times the point's size
  const double pull = max_abs(gradient) / (kLongestStep * max_abs(point));
  if (!std::isfinite(pull)) return ridges;
  return ridges.size() > 0 ? Vector(ridges.array() + pull) : Vector::Constant(point.size(), pull);
}

/// The products that a first step is expected to take. Many rows make projections as dear as atoms.
double first_products(const Composite& composite) {
  constexpr Index kFewRows = 20;
  return composite.has_proximal() && composite.rows().count() <= kFewRows ? kConjugateProducts
                                                                          : kAtomProducts;
}

}  // namespace

CompositeStep::CompositeStep(const StepSetting& setting, const Composite& composite, Vector& prices)
    : setting_(setting),
      composite_(composite),
      prices_(prices),
      choice_(composite, setting.model.outputs()),
      sweeps_(setting),
      cut_hull_(composite),
      multiplier_(composite.simple().price),
      usual_products_(first_products(composite)) {
  if (!composite.has_proximal() && composite.rows().count() == 0 &&
      composite.parts().loose.empty() && composite.simple().has_radius())
    hull_.emplace(*composite.core());
}

void CompositeStep::choose_features(const Vector& gradient) {
  Vector slope = gradient;
  composite_.rows().add_prices(prices_, slope);
  settled_ = !choice_.update(setting_.model.point(), slope, multiplier_);
  if (settled_) return;
  const std::vector<Index>& coordinates = choice_.coordinates();
  const bool whole = std::ssize(coordinates) == composite_.size();
  setting_.model.keep_features(choice_.features());
  cut_.reset();
  part_ = whole ? composite_.simple() : composite_.simple().restricted(coordinates);
  rows_ = whole ? composite_.rows() : composite_.rows().restricted(coordinates);
  if (composite_.ridges().size() > 0) ridges_ = gather(composite_.ridges(), coordinates);
  if (composite_.has_proximal())
    cut_.emplace(part_, rows_, setting_.out_of_time, setting_.matrix_work);
}

bool CompositeStep::sweep(const Outlook& outlook, const Vector& point, const Vector& gradient,
                          Vector& answer, Vector& image) {
  if (!choice_.is_selective() || !choice_.keeps_features_whole() || !suits_sweeps(part_, rows_))
    return false;
  const auto take = [this](const SweepProblem& problem, Vector& own) {
    const SweepOutcome outcome = take_priced_sweeps(problem, part_, rows_, ridges_, prices_, own);
    multiplier_ = part_.price + outcome.multiplier;
    return outcome;
  };
  return sweeps_.sweep(outlook, {point, gradient, choice_.least_multiplier(), take}, answer, image);
}

bool CompositeStep::by_matrix(const ModelProblem& problem, Vector& answer) {
  const MatrixModel model{
      *problem.model.matrix(),        problem.point, problem.gradient,    problem.out_of_time,
      setting_.model.costs().threads, &stiffness_,   setting_.matrix_work};
  const bool solved = minimise_by_multipliers(model, *cut_, prices_, answer);
  multiplier_ = cut_->proximal().multiplier();
  return solved;
}

// A larger matrix takes longer to factor than conjugate steps on it do, unless those crawl.
bool CompositeStep::prefers_matrix() const {
  constexpr Index kQuickMatrix = 500;
  constexpr Index kManyRows = 50;  // which make each projection dear
  return part_.size() <= kQuickMatrix || rows_.count() > kManyRows ||
         conjugate_products_ > matrix_products();
}

// Half its cost counts, since its answer is exact.
Index CompositeStep::matrix_products() const {
  constexpr Index kVariablesPerProduct = 25;  // in the time of a factorisation
  constexpr int kUsualFactorisations = 16;
  return part_.size() / kVariablesPerProduct *
         (stiffness_.steps > 0 ? stiffness_.steps : kUsualFactorisations) / 2;
}

// After a failure the two methods take turns, since their rounding differs.
bool CompositeStep::minimise(const ModelProblem& problem, int failures, Vector& answer) {
  const bool has_matrix = problem.model.matrix() != nullptr;
  const bool exact_first = has_matrix && prefers_matrix() != (failures % 2 == 1);
  if (failures > 0) stiffness_ = {};
  if (exact_first) {
    if (by_matrix(problem, answer)) return true;
    if (problem.out_of_time()) return false;
    ++setting_.counts.fallbacks;
  }
  CutSteps steps(*cut_, problem.point, prices_);
  ModelProblem own = problem;
  if (has_matrix && !prefers_matrix())
    own.most_products = std::min(own.most_products, 2 * matrix_products());
  const std::int64_t before = problem.counts.hessian_products;
  own.out_of_time = [&] { return steps.has_failed() || problem.out_of_time(); };
  const bool finished = take_conjugate_steps(own, steps, answer) && !steps.has_failed();
  multiplier_ = steps.multiplier();
  if (has_matrix) conjugate_products_ = problem.counts.hessian_products - before;
  if (finished || exact_first || !has_matrix) return true;
  ++setting_.counts.fallbacks;
  return by_matrix(problem, answer);
}

void CompositeStep::by_atoms(const ModelProblem& problem, double gap, Vector& answer) {
  if (hull_) return hull_->solve(problem, problem.point, answer);
  constexpr double kTightest = 1e-3;  // each atom costs a solve, and they carry over
  cut_hull_.solve(
      {[&](const Vector& in, Vector& out) { problem.model.apply(in, out); }, problem.point,
       problem.gradient, std::max(problem.forcing, kTightest) * gap, problem.out_of_time},
      prices_, answer);
}

double CompositeStep::rounding_worth(const Vector& point) const {
  double worth = cut_ ? std::abs(multiplier_) * part_.norm_of(point) : 0;
  for (Index i = 0; i < prices_.size(); ++i) {
    if (prices_[i] != 0) worth += std::abs(prices_[i]) * rows_[i].size_at(point);
  }
  return kRowRounding * worth;
}

void CompositeStep::propose(const Outlook& outlook, Vector& target, Vector& image) {
  LocalModel& model = setting_.model;
  Vector whole = outlook.gradient;
  if (composite_.ridges().size() > 0) whole += composite_.ridges().cwiseProduct(model.point());
  choose_features(whole);
  const Vector point = gather(model.point(), choice_.coordinates());
  const Vector gradient = gather(whole, choice_.coordinates());
  Vector answer;
  const bool swept = sweep(outlook, point, gradient, answer, image);
  has_swept_ = has_swept_ || swept;
  if (!swept) {
    const Effort effort = model.prepare(outlook, usual_products_, settled_);
    const Vector ridges = outlook.failures > 1 ? with_tether(ridges_, point, gradient) : ridges_;
    RidgeModel ridged(model, ridges);
    const ModelProblem problem = setting_.problem(ridged, effort, point, gradient);
    const std::int64_t before = setting_.counts.hessian_products;
    if (hull_ && outlook.failures > 0) hull_->forget();
    if (!cut_) by_atoms(problem, outlook.gap, answer);
    if (cut_ && !minimise(problem, outlook.failures, answer)) answer = point;
    if (model.matrix() == nullptr) {
      usual_products_ =
          std::max(usual_products_, static_cast<double>(setting_.counts.hessian_products - before));
    }
    model.find_image(answer - point, image);
  }
  scatter(answer, choice_.coordinates(), target.setZero(composite_.size()));
  allowance_ = (swept ? sweeps_.allowance() : 0) + rounding_worth(point);
  if (composite_.admits(target) ||
      (target.allFinite() &&
       composite_.distance_outside(target, 0) <= 2 * composite_.distance_outside(model.point(), 0)))
    return;
  ++setting_.counts.fallbacks;
  target = model.point();
  image.setZero();
}

}  // namespace pfsolve
