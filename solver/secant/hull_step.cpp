#include "solver/secant/hull_step.hpp"

#include <algorithm>
#include <utility>

#include "solver/proximal/simple_part.hpp"
#include "solver/quadratic/budget_projection.hpp"
#include "solver/quadratic/conjugate_steps.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// An atom in hand will do if it offers this share of what the oracle's last did.
constexpr double kLazyShare = 0.5;

/// A model in the weights of some atoms. One atom's curvature stands for all in the diagonal.
class WeightModel final : public QuadraticModel {
 public:
  WeightModel(QuadraticModel& whole, const AtomStore& atoms) : whole_(whole), atoms_(atoms) {
    Vector last;
    atoms[0].copy_to(step_);
    atoms[atoms.size() - 1].copy_to(last);
    whole.apply(step_ -= last, image_);
    diagonal_.setConstant(atoms.size(), std::max(dot(step_, image_) / 2, kTinyScale));
  }

  void apply(const Vector& in, Vector& out) override {
    atoms_.add_up(in, step_);
    whole_.apply(step_, image_);
    atoms_.score(image_, out);
  }
  const Vector& diagonal() override { return diagonal_; }

 private:
  QuadraticModel& whole_;
  const AtomStore& atoms_;
  Vector diagonal_;
  Vector step_;
  Vector image_;
};

}  // namespace

HullStep::HullStep(const StepSetting& setting, const SecantModel& secants, Vector centre)
    : setting_(setting), face_(secants, mixture_), inset_(std::move(centre)) {
  mixture_.add(StoredAtom(setting.model.point()), 1);
  mixture_.point = setting.model.point();
}

double HullStep::gap_in_hand(const Vector& gradient) const {
  Vector scores;
  mixture_.atoms.score(gradient, scores);
  return dot(gradient, setting_.model.point()) - scores.minCoeff();
}

// Atoms that are found for a wrong model are wasted calls.
void HullStep::review(double share_of_promise) {
  constexpr double kTrusted = 0.12;  // a model that is further off has missed some directions
  const auto most = static_cast<double>(2 * mixture_.atoms.size());
  calls_ =
      std::clamp(std::abs(1 - share_of_promise) < kTrusted ? 2 * calls_ : calls_ / 2, 1.0, most);
}

bool HullStep::suits_factor() const {
  constexpr Index kAlways = 1500;  // atoms, whose factor takes 9 MB
  constexpr Index kTimesTheAtoms = 32;
  const Index count = mixture_.atoms.size();
  return count <= kAlways || count * count <= kTimesTheAtoms * mixture_.atoms.work();
}

// Where atoms keep replacing one another, the face is curved or still unknown. An inset would only
// move it further.
bool HullStep::suits_inset(double enough) const {
  constexpr double kLasting = 0.6;  // of the oracle's atoms
  return static_cast<double>(mixture_.atoms.size()) >= kLasting * found_count_ &&
         inset_.gap() > enough && suits_factor();
}

void HullStep::keep_clear() {
  if (!cushion_) cushion_.emplace(setting_.set, setting_.model.point(), setting_.out_of_time);
}

// In a shrunk set the mixture moves the point less. The model is scaled up to keep its Hessian.
double HullStep::look_from(const Vector& point, double share, const Vector& gradient) {
  const Vector step = point - setting_.model.point();
  setting_.model.apply(step, slope_);
  const double value = dot(step, slope_) / 2 + dot(step, gradient);
  const double scale = 1 / (1 - share);
  combine(scale, gradient, scale, slope_, slope_);
  return scale * scale * value;
}

double HullStep::look(const Vector& gradient) {
  return cushion_ ? look_from(cushion_->under(mixture_.point), cushion_->share(), gradient)
                  : look_from(mixture_.point, 0, gradient);
}

std::optional<HullStep::Offer> HullStep::best_spare(double least_advantage) {
  if (mixture_.spares.size() == 0) return std::nullopt;
  Vector scores;
  mixture_.spares.score(slope_, scores);
  Index best = 0;
  const double advantage = dot(slope_, mixture_.point) - scores.minCoeff(&best);
  if (!(advantage > least_advantage)) return std::nullopt;
  return Offer{mixture_.spares.take(best), advantage};
}

