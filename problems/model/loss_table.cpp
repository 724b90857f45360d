#include <array>

#include "pfsolve/problems/losses/logistic.hpp"
#include "pfsolve/problems/losses/multinomial.hpp"
#include "pfsolve/problems/losses/piecewise_linear.hpp"
#include "pfsolve/problems/losses/squared.hpp"
#include "pfsolve/problems/losses/squared_hinge.hpp"
#include "pfsolve/problems/model/problem.hpp"
#include "problems/model/spec_fields.hpp"
#include "solver/support/names.hpp"

namespace pfsolve {
namespace {

template <class LossType>
std::shared_ptr<const Loss> plain_loss(const LossSpec& /*spec*/) {
  return std::make_shared<LossType>();
}

std::shared_ptr<const Loss> quantile_loss(const LossSpec& spec) {
  return std::make_shared<QuantileLoss>(spec.quantile.value_or(0.5));
}

}  // namespace

std::span<const LossEntry> loss_table() {
  static constexpr std::array<LossEntry, 7> kTable{{
      {"logistic", "two classes: ln(1 + exp(-yz))", "", plain_loss<LogisticLoss>},
      {"hinge", "two classes: max(0, 1 - yz)", "", plain_loss<HingeLoss>},
      {"squared-hinge", "two classes: max(0, 1 - yz)^2", "", plain_loss<SquaredHingeLoss>},
      {"multinomial", "several classes: softmax cross-entropy", "", plain_loss<MultinomialLoss>},
      {"squared", "regression: (z - y)^2 / 2", "", plain_loss<SquaredLoss>},
      {"absolute", "regression: |z - y|", "", plain_loss<AbsoluteLoss>},
      {"quantile", "regression: max(t (y - z), (1 - t) (z - y))", "quantile", quantile_loss},
  }};
  return kTable;
}

std::shared_ptr<const Loss> make_loss(const LossSpec& spec) {
  const LossEntry& entry = find_named(loss_table(), "loss", spec.name);
  check_fields("loss", spec, entry.parameters);
  return entry.make(spec);
}

}  // namespace pfsolve
