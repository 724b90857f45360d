#include "solver/corrective/column_fields.hpp"

#include <algorithm>
#include <bit>

#include "solver/support/simd.hpp"

namespace pfsolve {
namespace {

bool has_one_value(const DesignColumns::Column& column) {
  return column.values == nullptr ||
         (std::isnormal(column.values[0]) &&
          std::all_of(column.values, column.values + column.size,
                      [&](float value) { return value == column.values[0]; }));
}

}  // namespace

ColumnFields::ColumnFields(Columns columns, Index rows) {
  constexpr double kLeastCover = 0.5;     // of the rows; with less, the valley is steep enough
  std::vector<std::uint32_t> runs(rows);  // the last that had each row
  std::uint32_t run = 1;
  std::size_t first = 0;  // of the run's levels
  Index covered = 0;
  const auto end_run = [&] {
    const bool field = levels_.size() > first + 1 && count_ < std::numeric_limits<Marks>::digits &&
                       static_cast<double>(covered) >= kLeastCover * static_cast<double>(rows);
    count_ += field ? 1 : 0;
    levels_.resize(first = field ? levels_.size() : first);
    covered = 0;
    ++run;
  };
  for (Index j = 0; j < std::ssize(columns); ++j) {
    const DesignColumns::Column& column = columns[j];
    if (column.size == 0 || !has_one_value(column)) continue;
    const std::span own(column.rows, column.size);
    if (std::ranges::any_of(own, [&](std::uint32_t row) { return runs[row] == run; })) end_run();
    for (const std::uint32_t row : own) runs[row] = run;
    covered += column.size;
    levels_.push_back({j, count_, column.values != nullptr ? 1 / double{column.values[0]} : 1});
  }
  end_run();
  if (count_ > 0) marks_.resize(rows);
}

void ColumnFields::mark(Columns columns, std::span<const Level> levels) {
  std::ranges::fill(marks_, 0);
  for (const Level& level : levels) {
    const DesignColumns::Column& column = columns[level.feature];
    const Marks bit = Marks{1} << level.field;
    for (const std::uint32_t row : std::span(column.rows, column.size)) marks_[row] |= bit;
  }
}

FieldModel ColumnFields::measure(const RowStates& rows) const {
  constexpr Index kBlock = 128;  // rows, whose marks then stay in the nearest cache
  FieldModel model{Matrix::Zero(count_, count_), Vector::Zero(count_)};
  Matrix roots(kBlock, count_);
  for (Index first = 0; first < rows.count; first += kBlock) {
    roots.setZero();
    for (Index i = first; i < std::min(first + kBlock, rows.count); ++i) {
      const double root = std::sqrt(double{rows.states[2 * i + 1]});
      for (Marks marks = marks_[i]; marks != 0; marks &= marks - 1) {
        roots(i - first, std::countr_zero(marks)) = root;
        model.product[std::countr_zero(marks)] += rows.states[2 * i];
      }
    }
    for (Index f = 0; f < count_; ++f) {
      for (Index g = 0; g <= f; ++g)
        model.hessian(g, f) = model.hessian(f, g) += simd::dot(&roots(0, f), &roots(0, g), kBlock);
    }
  }
  return model;
}

double ColumnFields::change_of(Index row, const Vector& shifts) const {
  double change = 0;
  for (Marks marks = marks_[row]; marks != 0; marks &= marks - 1)
    change += shifts[std::countr_zero(marks)];
  return change;
}

}  // namespace pfsolve
