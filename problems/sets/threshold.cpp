#include "problems/sets/threshold.hpp"

namespace pfsolve {

void Threshold::start(double origin, double rate, Index most_items) {
  theta_ = origin_ = origin;
  rate_ = rate;
  level_sum_ = weight_sum_ = 0;
  items_.clear();
  items_.reserve(most_items);
}

void Threshold::keep(const Item& item) {
  items_.push_back(item);
  level_sum_ += item.weight * item.level;
  weight_sum_ += item.weight;
  theta_ = (origin_ + rate_ * level_sum_) / (1 + rate_ * weight_sum_);
}

double Threshold::solve() {
  while (std::erase_if(items_, [&](const Item& item) { return item.level <= theta_; }) > 0 &&
         !items_.empty()) {
    level_sum_ = weight_sum_ = 0;
    for (const Item& item : items_) {
      level_sum_ += item.weight * item.level;
      weight_sum_ += item.weight;
    }
    theta_ = (origin_ + rate_ * level_sum_) / (1 + rate_ * weight_sum_);
  }
  return theta_;
}

}  // namespace pfsolve
