#include "solver/passes/awake_rows.hpp"

#include <set>

#include "tests/support/fixtures.hpp"

TEST_CASE("A pass deals each awake row once, and a disk's rows come from few runs", "[passes]") {
  constexpr Index kRows = 20011;
  const Index run_length = GENERATE(0, 7, 100);
  const Index hands = GENERATE(1, 2);
  Vector weights = Vector::Ones(kRows);
  weights(Eigen::seq(0, kRows - 1, 5)).setZero();
  AwakeRows rows(kRows, weights.data(), run_length, 1);
  Vector awake = weights;
  for (const Index sleepers : {3, 2, 1, 7}) {
    Vector dealt = Vector::Zero(kRows);
    Index ascents = 0;
    rows.begin_pass(hands);
    for (Index hand = 0; hand < hands; ++hand) {
      for (Index left = rows.share(hand); left > 0;) {
        const Rows block = rows.next(hand, left);  // a whole window
        REQUIRE(block.size() > 0);
        left -= block.size();
        std::set<Index> runs;
        Vector slacks(block.size());
        for (Index k = 0; k < block.size(); ++k) {
          dealt[block[k]] += 1;
          ascents += k > 0 && block[k] > block[k - 1] ? 1 : 0;
          if (run_length > 0) runs.insert(block[k] / run_length);
          slacks[k] = block[k] % sleepers == 0 ? 2 : 1;
        }
        rows.put_to_sleep(block, slacks.data(), 1);
        CHECK(std::ssize(runs) <= 128 / hands);
      }
    }
    CHECK(dealt == awake);
    CHECK_THAT(static_cast<double>(ascents), near(awake.sum() / 2, awake.sum() / 20));
    awake(Eigen::seq(0, kRows - 1, sleepers)).setZero();
    CHECK(static_cast<double>(rows.count()) == awake.sum());
  }
  rows.wake_all();
  CHECK(static_cast<double>(rows.count()) == weights.sum());
}