std::optional<HullStep::Offer> HullStep::rationed_spare(double least_advantage, Index& taken) {
  constexpr Index kSparesPerCall = 4;  // that the model is trusted with
  if (taken >= kSparesPerCall * static_cast<Index>(calls_)) return std::nullopt;
  std::optional<Offer> offer = best_spare(least_advantage);
  taken += offer ? 1 : 0;
  return offer;
}

HullStep::Offer HullStep::ask_oracle() {
  setting_.set.minimize(slope_, found_);
  ++found_count_;
  last_gap_ = dot(slope_, mixture_.point) - found_.dot(slope_);
  return {StoredAtom(found_), last_gap_};
}

// The model's minima over few atoms zigzag, and so do the atoms that they ask for. A slope that is
// drawn towards the best so far finds more useful ones (Wentges, 1997).
HullStep::Offer HullStep::ask_near_anchor(double value, double enough) {
  constexpr double kPull = 0.5;
  Anchor own{mixture_.point, slope_, 0};
  if (anchor_) {
    combine(1 - kPull, own.point, kPull, anchor_->point, own.point);
    combine(1 - kPull, own.slope, kPull, anchor_->slope, own.slope);
  }
  setting_.set.minimize(own.slope, found_);
  ++found_count_;
  const double advantage = dot(slope_, mixture_.point) - found_.dot(slope_);
  own.bound = value + (own.point - mixture_.point).dot(slope_ + own.slope) / 2 +
              found_.dot(own.slope) - dot(own.slope, own.point);
  const bool is_plain = !anchor_;
  if (is_plain || own.bound > anchor_->bound) anchor_ = std::move(own);
  // Only the mixture's own slope can show that its gap is small.
  if (!is_plain && !(advantage > enough)) {
    anchor_.reset();
    return ask_near_anchor(value, enough);
  }
  last_gap_ = advantage;
  return {StoredAtom(found_), advantage};
}

double HullStep::gather_inside(const Outlook& outlook, double enough, double most_calls) {
  const auto look_inside = [&] {
    look_from(inset_.under(mixture_.point), inset_.share(), outlook.gradient);
  };
  const auto settle = [&] {
    face_.minimise();
    mixture_.mix();
    look_inside();
  };
  double calls = 0;
  bool narrowed = true;
  for (Index spares = 0; suits_inset(enough) && !setting_.out_of_time();) {
    if (std::exchange(narrowed, false)) {
      look_inside();
      face_.follow(slope_, false);
      settle();
    }
    std::optional<Offer> offer = rationed_spare(std::max(kLazyShare * last_gap_, enough), spares);
    if (!offer) {
      if (calls >= most_calls) break;
      ++calls;
      offer = ask_oracle();
      // The shrunk set's gap may close long before the set's own.
      last_gap_ = std::max(last_gap_, inset_.gap());
      narrowed = inset_.narrow(offer->advantage);
      if (!(offer->advantage > enough)) break;
    }
    face_.add(std::move(offer->atom), offer->advantage);
    settle();
  }
  return calls;
}

void HullStep::correct_exactly(const Outlook& outlook, double enough) {
  // A step that does not descend is of no use, so it may take further calls.
  constexpr double kCallsToDescend = 20;
  constexpr double kValueRise = 1e-3;  // which shows that the corrections are only rounding
  double calls = outlook.atom.dimension() > 0 ? 1 : calls_;
  if (!cushion_ && outlook.failures == 0 && calls < calls_ &&
      inset_.aim(setting_.model, mixture_.point, outlook.atom.dense())) {
    inset_.narrow(outlook.gap);
    calls += gather_inside(outlook, enough, calls_ - calls);
  }
  look(outlook.gradient);
  face_.follow(slope_, outlook.failures > 0);
  double last_value = kUnbounded;
  anchor_.reset();
  for (Index spares = 0;;) {
    face_.minimise();
    mixture_.mix();
    const double value = look(outlook.gradient);
    const bool descends = value < 0;
    if (!suits_factor() || setting_.out_of_time() ||
        value > last_value + kValueRise * std::abs(last_value))
      return;
    last_value = value;
    std::optional<Offer> offer =
        rationed_spare(descends ? std::max(kLazyShare * last_gap_, enough) : 0, spares);
    if (!offer) {
      if (descends ? calls >= calls_ || last_gap_ <= enough : calls >= calls_ + kCallsToDescend)
        return;
      ++calls;
      offer = ask_near_anchor(value, enough);
      if (!(offer->advantage > 0)) return;
    }
    face_.add(std::move(offer->atom), offer->advantage);
  }
}

