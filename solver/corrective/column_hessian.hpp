#pragma once

#include <memory>
#include <vector>

#include "solver/corrective/column_fields.hpp"
#include "solver/corrective/score_iterate.hpp"
#include "solver/passes/row_sample.hpp"
#include "solver/quadratic/coordinates/coordinate_model.hpp"

namespace pfsolve {

/// The Hessian of a loss of scores in some sparse columns, one column at a time and in single
/// precision, less what the free coordinates absorb.
///
/// Where it can, it keeps only some of the rows: a sample of tall data, or else those that curve,
/// which are few near separation. What a column then lacks of its curvature goes on the diagonal.
class ColumnHessian final : public CoordinateModel {
 public:
  ColumnHessian(ScoreIterate& iterate, std::unique_ptr<DesignColumns> copies);

  /// Starts from Δ = 0 at the iterate, where the gradient is of about this size. The rows that it
  /// leaves out fall with `roughness`, from 1 to 0. Returns false if single precision cannot hold
  /// the Hessian.
  bool begin(std::span<const Index> features, double gradient_size, double roughness);

  Index outputs() const override { return outputs_; }
  const Vector& diagonal() const override { return diagonal_; }
  double work(Index feature) const override;
  bool lags() const override { return iterate_.objective().has_free() && !centred_; }
  void expect(Index feature) const override;
  void pull(Index feature, const double* step, double* out) override;
  void push(Index feature, const double* change) override;
  void carry_on(double momentum) override;
  std::span<const Level> levels() override;
  FieldModel restrict_to(std::span<const Level> levels, const Vector& step) override;
  void shift(std::span<const Level> levels, const Vector& shifts) override;
  void find_image(const Vector& step, Vector& image) override;
  bool find_gradient(Vector& gradient) override;

 private:
  using Column = DesignColumns::Column;

  RowStates rows() { return {states_.data(), inverses_.data(), width_, count_}; }
  float* state(Index row) { return &states_[2 * width_ * row]; }
  void build();
  void add_leverages();
  /// Leaves the sample empty for all rows. Returns whether it was drawn at random.
  bool choose_rows();
  /// For the sample's rows, or for all.
  void take_curvatures();
  /// Longer columns get 0.
  Vector measure_columns(Index longest = std::numeric_limits<Index>::max());
  void shorten_columns();
  /// `unseen` is the curvature that the kept rows lack.
  void centre_columns(double unseen);
  void follow_with_free();
  /// Counts the entries that have been read as passes.
  void book_work();

  ScoreIterate& iterate_;
  std::unique_ptr<DesignColumns> copies_;
  Index outputs_;
  Index width_;
  bool centred_;  // a lone intercept of one output, which every step moves
  ColumnKernels kernels_{};
  double model_entries_;  // that take as long as a new gradient and model

  // What it was last built for.
  std::vector<Index> features_;
  double roughness_ = 0;
  double drift_ = 0;

  // Each row's Σ x²/‖column‖² over the columns so far. Times its curvature, that is about how much
  // the Hessian would miss the row.
  Vector leverages_;
  std::vector<bool> counted_;  // by feature

  RowSample sample_;
  std::vector<Column> whole_columns_;
  std::vector<Column> columns_;  // in the kept rows, by their places among those
  std::vector<std::uint8_t> is_kept_;
  std::vector<std::uint32_t> places_;
  std::vector<std::uint32_t> kept_rows_;
  std::vector<float> kept_values_;
  std::optional<ColumnFields> fields_;  // of `columns_`, once they are asked for
  Index fieldless_ = 0;                 // the features that were last searched in vain
  Vector diagonal_;
  Vector ridge_;  // the diagonal's part that is not from the kept rows

  // In these units the largest curvature is 1, and the gradient about 1.
  double curvature_unit_ = 1;
  double gradient_unit_ = 1;
  Index count_ = 0;  // of the kept rows
  std::vector<float> states_;
  std::vector<float> inverses_;
  std::vector<float> last_products_;
  std::vector<float> room_;  // for one feature

  // Each column's mean and the step's mean change of the scores, under the curvatures.
  Vector means_;
  double total_curvature_ = 0;
  double shift_ = 0;
  double last_shift_ = 0;

  std::int64_t entries_read_ = 0;
};

}  // namespace pfsolve
