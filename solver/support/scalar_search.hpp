#pragma once

#include <cmath>
#include <limits>

namespace pfsolve {

/// A safeguarded search for where a monotone function changes sign. The caller evaluates it at
/// `point`, narrows the bracket, and offers a guess, such as Newton's. A guess outside the bracket
/// gives way to splitting that, so the search ends whatever the guesses are.
class ScalarSearch {
 public:
  static constexpr double kNoGuess = std::numeric_limits<double>::quiet_NaN();

  struct Plan {
    double low = 0;
    double high = std::numeric_limits<double>::infinity();
    int most_tries;
    /// The factor of a step up while `high` is infinite, and of one down while `low` is 0.
    double growth = 2;
    double shrinkage = 2;
    /// Splits at the geometric mean, for a root whose magnitude is not known.
    bool geometric = false;
  };

  ScalarSearch(const Plan& plan, double first) : plan_(plan), point_(first) {}

  double point() const { return point_; }
  double low() const { return plan_.low; }
  double high() const { return plan_.high; }
  /// How many points came before this one.
  int tries() const { return tries_; }

  void narrow(bool root_is_above) {
    (root_is_above ? plan_.low : plan_.high) = point_;
    (root_is_above ? low_tried_ : high_tried_) = true;
  }

  /// Moves to the next point. Returns false if the tries are spent, or the bracket is.
  bool advance(double guess = kNoGuess) {
    const double next = admits(guess) ? guess : split();
    if (next == point_) return false;
    point_ = next;
    return ++tries_ < plan_.most_tries;
  }

 private:
  bool admits(double guess) const {
    return std::isfinite(guess) && (low_tried_ ? guess > low() : guess >= low()) &&
           (high_tried_ ? guess < high() : guess <= high());
  }

  double split() const {
    if (std::isinf(high())) return plan_.growth * low();
    if (low() == 0) return high() / plan_.shrinkage;
    return plan_.geometric ? std::sqrt(low()) * std::sqrt(high()) : low() / 2 + high() / 2;
  }

  Plan plan_;
  double point_;
  int tries_ = 0;
  bool low_tried_ = false;
  bool high_tried_ = false;
};

}  // namespace pfsolve
