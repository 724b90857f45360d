#include "solver/stochastic/lazy_sums.hpp"

#include "solver/support/large_vectors.hpp"

namespace pfsolve {
namespace {

constexpr Index kBatch = LazySums::kVectors;  // its place in a mix

template <class Array>
auto columns_at(Array& array, Index place) {
  return array.template segment<LazySums::kVectors>(place * LazySums::kVectors);
}

}  // namespace

LazySums::LazySums(const Design& design, Index outputs, const Vector& first)
    : design_(design),
      outputs_(outputs),
      batch_(Vector::Zero(design.columns() * outputs)),
      grams_(outputs) {
  resize_large(columns_, batch_.size() * kVectors).setZero();
  for (Index e = 0; e < first.size() * outputs; ++e) columns_[e * kVectors] = first[e / outputs];
  reset_mixes();
  settle();
}

void LazySums::reset_mixes() {
  for (Index v = 0; v < kVectors; ++v) mixes_[v].setZero(kVectors + 1, outputs_).row(v).setOnes();
}

double LazySums::dot(const Mix& a, const Mix& b, Index output) const {
  return a.col(output).dot(grams_[output] * b.col(output));
}

double LazySums::dot(const Mix& a, const Mix& b) const {
  double sum = 0;
  for (Index k = 0; k < outputs_; ++k) sum += dot(a, b, k);
  return sum;
}

void LazySums::score(Rows rows, const Mix& mix, double* scores) {
  rows_ = rows;
  narrow_.resize(rows.size() * outputs_);
  wide_.resize(narrow_.size() * kVectors);
  design_.multiply(rows, columns_.data(), outputs_ * kVectors, wide_.data());
  for (Index e = 0; e < narrow_.size(); ++e)
    scores[e] = columns_at(wide_, e).dot(mix.col(e % outputs_).head<kVectors>());
}

// The batch's product with a vector is that of the factors with the vector's scores.
LazySums::Mix LazySums::take_batch(const double* factors) {
  factors_ = factors;
  design_.add_rows(rows_, factors, outputs_, batch_.data());
  design_.multiply(rows_, batch_.data(), outputs_, narrow_.data());
  for (Gram& gram : grams_) gram.col(kBatch).setZero();
  for (Index e = 0; e < narrow_.size(); ++e) {
    Gram& gram = grams_[e % outputs_];
    gram.col(kBatch).head<kVectors>() += factors[e] * columns_at(wide_, e);
    gram(kBatch, kBatch) += factors[e] * narrow_[e];
    narrow_[e] = -factors[e];
  }
  design_.add_rows(rows_, narrow_.data(), outputs_, batch_.data());
  for (Gram& gram : grams_) gram.row(kBatch) = gram.col(kBatch).transpose().eval();
  Mix batch = Mix::Zero(kVectors + 1, outputs_);
  batch.row(kBatch).setOnes();
  return batch;
}

void LazySums::end_round() {
  for (Index k = 0; k < outputs_; ++k) {
    // Column v gains shares[v] times the batch.
    Eigen::Matrix<double, kVectors + 1, 1> shares = decltype(shares)::Zero();
    for (Index v = 0; v < kVectors; ++v) {
      shares[v] = mixes_[v](kBatch, k) - mixes_[v].col(k).dot(shares);
      mixes_[v](kBatch, k) = 0;
    }
    Gram& gram = grams_[k];
    gram += (gram.col(kBatch) * shares.transpose()).eval();
    gram += (shares * gram.row(kBatch)).eval();
    for (Index e = k; e < narrow_.size(); e += outputs_)
      columns_at(wide_, e) = factors_[e] * shares.head<kVectors>();
  }
  design_.add_rows(rows_, wide_.data(), outputs_ * kVectors, columns_.data());
}

Vector LazySums::whole(const Mix& mix) const {
  return Vector::NullaryExpr(batch_.size(), [&](Index e) {
    return columns_at(columns_, e).dot(mix.col(e % outputs_).head<kVectors>());
  });
}

void LazySums::settle() {
  using Square = Eigen::Matrix<double, kVectors, kVectors>;
  for (Index k = 0; k < outputs_; ++k) {
    Square mixing;
    for (Index v = 0; v < kVectors; ++v) mixing.row(v) = mixes_[v].col(k).head<kVectors>();
    Square gram = Square::Zero();
    for (Index e = k; e < batch_.size(); e += outputs_) {
      const Eigen::Matrix<double, kVectors, 1> entries = mixing * columns_at(columns_, e);
      columns_at(columns_, e) = entries;
      gram.noalias() += entries * entries.transpose();
    }
    grams_[k].setZero().topLeftCorner<kVectors, kVectors>() = gram;
  }
  batch_.setZero();
  reset_mixes();
}

}  // namespace pfsolve
