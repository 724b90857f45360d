#include <fmt/format.h>

#include "tests/support/fixtures.hpp"

namespace {

Dataset read_text(std::string_view text, const ReadOptions& options = {}) {
  return read_libsvm(ScratchFile(text).path(), options);
}

}  // namespace

TEST_CASE("What is written is read back exactly, across blocks and threads", "[readers]") {
  const double density = GENERATE(0.1, 0.9);
  const std::string line_end = GENERATE("\n", "\r\n", "\r");
  Random random(1);
  Table table = random_table(4000, 40, density, random);
  table.topRows(2000) = (table.topRows(2000) * 1000).array().round() / 1000;
  table.row(3000) *= 1e-310;
  table.row(3001) *= 1e300;
  const Vector labels = gaussian(table.rows(), random);
  std::string text;
  for (Index i = 0; i < table.rows(); ++i) {
    text += fmt::format("{}", labels[i]);
    for (Index j = 0; j < table.cols(); ++j) {
      if (table(i, j) != 0) text += fmt::format(" {}:{}", j + 1, table(i, j));
    }
    text += line_end;
  }
  for (const int threads : {1, 2}) {
    const Dataset data = read_text(text, {.threads = threads});
    CHECK(data.labels == labels);
    CHECK(unpacked(data.features) == table);
    CHECK_THROWS_WITH(
        read_text(fmt::format("{0}1 1:x{1}{0}1 2:y", text, line_end), {.threads = threads}),
        says(":4001: '1:x'"));
  }
}

TEST_CASE("Ordinary variants read as the clean file does", "[readers]") {
  using namespace std::string_literals;
  const std::string text = GENERATE(
      "1 1:1\n-2 2:0.5 3:4"s, "\xEF\xBB\xBF+1\t1:1.  \r\n\r\n  -2  3:4e0 2:.5\r\n"s,
      "# caf\xE9\n1 qid:90000000000 1:+1 # 9:9\n-2.000000000000000000000000 2:5E-1 3:4#\n"s,
      "1 1:1 2:1e-999\n\xE2\x88\x92"
      "2\xC2\xA0"
      "2:0.5 003:4\n\x1A"s,
      "1 0:1\n-2 1:0.5 2:4\n"s);
  CAPTURE(text);
  const Dataset data = read_text(text);
  CHECK(data.labels == Vector{{1.0, -2.0}});
  CHECK(unpacked(data.features) == Table{{1, 0, 0}, {0, 0.5, 4}});
}

TEST_CASE("A line may be longer than a block, or hold a label alone", "[readers]") {
  std::string text = "5\n1";
  for (int j = 1; j <= 100000; ++j) text += fmt::format(" {}:2", j);
  const Dataset data = read_text(text);
  CHECK(unpacked(data.features).rowwise().sum() == Vector{{0.0, 200000.0}});
}

TEST_CASE("Malformed input gets its line, token and cause", "[readers]") {
  using Case = std::pair<std::string, std::string>;
  const auto [text, message] = GENERATE(
      Case{"1 1:1\n2 2:1 2:4\n", ":2: '2:4': this index is repeated"},
      Case{"1 1:1\n\n2 2:nan\n", ":3: '2:nan': NaN"}, Case{"inf 1:1\n", ":1: 'inf': NaN"},
      Case{"1 1:1e999\n", "'1:1e999': the number is too large"},
      Case{"1 1:0,5\n", "'1:0,5': this has a decimal comma"}, Case{"1,0.5,2\n", "CSV"},
      Case{"1 0.5 2\n", "'0.5': expected index:value"},
      Case{"1 1:1\n2 2:", ":2: '2:': the number is missing"},
      Case{"label features\n1 1:1\n", "title line"}, Case{"1:1 2:1\n", "no label"},
      Case{"1 -1:1\n", "not a whole number"}, Case{"1 1:1x\n", "not a number"},
      Case{"1 1:+-1\n", "not a number"}, Case{"1 2147483648:1\n", "past the limit"},
      Case{"1 18446744073709551617:1\n", "past the limit"}, Case{"\x1B[1m 1:1\n", "'\\x1B[1m'"},
      Case{"# nothing\n", "no rows"}, Case{"", "no rows"});
  CHECK_THROWS_WITH(read_text(text), says(message));
}

TEST_CASE("The index base can be given", "[readers]") {
  CHECK(unpacked(read_text("1 1:7\n", {.index_base = 0}).features) == Table{{0, 7}});
  CHECK_THROWS_WITH(read_text("1 0:7\n", {.index_base = 1}), says("'0:7': index 0"));
}
