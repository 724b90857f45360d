#include <set>

#include "solver/passes/row_order.hpp"
#include "tests/support/fixtures.hpp"

TEST_CASE("The first epoch deals every row once, from few runs at a time", "[passes]") {
  const Index run_length = GENERATE(0, 10);
  RowOrder order(10007, 100, run_length, 1);
  Vector visits = Vector::Zero(10007);
  std::set<Index> early_runs;
  for (Index k = 0; k < 300; ++k) {
    const Rows batch = order.next();
    std::set<Index> distinct;
    for (Index i = 0; i < batch.size(); ++i) {
      distinct.insert(batch[i]);
      if (k < 100) visits[batch[i]] += 1;
      if (k < 12) early_runs.insert(batch[i] / 10);
    }
    CHECK(std::ssize(distinct) == batch.size());
  }
  CHECK(visits == Vector::Ones(10007));
  CHECK((early_runs.size() <= 129) == (run_length > 0));
}
