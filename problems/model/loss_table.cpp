#include <array>

#include "pfsolve/problems/losses/logistic.hpp"
#include "pfsolve/problems/losses/squared.hpp"
#include "pfsolve/problems/losses/squared_hinge.hpp"
#include "pfsolve/problems/model/problem.hpp"
#include "solver/support/names.hpp"

namespace pfsolve {
namespace {

template <class LossType>
std::shared_ptr<const Loss> plain_loss(const LossSpec& /*spec*/) {
  return std::make_shared<LossType>();
}

}  // namespace

std::span<const LossEntry> loss_table() {
  static constexpr std::array kTable{
      LossEntry{"logistic", "two classes: ln(1 + exp(-yz))", plain_loss<LogisticLoss>},
      LossEntry{"squared-hinge", "two classes: max(0, 1 - yz)^2", plain_loss<SquaredHingeLoss>},
      LossEntry{"squared", "regression: (z - y)^2 / 2", plain_loss<SquaredLoss>},
  };
  return kTable;
}

std::shared_ptr<const Loss> make_loss(const LossSpec& spec) {
  return find_named(loss_table(), "loss", spec.name).make(spec);
}

}  // namespace pfsolve
