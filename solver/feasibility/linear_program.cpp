#include "solver/feasibility/linear_program.hpp"

#include <Clp_C_Interface.h>

#include <algorithm>

namespace pfsolve {
namespace {

/// Clp's infinity.
double finite(double bound) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  return std::clamp(bound, -kLargest, kLargest);
}

}  // namespace

LinearProgram::LinearProgram()
    : model_(Clp_newModel(),
             [](void* model) { Clp_deleteModel(static_cast<Clp_Simplex*>(model)); }) {
  Clp_setLogLevel(model_.get(), 0);
  Clp_setPrimalTolerance(model_.get(), kTolerance);
  Clp_setDualTolerance(model_.get(), kTolerance / 10);
}

Index LinearProgram::add_row(double lower, double upper) {
  row_lower_.push_back(finite(lower));
  row_upper_.push_back(finite(upper));
  return std::ssize(row_lower_) - 1;
}

Index LinearProgram::add_column(const LinearConstraint& column, double cost) {
  for (std::size_t k = 0; k < column.index.size(); ++k) {
    if (column.value[k] == 0) continue;
    rows_.push_back(static_cast<int>(column.index[k]));
    values_.push_back(column.value[k]);
  }
  starts_.push_back(static_cast<int>(rows_.size()));
  lower_.push_back(finite(column.lower));
  upper_.push_back(finite(column.upper));
  costs_.push_back(cost);
  return std::ssize(costs_) - 1;
}

void LinearProgram::hand_over() {
  auto* model = model_.get();
  const int known = Clp_numberColumns(model);
  const int added = static_cast<int>(starts_.size()) - 1;
  if (known == 0) {
    Clp_loadProblem(model, added, static_cast<int>(row_lower_.size()), starts_.data(), rows_.data(),
                    values_.data(), lower_.data(), upper_.data(), costs_.data(), row_lower_.data(),
                    row_upper_.data());
  } else if (added > 0) {
    Clp_addColumns(model, added, &lower_[known], &upper_[known], &costs_[known], starts_.data(),
                   rows_.data(), values_.data());
  }
  starts_.resize(1);
  rows_.clear();
  values_.clear();
  Clp_chgObjCoefficients(model, costs_.data());
  Clp_chgColumnUpper(model, upper_.data());
}

// Clp's general driver would install a handler for Ctrl-C, which its simplex methods do not.
LinearProgram::Outcome LinearProgram::minimise() {
  constexpr int kUnboundedStatus = 2;
  hand_over();
  auto* model = model_.get();
  Clp_primal(model, 0);
  // An entry that is only rounding spoils Clp's scaling, and it then ends early with a side note.
  if (Clp_secondaryStatus(model) != 0 && Clp_scalingFlag(model) != 0) {
    Clp_scaling(model, 0);
    Clp_primal(model, 0);
  }
  if (Clp_status(model) != 0 && Clp_status(model) != kUnboundedStatus) Clp_dual(model, 0);
  return Clp_status(model) == 0                  ? Outcome::optimal
         : Clp_status(model) == kUnboundedStatus ? Outcome::unbounded
                                                 : Outcome::failed;
}

void LinearProgram::settle() { Clp_dual(model_.get(), 0); }

double LinearProgram::objective() const { return Clp_objectiveValue(model_.get()); }

double LinearProgram::value(Index column) const { return Clp_getColSolution(model_.get())[column]; }

double LinearProgram::price(Index row) const { return -Clp_getRowPrice(model_.get())[row]; }

}  // namespace pfsolve
