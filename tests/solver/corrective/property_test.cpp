#include "tests/support/set_cases.hpp"

namespace {

/// The mean loss, from the formulas of the manual.
double plain_risk(std::string_view loss, const Dataset& data, const Vector& weights,
                  const Vector& intercept) {
  const Table x = unpacked(data.features);
  Table scores = x * weights.reshaped<Eigen::RowMajor>(x.cols(), Eigen::AutoSize);
  if (intercept.size() > 0) scores.rowwise() += intercept.transpose();
  double sum = 0;
  for (Index i = 0; i < x.rows(); ++i) {
    const double y = data.labels[i];
    const double z = scores(i, 0);
    const double margin = (2 * y - 1) * z;
    if (loss == "logistic") sum += std::max(-margin, 0.0) + std::log1p(std::exp(-std::abs(margin)));
    if (loss == "hinge") sum += std::max(0.0, 1 - margin);
    if (loss == "squared-hinge") sum += std::pow(std::max(0.0, 1 - margin), 2);
    if (loss == "squared") sum += (z - y) * (z - y) / 2;
    if (loss == "absolute") sum += std::abs(z - y);
    if (loss == "quantile") sum += std::abs(z - y) / 2;
    if (loss == "huber") sum += std::abs(z - y) < 1 ? (z - y) * (z - y) / 2 : std::abs(z - y) - 0.5;
    if (loss == "poisson") sum += std::exp(z) - y - (y > 0 ? y * (z - std::log(y)) : 0);
    if (loss == "multinomial")
      sum += std::log(scores.row(i).array().exp().sum()) - scores(i, static_cast<Index>(y));
  }
  return sum / static_cast<double>(x.rows());
}

}  // namespace

// A gap is false exactly if some feasible point lies below objective − gap. The rivals are every
// run's answer, each checked for feasibility and evaluated apart from the solver, and then random
// moves from the best of them.
TEST_CASE("No loss and set gives a false gap or an infeasible point", "[corrective]") {
  const bool intercept = GENERATE(false, true);
  Random random(intercept ? 1 : 2);
  for (const LossEntry& entry : loss_table()) {
    for (const SetCase& c : all_set_cases()) {
      CAPTURE(entry.name, c.name, intercept);
      const auto loss = entry.make({});
      const Index rows = random() % 4 == 0 ? 6 : 40;
      const Dataset data = dataset_for(entry, rows, loss->task() == Task::multiclass ? 3 : 9,
                                       uniform(random, 0.2, 1), random);
      const LinearErm risk(data, loss, {.intercept = intercept});
      double highest_bound = -1;
      Summary best;
      const auto run = [&](const Options& options) {
        Summary summary = solve(risk, *c.set, options);
        CHECK(c.violation(summary.point) <= 1e-12);
        CHECK_THAT(*summary.objective,
                   near(plain_risk(entry.name, data, summary.point, summary.free), 1e-12));
        highest_bound = std::max(highest_bound, *summary.objective - *summary.gap);
        if (!best.objective || summary.objective < best.objective) best = summary;
        return summary.status;
      };
      run({.solver = Solver::online, .max_epochs = 5});
      run({.solver = Solver::corrective, .max_epochs = 4});
      CHECK(run({.tolerance = 1e-6}) == Status::converged);
      run({.tolerance = 0, .max_epochs = 100});

      double least = *best.objective;
      for (const double share : {1e-2, 1e-4, 1e-6, 1e-8}) {
        const Vector point = (1 - share) * best.point + share * c.sample(random);
        least = std::min(least, plain_risk(entry.name, data, point,
                                           best.free + share * gaussian(best.free.size(), random)));
      }
      CHECK(highest_bound <= least + 1e-14);
    }
  }
}
