#include "solver/batch/passes.hpp"

#include <algorithm>
#include <utility>

namespace pfsolve {
namespace {

constexpr double kLossWork = 8;  // a loss costs about as much as this many multiplications

Index rows_per_block(double work_per_row) {
  constexpr double kCachedNumbers = 16384;
  const auto rows = static_cast<Index>(kCachedNumbers / std::max(work_per_row, 1.0));
  return std::clamp<Index>(rows / 8 * 8, 8, ScoreObjective::kBlockRows);
}

}  // namespace

Passes::Passes(const FiniteSum& objective, int threads)
    : objective_(objective),
      scored_(dynamic_cast<const ScoreObjective*>(&objective)),
      // No work means one piece, and so one call at a time.
      work_(objective.thread_safe() ? objective.work_per_term() + loss_work() : 0),
      block_rows_(rows_per_block(work_)),
      reduction_(objective.terms(), objective.point_size(), threads, work_) {
  if (scored_ == nullptr) return;
  const Index size = block_rows_ * scored_->outputs();
  scratch_.assign(reduction_.threads(), {Vector::Zero(size), Vector::Zero(size)});
}

double Passes::loss_work() const {
  return scored_ == nullptr ? 0 : kLossWork * static_cast<double>(scored_->outputs());
}

double Passes::mean_gradient(const Vector& point, Rows rows, Vector& gradient) {
  if (scored_ != nullptr) return score_gradient(point, rows, gradient, nullptr, false);
  const auto count = static_cast<double>(rows.size());
  rows_read_ += count;
  gradient.resize(objective_.point_size());
  return reduction_.sum(rows, work_, 1 / count, gradient, [&](Rows piece, int, Vector& sum) {
    return objective_.add_gradients(point, piece, sum);
  }) / count;
}

double Passes::mean_gradient(const Vector& point, Rows rows, Vector& gradient, Vector& slopes,
                             bool relative) {
  return score_gradient(point, rows, gradient, &slopes, relative);
}

double Passes::score_gradient(const Vector& point, Rows rows, Vector& gradient, Vector* slopes,
                              bool relative) {
  const auto count = static_cast<double>(rows.size());
  const Index outputs = scored_->outputs();
  rows_read_ += count;
  gradient.resize(objective_.point_size());
  const auto body = [&](Rows piece, int thread, Vector& sum) {
    double* scores = scratch_[thread].scores.data();
    double* fresh = scratch_[thread].slopes.data();
    return for_blocks(piece, [&](Rows block) {
      scored_->score(block, point, scores);
      const double loss = scored_->losses(block, scores, fresh);
      for (Index k = 0; slopes != nullptr && k < outputs; ++k) {
        for (Index i = 0; i < block.size(); ++i) {
          double& slope = fresh[i * outputs + k];
          const double old = std::exchange((*slopes)[block[i] * outputs + k], slope);
          if (relative) slope -= old;
        }
      }
      scored_->add_slopes(block, fresh, sum);
      return loss;
    });
  };
  return reduction_.sum(rows, work_, 1 / count, gradient, body) / count;
}

double Passes::value(const Vector& point, Vector& scores, Vector& slopes) {
  const auto count = static_cast<double>(objective_.terms());
  rows_read_ += count / 2;
  scores.resize(objective_.terms() * scored_->outputs());
  slopes.resize(scores.size());
  return reduction_.sum(all(), work_, [&](Rows piece, int) {
    return for_blocks(piece, [&](Rows block) {
      const Index first = block[0] * scored_->outputs();
      scored_->score(block, point, &scores[first]);
      return scored_->losses(block, &scores[first], &slopes[first]);
    });
  }) / count;
}

void Passes::combine(const Vector& slopes, Vector& gradient) {
  const auto count = static_cast<double>(objective_.terms());
  rows_read_ += count / 2;
  gradient.resize(objective_.point_size());
  reduction_.sum(all(), work_, 1 / count, gradient, [&](Rows piece, int, Vector& sum) {
    return for_blocks(piece, [&](Rows block) {
      scored_->add_slopes(block, &slopes[block[0] * scored_->outputs()], sum);
      return 0.0;
    });
  });
}

double Passes::conjugate(const Vector& slopes) {
  return reduction_.sum(all(), loss_work(), [&](Rows piece, int) {
    return for_blocks(piece, [&](Rows block) {
      return scored_->conjugates(block, &slopes[block[0] * scored_->outputs()]);
    });
  }) / static_cast<double>(objective_.terms());
}

Passes::Constant Passes::constant_model(const Vector& intercept) {
  const auto count = static_cast<double>(objective_.terms());
  Vector slope_size(1);
  const auto body = [&](Rows piece, int thread, Vector& sum) {
    Scratch& scratch = scratch_[thread];
    scratch.scores = intercept.replicate(block_rows_, 1);
    return for_blocks(piece, [&](Rows block) {
      const double loss = scored_->losses(block, scratch.scores.data(), scratch.slopes.data());
      sum[0] += scratch.slopes.head(block.size() * intercept.size()).lpNorm<1>();
      return loss;
    });
  };
  const double value = reduction_.sum(all(), loss_work(), 1 / count, slope_size, body) / count;
  return {value, slope_size[0]};
}

}  // namespace pfsolve
