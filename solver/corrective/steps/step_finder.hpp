#pragma once

#include <memory>

#include "pfsolve/solver/feasible_set.hpp"
#include "solver/corrective/steps/local_model.hpp"

namespace pfsolve {

/// What a finder works with. All of it must outlive the finder.
struct StepSetting {
  const FeasibleSet& set;
  /// It must be in all features at first.
  LocalModel& model;
  /// The model's, too.
  StepCounts& counts;
  /// True once a step should return whatever it has.
  std::function<bool()> out_of_time;
  /// Unless it is null, a long step adds its work on matrices as it goes, in entries of a product.
  double* matrix_work = nullptr;

  ModelProblem problem(QuadraticModel& quadratic, const Effort& effort, const Vector& point,
                       const Vector& gradient) const {
    return {quadratic, point, gradient, effort.forcing, effort.most_products, out_of_time, counts};
  }
};

/// Proposes a stage's next point, by minimising its model over one family of sets.
class StepFinder {
 public:
  virtual ~StepFinder() = default;

  /// Sets `target` to a feasible point, and `image` to that of the step there.
  virtual void propose(const Outlook& outlook, Vector& target, Vector& image) = 0;
  /// The setting's set has become another. Returns false if this finder cannot go on with it.
  virtual bool change_set() = 0;

  /// How far the last step may fall short of descent, since it aims at a point that is easier to
  /// prove good than the optimum's near neighbours.
  virtual double allowance() const { return 0; }
  /// Whether some images have been right to only about seven digits.
  virtual bool has_rough_images() const { return false; }
  /// Once features are ruled out, by proof or by a guess: gives the gradient as far as it can still
  /// matter, and returns true.
  virtual bool screened_gradient(Vector& /*gradient*/) { return false; }
  /// The certificate did not confirm the last gradient, so shortcuts should end.
  virtual void distrust() {}
  /// A lower bound on the Frank-Wolfe gap at the model's point, found without the oracle. An
  /// outlook with that gap has an empty atom.
  virtual double gap_in_hand(const Vector& /*gradient*/) const { return 0; }
  /// Whether it sees only a few directions a step, and so may crawl where atoms would not.
  virtual bool is_short_sighted() const { return false; }
};

/// For `change_set`: replaces `structure` with the set's, if that is of the same family.
template <class Family>
bool take_structure(const FeasibleSet& set, Family& structure) {
  Structure stated = set.structure();
  Family* same = std::get_if<Family>(&stated);
  if (same != nullptr) structure = std::move(*same);
  return same != nullptr;
}

enum class StepsBy {
  /// The fastest method that the set's structure allows.
  structure,
  /// The same, but never atoms where the set has a projection.
  projection,
  /// The oracle's atoms alone, which is slower but suits any set and any scales.
  atoms,
};

std::unique_ptr<StepFinder> make_step_finder(const StepSetting& setting, StepsBy by);

}  // namespace pfsolve
