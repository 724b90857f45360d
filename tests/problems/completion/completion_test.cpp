#include "tests/support/fixtures.hpp"

TEST_CASE("A full matrix is completed by shrinking its singular values", "[completion]") {
  // 5·uuᵀ + 2·vvᵀ for u = (1, 1)/√2 and v = (1, −1)/√2. The radius 5 takes 1 off each value.
  const Ratings ratings{{"a", "b"}, {"x", "y"}, {0, 0, 1, 1}, {0, 1, 0, 1}, {3.5, 1.5, 1.5, 3.5}};
  const CompletionFit fit = complete(ratings, {.radius = 5, .biases = false}, {.tolerance = 1e-10});
  CHECK(fit.summary.status == Status::converged);
  CHECK_THAT(fit.penalty, near(0.25, 1e-6));
  CHECK(static_cast<double>(fit.summary.stages.at(0).counts.steps) == fit.summary.epochs);
  const ScratchFile file("");
  save_model(fit.model, file.path());
  const auto opened = std::get<CompletionModel>(load_any_model(file.path()));
  CHECK(predict(opened, ratings) == predict(fit.model, ratings));
  CHECK((predict(opened, ratings) - Vector{{2.5, 1.5, 1.5, 2.5}}).norm() < 1e-5);
}

TEST_CASE("Ratings without any pattern leave a radius to choose all the same", "[completion]") {
  Random random(2);
  std::string text;
  const double spread = GENERATE(0.0, 1.0);
  for (int e = 0; e < 300; ++e) {
    text += std::to_string(random() % 40) + "," + std::to_string(random() % 25) + "," +
            std::to_string(3 + spread * uniform(random)) + "\n";
  }
  const CompletionFit fit = complete(read_ratings(ScratchFile(text).path()));
  CHECK(fit.summary.status == Status::converged);
  CHECK(*fit.held_out_rmse <= 0.4 * spread);
}
