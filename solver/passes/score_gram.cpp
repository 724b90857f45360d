#include "solver/passes/score_gram.hpp"

#include <algorithm>

#include "solver/passes/output_gram.hpp"
#include "solver/support/simd.hpp"

namespace pfsolve {

void ScoreGram::add_coupling(Rows rows, const double* factors, double* coupling,
                             double* corner) const {
  const Index width = free_columns();
  const Design* free = objective_.free_design();
  if (width == 0) return;
  if (free == nullptr) {
    design_->add_rows(rows, factors, 1, coupling);
    *corner += simd::sum(factors, rows.size());
    return;
  }
  const Matrix identity = Matrix::Identity(width, width);
  for (Index first = 0; first < rows.size(); first += ScoreObjective::kBlockRows) {
    const Rows block = rows.slice(first, std::min(ScoreObjective::kBlockRows, rows.size() - first));
    Matrix scaled(width, block.size());
    free->multiply(block, identity.data(), width, scaled.data());
    for (Index i = 0; i < block.size(); ++i) scaled.col(i) *= factors[first + i];
    design_->add_rows(block, scaled.data(), width, coupling);
    free->add_rows(block, scaled.data(), width, corner);
  }
}

void ScoreGram::add_block(const RowSample& sample, Index k, Index l, bool rough, Matrix& matrix) {
  const Index outputs = objective_.outputs();
  const Index columns = design_->columns();
  const Index stride = design_->gram_stride();
  const Index count = std::ssize(sample.rows);
  const Index width = free_columns();
  const Index coupling_at = stride * stride;
  const Index corner_at = coupling_at + columns * width;
  sums_.resize(corner_at + width * width);
  // Each piece of the rows clears and adds a matrix of its own, so there should be few.
  constexpr double kLongerPieces = 8;
  const double work = work_ / kLongerPieces;
  passes_.sweep_list(*design_, count, work, sums_, [&](Rows part, Vector& sum) {
    const Rows rows = Rows::list(sample.rows.data() + part[0], part.size());
    const double* factors = factors_.data() + part[0];
    rough ? design_->add_rough_gram(rows, factors, sum.data())
          : design_->add_gram(rows, factors, sum.data());
    add_coupling(rows, factors, sum.data() + coupling_at, sum.data() + corner_at);
    return 0.0;
  });
  const double sign = k == l ? 1 : -1;
  const auto spread = [&](Index at, Index rows, Matrix& to) {
    for (Index a = 0; a < rows; ++a) {
      for (Index f = 0; f < width; ++f) {
        to(a * outputs + k, f * outputs + l) = to(a * outputs + l, f * outputs + k) =
            sign * sums_[at + a * width + f];
      }
    }
  };
  spread(coupling_at, columns, coupling_);
  spread(corner_at, width, corner_);
  place_gram(sums_.data(), *design_, outputs, k, l, matrix);
}

void ScoreGram::form(const RowSample& sample, const RowCurvatures& curvatures, bool rough,
                     Matrix& matrix) {
  const Index outputs = objective_.outputs();
  const Index size = design_->columns() * outputs;
  const Index free = objective_.free_dimension();
  const bool classes = objective_.has_classes();
  matrix.resize(size, size);
  if (outputs > 1 && !classes) matrix.setZero();
  coupling_.setZero(size, free);
  corner_.setZero(free, free);
  factors_.resize(std::ssize(sample.rows));
  for (Index k = 0; k < outputs; ++k) {
    for (Index l = k; l < (classes ? outputs : k + 1); ++l) {
      for (Index s = 0; s < factors_.size(); ++s)
        factors_[s] = sample.weights[s] * curvatures.entry(sample.rows[s], k, l);
      add_block(sample, k, l, rough, matrix);
    }
  }
}

}  // namespace pfsolve
