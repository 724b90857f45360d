#pragma once

#include "solver/corrective/steps/step_finder.hpp"
#include "solver/secant/cushion.hpp"
#include "solver/secant/face_solver.hpp"
#include "solver/secant/inset.hpp"

namespace pfsolve {

/// Quasi-Newton steps in a set that is known only by its oracle, over atoms that last from step to
/// step. The oracle is lazy (Braun, Pokutta and Zink, 2017): it is asked only when no atom in hand
/// will do. Where a factor of the atoms would dwarf them, blended pairwise steps take its place
/// (Tsuji, Tanaka and Pokutta, 2022).
class HullStep final : public StepFinder {
 public:
  /// The setting's model must be that of `secants`, in all coordinates. `centre` is the set's.
  HullStep(const StepSetting& setting, const SecantModel& secants, Vector centre);

  void propose(const Outlook& outlook, Vector& target, Vector& image) override;
  bool change_set() override { return false; }

  double gap_in_hand(const Vector& gradient) const override;
  /// From now on the steps keep clear of the set's boundary, where the slope is infinite.
  void keep_clear();
  /// How much of the last step's promise came true.
  void review(double share_of_promise);

 private:
  struct Offer {
    StoredAtom atom;
    double advantage;
  };

  /// The point whose plane has bounded the present model best.
  struct Anchor {
    Vector point;
    Vector slope;
    double bound;
  };

  bool suits_factor() const;
  bool suits_inset(double enough) const;
  /// Sets the model's gradient at the mixture's point, and returns the model's value there.
  double look(const Vector& gradient);
  /// The same where the set has shrunk by this share, which has taken the mixture to `point`.
  double look_from(const Vector& point, double share, const Vector& gradient);
  std::optional<Offer> best_spare(double least_advantage);
  /// The same, unless too many are `taken` already, which it counts.
  std::optional<Offer> rationed_spare(double least_advantage, Index& taken);
  Offer ask_oracle();
  /// The same from a point between the mixture's, whose value this is, and the anchor.
  Offer ask_near_anchor(double value, double enough);
  /// Adds the atoms that minimise the model over the inset. Returns how many calls it made.
  double gather_inside(const Outlook& outlook, double enough, double most_calls);
  void correct_exactly(const Outlook& outlook, double enough);
  void correct_in_pairs(const Outlook& outlook, double enough);
  void correct_all_weights();
  /// Moves the mixture's point along this direction as far as the model falls, up to `most`.
  double descend(const Vector& direction, double most);

  StepSetting setting_;
  Mixture mixture_;
  FaceSolver face_;
  Atom found_;
  Vector slope_;
  std::optional<Anchor> anchor_;
  std::optional<Cushion> cushion_;
  Inset inset_;
  double found_count_ = 0;  // all the oracle's atoms so far
  double last_gap_ = 0;     // of the model, when the oracle was last asked
  double calls_ = 1;        // that the next model is trusted with
};

}  // namespace pfsolve
