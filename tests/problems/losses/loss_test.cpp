#include "tests/support/fixtures.hpp"

namespace {

double value_at(const LinearErm& risk, const Vector& point, Vector& gradient) {
  gradient.setZero(risk.point_size());
  return risk.add_gradients(point, Rows::range(0, risk.terms()), gradient);
}

}  // namespace

TEST_CASE("Losses match their formulas, at extreme scores too", "[losses]") {
  const double y = GENERATE(-1.0, 1.0);
  for (const double z : {-1e5, -720.0, -30.0, -1.0, 0.0, 1e-9, 0.7, 40.0, 1e5}) {
    const auto value = [&](const Loss& loss) {
      double slope = 0;
      return loss.evaluate({&y, 1}, &z, &slope);
    };
    const double logistic = std::max(-y * z, 0.0) + std::log1p(std::exp(-std::abs(z)));
    CHECK_THAT(value(LogisticLoss()), near(logistic, 1e-15 * logistic + 1e-300));
    CHECK(value(HingeLoss()) == std::max(0.0, 1 - y * z));
    CHECK(value(AbsoluteLoss()) == std::abs(z - y));
    CHECK(value(QuantileLoss(0.25)) == std::max(0.25 * (y - z), 0.75 * (z - y)));
    // Two classes with scores 0 and z are the logistic loss.
    const double rank = (y + 1) / 2;
    std::array<double, 2> slopes{};
    CHECK_THAT(MultinomialLoss().evaluate({&rank, 1, 2}, std::array{0.0, z}.data(), slopes.data()),
               near(logistic, 1e-15 * (1 + logistic)));
    CHECK(value(SquaredLoss()) == (z - y) * (z - y) / 2);
    CHECK(value(SquaredHingeLoss()) == std::pow(std::max(0.0, 1 - y * z), 2));
  }
}

TEST_CASE("Gradients match finite differences", "[losses]") {
  const double density = GENERATE(0.2, 1.0);
  for (const LossEntry& entry : loss_table()) {
    CAPTURE(entry.name, density);
    Random random(1);
    const auto loss = entry.make({});
    const LinearErm risk(dataset_for(entry, 301, 7, density, random), loss);
    // Exponentials of large scores would drown the difference in rounding.
    const Vector point = gaussian(risk.point_size(), random) / (entry.link == Link::log ? 4 : 1);
    Vector gradient;
    Vector ignored;
    value_at(risk, point, gradient);
    for (Index j = 0; j < point.size(); ++j) {
      const Vector step = 1e-6 * Vector::Unit(point.size(), j);
      const double rise =
          value_at(risk, point + step, ignored) - value_at(risk, point - step, ignored);
      CHECK_THAT(gradient[j], near(rise / 2e-6, 1e-5));
    }
  }
}

TEST_CASE("Conjugates meet the Fenchel-Young inequality, with equality at the slopes", "[losses]") {
  for (const LossEntry& entry : loss_table()) {
    CAPTURE(entry.name);
    Random random(2);
    const auto loss = entry.make({});
    const LinearErm risk(dataset_for(entry, 301, 7, 1, random), loss);
    const Rows rows = Rows::range(0, 203);
    const Index size = rows.size() * risk.outputs();
    const Vector scores = 3 * gaussian(size, random);
    Vector slopes = Vector::Zero(risk.terms() * risk.outputs());
    const double value = risk.losses(rows, scores.data(), slopes.data());
    const auto slack = [&] {
      return value + risk.conjugates(rows, slopes.data()) - slopes.head(size).dot(scores);
    };
    CHECK_THAT(slack(), near(0, 1e-10));
    risk.balance(slopes);
    CHECK(slopes.reshaped(risk.outputs(), risk.terms()).rowwise().sum().norm() < 1e-12);
    CHECK(slack() >= -1e-10);
  }
}

TEST_CASE("No constant beats the null intercept", "[losses]") {
  for (const LossEntry& entry : loss_table()) {
    CAPTURE(entry.name);
    Random random(3);
    const auto loss = entry.make({});
    const LinearErm risk(dataset_for(entry, 301, 7, 1, random), loss);
    Vector point = Vector::Zero(risk.point_size());
    Vector ignored;
    point.tail(risk.outputs()) = risk.null_intercept();
    const double best = value_at(risk, point, ignored);
    for (const double step : {-1e-4, 1e-4}) {
      CHECK(value_at(risk, point + step * Vector::Unit(point.size(), risk.dimension()), ignored) >=
            best - 1e-12);
    }
  }
}

// With the mean μ = e^z, half the deviance is
// y^(2−p)/((1−p)(2−p)) − y·μ^(1−p)/(1−p) + μ^(2−p)/(2−p).
TEST_CASE("Tweedie, Gamma and proportion losses match their formulas and conjugates", "[losses]") {
  const auto check = [](const Loss& loss, double y, double z, double value, double slope,
                        double curvature) {
    CAPTURE(y, z);
    double own_slope = 0;
    double own_curvature = 0;
    const double margin = 1e-12 * (1 + value + std::abs(slope * z));
    CHECK_THAT(loss.evaluate({&y, 1}, &z, &own_slope), near(value, margin));
    CHECK_THAT(own_slope, near(slope, margin));
    loss.curvature({&y, 1}, &z, &own_slope, &own_curvature);
    CHECK_THAT(own_curvature, near(curvature, margin));
    CHECK_THAT(loss.conjugate({&y, 1}, &slope), near(slope * z - value, margin));
  };
  for (const double z : {-3.0, 0.0, 0.4, 6.0}) {
    const double mean = std::exp(z);
    for (const double y : {0.0, 0.01, 1.0, 300.0}) {
      for (const double p : {1.1, 1.5, 1.9}) {
        const double up = std::pow(mean, 2 - p);
        const double down = y * std::pow(mean, 1 - p);
        check(TweedieLoss(p), y, z,
              std::pow(y, 2 - p) / (1 - p) / (2 - p) - down / (1 - p) + up / (2 - p), up - down,
              (2 - p) * up + (p - 1) * down);
      }
      if (y > 0)
        check(TweedieLoss(2), y, z, y / mean + z - std::log(y) - 1, 1 - y / mean, y / mean);
      const double share = mean / (1 + mean);
      if (y <= 1)
        check(ProportionLoss(), y, z, std::log1p(mean) - y * z, share - y, share * (1 - share));
    }
  }
}

TEST_CASE("They refuse labels and powers that are out of their range", "[losses]") {
  const auto labelled = [](double label) {
    return Dataset{stored(Table{{1}, {2}}), Vector{{0.5, label}}};
  };
  CHECK_THROWS_WITH(LinearErm(labelled(0), TweedieLoss(2)),
                    says("Gamma loss needs labels above 0"));
  CHECK_THROWS_WITH(LinearErm(labelled(-1), TweedieLoss()), says("labels from 0"));
  CHECK_THROWS_WITH(LinearErm(labelled(1.5), ProportionLoss()), says("from 0 to 1"));
  CHECK_THROWS_WITH(TweedieLoss(2.5), says("convex"));
}