double HullStep::descend(const Vector& direction, double most) {
  Vector image;
  setting_.model.apply(direction, image);
  const double curvature = dot(direction, image);
  const double share =
      curvature > 0 ? std::clamp(-dot(slope_, direction) / curvature, 0.0, most) : most;
  add_scaled(share, direction, mixture_.point);
  add_scaled(share, image, slope_);
  return share;
}

void HullStep::correct_in_pairs(const Outlook& outlook, double enough) {
  constexpr double kStepsPerCall = 4;  // which count as one against the model's trust
  face_.forget();
  look(outlook.gradient);
  Vector& weights = mixture_.weights;
  Vector scores;
  Vector direction;
  Vector from;
  for (double work = 0; work < calls_ && !setting_.out_of_time();) {
    mixture_.atoms.score(slope_, scores);
    Index best = 0;
    Index worst = 0;
    const double local = scores.maxCoeff(&worst) - scores.minCoeff(&best);
    if (std::max(local, last_gap_) <= enough) break;
    if (local >= last_gap_) {
      work += 1 / kStepsPerCall;
      mixture_.atoms[best].copy_to(direction);
      mixture_.atoms[worst].copy_to(from);
      const double share = descend(direction -= from, weights[worst]);
      weights[best] += share;
      if ((weights[worst] -= share) <= 0) mixture_.retire(worst);
      continue;
    }
    std::optional<Offer> offer = best_spare(last_gap_);
    work += offer ? 1 / kStepsPerCall : 1;
    if (!offer) offer = ask_oracle();
    // The oracle's best is no better than a pair, and may be an atom in hand.
    if (offer->advantage <= local) {
      last_gap_ = kLazyShare * local;
      continue;
    }
    offer->atom.copy_to(direction);
    const double share = descend(direction -= mixture_.point, 1);
    weights *= 1 - share;
    mixture_.add(std::move(offer->atom), share);
  }
  mixture_.mix();
  look(outlook.gradient);
  correct_all_weights();
}

// Pairs mend two weights at a time. Where the atoms are far apart, this mends all in a few steps.
void HullStep::correct_all_weights() {
  constexpr double kForcing = 1e-2;
  constexpr Index kMostProducts = 30;
  WeightModel model(setting_.model, mixture_.atoms);
  const Vector weights = mixture_.weights;
  Vector scores;
  mixture_.atoms.score(slope_, scores);
  scores.array() -= scores.dot(weights);
  BudgetProjection simplex({.lower = Vector::Zero(weights.size()), .budget = 1, .exact = true},
                           weights.size());
  take_conjugate_steps(
      {model, weights, scores, kForcing, kMostProducts, setting_.out_of_time, setting_.counts},
      simplex, mixture_.weights);
  for (Index k = weights.size() - 1; k >= 0; --k) {
    if (mixture_.weights[k] <= 0) mixture_.retire(k);
  }
  mixture_.mix();
}

void HullStep::propose(const Outlook& outlook, Vector& target, Vector& image) {
  constexpr double kShareOfWanted = 0.6;   // a miss costs only one more gradient
  constexpr double kLeastShare = 1e-3;     // of the gap; a new gradient then costs little
  constexpr double kLeastNearEdge = 0.03;  // where a model holds for only a short way
  const Vector& point = setting_.model.point();
  // After a short step the point lies off the mixture, and may be the better of the two.
  if (!cushion_ && point != mixture_.point) mixture_.spares.push(StoredAtom(point));
  if (outlook.atom.dimension() > 0) {
    mixture_.spares.push(StoredAtom(outlook.atom));
    last_gap_ = outlook.gap;
    ++found_count_;
  }
  if (cushion_ && outlook.atom.dimension() > 0) cushion_->add(outlook.atom);
  if (cushion_) cushion_->thin(point, outlook.gradient, outlook.gap);
  const double enough =
      std::max(kShareOfWanted * outlook.wanted_share, cushion_ ? kLeastNearEdge : kLeastShare) *
      outlook.gap;
  suits_factor() ? correct_exactly(outlook, enough) : correct_in_pairs(outlook, enough);
  target = cushion_ ? cushion_->under(mixture_.point) : mixture_.point;
  image = target - point;
}

}  // namespace pfsolve
