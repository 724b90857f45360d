#include "problems/completion/residual_matrix.hpp"

#include "solver/support/matrices/lanczos.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

ResidualMatrix::ResidualMatrix(const Observed& observed, Index columns, RowReduction& reduction)
    : observed_(observed), reduction_(reduction) {
  for (Index i = 0; i < observed.rows(); ++i) {
    const Rows partners = observed.partners(i);
    for (Index k = 0; k < partners.size(); ++k) {
      if (k == 0 || partners[k] != partners[k - 1])
        indices_.push_back(static_cast<std::uint32_t>(partners[k]));
    }
    offsets_.push_back(std::ssize(indices_));
  }
  entries_.resize(offsets_.back());
  matrix_ = RowMatrix({observed.rows(), columns, offsets_.data(),
                       static_cast<const std::uint32_t*>(indices_.data()),
                       static_cast<const double*>(entries_.data())});
}

void ResidualMatrix::update(const FactoredPoint& point) {
  const RowMatrix right = view_of(point.right);
  const double work = static_cast<double>(observed_.size() * (point.rank() + 1)) /
                      static_cast<double>(observed_.rows());
  Vector correlation(1);
  entries_.setZero();
  squared_errors_ = reduction_.sum(
      Rows::range(0, observed_.rows()), work, 1, correlation, [&](Rows rows, int, Vector& sum) {
        double squares = 0;
        Vector errors;
        Vector row;
        for (Index i = rows[0]; i < rows[0] + rows.size(); ++i) {
          const Rows partners = observed_.partners(i);
          const auto targets = observed_.targets.segment(observed_.offsets[i], partners.size());
          errors.setZero(partners.size());
          row = point.left.row(i).transpose().cwiseProduct(point.values);
          if (point.rank() > 0) right.multiply(partners, row.data(), 1, errors.data());
          errors -= targets;
          squares += errors.squaredNorm();
          sum[0] += errors.dot(targets);
          for (Index k = 0, e = offsets_[i] - 1; k < partners.size(); ++k) {
            e += k == 0 || partners[k] != partners[k - 1] ? 1 : 0;
            entries_[e] += errors[k];
          }
        }
        return squares;
      });
  correlation_ = correlation[0];
}

Factor ResidualMatrix::times(const Factor& right) const {
  return product_of(matrix_, right, reduction_.threads());
}

void ResidualMatrix::gram_product(const Vector& in, Vector& out) const {
  out.resize(in.size());
  const double work = static_cast<double>(matrix_.entries()) / static_cast<double>(matrix_.rows());
  reduction_.sum(Rows::range(0, matrix_.rows()), work, 1, out, [&](Rows rows, int, Vector& sum) {
    constexpr std::size_t kCachedRows = 64;  // each is read twice
    std::array<double, kCachedRows> middle{};
    for (Index first = 0; first < rows.size(); first += std::ssize(middle)) {
      const Rows block = rows.slice(first, std::min(std::ssize(middle), rows.size() - first));
      matrix_.multiply(block, in.data(), 1, middle.data());
      matrix_.add_rows(block, middle.data(), 1, sum.data());
    }
    return 0.0;
  });
}

double ResidualMatrix::norm_bound(Random& random,
                                  const std::function<bool(double, double)>& enough) const {
  constexpr Index kMostSteps = 4000;  // the bound is then within a part in a hundred thousand
  constexpr double kNormError = 1e-13;
  constexpr double kErrorPerColumn = 4e-16;  // of a Gram matrix and its Cholesky factor
  constexpr Index kSpareColumns = 8;
  // A review costs about a hundred sweeps of the recurrence, so reviews grow rarer.
  constexpr Index kFirstReview = 8;
  constexpr Index kLeastInterval = 4;
  constexpr Index kIntervalPart = 16;
  const double frobenius = norm(entries_) * (1 + kNormError);
  if (frobenius == 0) return 0;
  Lanczos lanczos([&](const Vector& in, Vector& out) { gram_product(in, out); },
                  gaussian_vector(matrix_.columns(), random), false);
  const auto upper = [&] {
    return std::min(std::sqrt(lanczos.upper_bound(kFailureProbability)), frobenius);
  };
  for (Index review = kFirstReview; lanczos.step() && lanczos.steps() < kMostSteps;) {
    if (lanczos.steps() < review) continue;
    if (enough(std::sqrt(lanczos.lower_bound()), upper())) break;
    review += kLeastInterval + review / kIntervalPart;
  }
  if (!bound_is_certain()) return upper();
  const double rounding = kErrorPerColumn * static_cast<double>(matrix_.columns() + kSpareColumns);
  const double bound = upper() * (1 + rounding);
  return exceeds_eigenvalues(bound * bound, gram_of(matrix_, reduction_), reduction_.threads())
             ? bound * (1 + rounding)
             : frobenius;
}

}  // namespace pfsolve
