#include <fmt/format.h>

#include <locale>

#include "problems/io/text_part.hpp"
#include "tests/support/fixtures.hpp"

namespace {

/// Any finite double, often a plain one.
double any_number(Random& random, int kind) {
  if (kind == 0) return 1;
  if (kind == 1) return static_cast<float>(uniform(random, -9, 9));
  const auto bits = std::bit_cast<double>(random());
  return std::isfinite(bits) && random() % 2 == 0 ? bits : uniform(random, -9, 9);
}

std::string any_of(Random& random, std::initializer_list<const char*> choices) {
  return choices.begin()[random() % choices.size()];
}

struct DecimalComma : std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
};

}  // namespace

TEST_CASE("Rows come back from text and from a converted file with every bit", "[readers]") {
  Random random(GENERATE(range(0, 60)));
  const Index rows = 1 + static_cast<Index>(random() % 30);
  const Index columns = random() % 8 == 0 ? 70000 : 1 + static_cast<Index>(random() % 9);
  const int base = static_cast<int>(random() % 2);
  const int kind = static_cast<int>(random() % 3);
  const double chance = uniform(random, 0, 9) / static_cast<double>(columns);
  Table table = Table::Zero(rows, columns);
  Vector labels(rows);
  std::string text;
  for (Index i = 0; i < rows; ++i) {
    text += fmt::format("{}", labels[i] = any_number(random, 2));
    for (Index j = 0; j < columns; ++j) {
      if (uniform(random) > chance && (i > 0 || j + 1 < columns)) continue;
      text += fmt::format("{}{}:{}", any_of(random, {" ", "\t", "  "}), j + base,
                          table(i, j) = any_number(random, kind));
    }
    text += any_of(random, {"\n", "\r\n", "\r", " # 1:1\n\n"});
  }
  const ScratchFile file(text);
  const ScratchFile converted("");
  const std::locale before = std::locale::global(std::locale(std::locale(), new DecimalComma));
  convert_libsvm(file.path(), converted.path(), {.index_base = base});
  for (const auto& path : {file.path(), converted.path()}) {
    const Dataset data = read_dataset(path, {.index_base = base});
    CHECK(data.labels == labels);
    CHECK(unpacked(data.features) == table);
  }
  std::locale::global(before);

  const int parts = 2 + static_cast<int>(random() % 40);
  std::string joined;
  for (int part = 0; part < parts; ++part) {
    const auto source = open_text_part(file.path(), part, parts);
    const std::string_view own = source->peek(text.size());
    CHECK((own.empty() || joined.empty() || joined.back() == '\n' ||
           (joined.back() == '\r' && own[0] != '\n')));
    joined += own;
  }
  CHECK(joined == text);
}

TEST_CASE("No flipped bit or cut in a converted file goes unnoticed", "[readers]") {
  const ScratchFile converted("");
  convert_libsvm(ScratchFile("1,2,3 1:0.5 9:2\n4 3:1\n").path(), converted.path());
  std::ifstream stream(converted.path(), std::ios::binary);
  const std::string whole(std::istreambuf_iterator<char>(stream), {});
  for (std::size_t at = 0; at < whole.size(); ++at) {
    CAPTURE(at);
    std::string flipped = whole;
    flipped[at] = static_cast<char>(flipped[at] ^ 1 << at % 8);
    CHECK_THROWS_AS(read_dataset(ScratchFile(flipped).path()), DataError);
    CHECK_THROWS_AS(read_dataset(ScratchFile(whole.substr(0, at)).path()), DataError);
  }
}

TEST_CASE("Weights, ratings and models come back with every bit", "[readers]") {
  Random random(GENERATE(range(0, 20)));
  LinearModel model{.problem = {.loss = {"huber", {}, 0.3}, .free = {2}},
                    .features = Index{1} << 31,
                    .index_base = 0,
                    .coef = {{}},
                    .intercept = {any_number(random, 2)}};
  std::string weights;
  std::string ratings;
  std::vector<std::string> users;
  const std::string separator = any_of(random, {" ", "\t", ",", "::", ";"});
  Coefficients& coef = model.coef[0];
  for (Index e = 0; e < 20; ++e) {
    coef.index.push_back(e << 26);
    coef.value.push_back(std::abs(any_number(random, 2)));
    users.push_back(any_of(random, {"a b", "c,d", "é::", "1"}) + std::to_string(e));
    weights += fmt::format("{}\n", coef.value.back());
    ratings += fmt::format("\"{1}\"{0}item{0}{2}\n", separator, users.back(), coef.value.back());
  }
  CHECK(read_weights(ScratchFile(weights).path(), 20) == Eigen::Map<Vector>(coef.value.data(), 20));
  const Ratings read = read_ratings(ScratchFile(ratings).path());
  CHECK(read.users == users);
  CHECK(read.values == coef.value);
  const ScratchFile file("");
  save_model(model, file.path());
  const LinearModel opened = load_model(file.path());
  CHECK(opened.coef == model.coef);
  CHECK(opened.intercept == model.intercept);
  CHECK(opened.problem.free == model.problem.free);
  CHECK(opened.problem.loss.delta == 0.3);
}
