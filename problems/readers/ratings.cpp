#include "pfsolve/problems/completion/ratings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/io/descriptor.hpp"
#include "problems/io/fields.hpp"
#include "problems/io/token_lines.hpp"
#include "problems/io/tokens.hpp"

namespace pfsolve {
namespace {

/// Numbers the ids in order of first appearance.
class IdTable {
 public:
  std::uint32_t place_of(const std::string& id, std::vector<std::string>& ids) {
    if (id.empty()) refuse(id, "an id is empty; is this a title or a total, or is a column empty?");
    if (id.find('\0') != std::string::npos) refuse(id, "this is binary data, not text");
    if (ids.size() == 2147483647) refuse(id, "there are more than 2147483647 ids");
    const bool ascii = std::all_of(id.begin(), id.end(), [](char c) { return (c & 0x80) == 0; });
    const auto [entry, added] = places_.try_emplace(ascii ? id : as_utf8(id), ids.size());
    if (added) ids.push_back(entry->first);
    return entry->second;
  }

 private:
  std::unordered_map<std::string, std::uint32_t> places_;
};

/// Whether the field is one of the words, perhaps with "id" after it, in any style.
bool names_column(std::string_view field, std::initializer_list<std::string_view> words) {
  std::string letters;
  for (const char c : field) {
    if (c != '_' && c != ' ' && c != '-') letters += static_cast<char>(c | 0x20);
  }
  if (letters.ends_with("id")) letters.resize(letters.size() - 2);
  return std::find(words.begin(), words.end(), letters) != words.end();
}

class RatingsParser {
 public:
  RatingsParser(bool needs_values, const std::vector<std::string>& known_header)
      : has_values_(needs_values), known_header_(known_header) {}

  void read(std::string_view line) {
    if (line.starts_with('#')) return check_comment(line);
    if (line.starts_with("%%MatrixMarket"))
      refuse(line, "remove this header, its comments and the line of sizes");
    const bool first = columns_ == 0;
    if (first) separator_ = separator_of(line);
    split_fields(line, separator_, fields_);
    if (std::all_of(fields_.begin(), fields_.end(),
                    [](const auto& field) { return field.empty(); }))
      return;
    if (first) {
      columns_ = fields_.size();
      has_values_ |= columns_ > 2;
    }
    check_columns(line);
    if (first && (place_by_names(line) || is_header())) {
      for (const std::string& field : fields_) ratings.header.push_back(as_utf8(field));
      return;
    }
    ratings.user.push_back(users_.place_of(fields_[place_[0]], ratings.users));
    ratings.item.push_back(items_.place_of(fields_[place_[1]], ratings.items));
    if (!has_values_) return;
    const std::string& rating = fields_[place_[2]];
    const auto value = parse_number(rating);
    if (!value) refuse(rating, number_fault(rating));
    ratings.values.push_back(*value);
  }

  Ratings ratings;

 private:
  /// An id may begin with # too, and its rating must not vanish.
  void check_comment(std::string_view line) {
    if (line.size() == 1 || line[1] == ' ' || line[1] == '\t' || line.find('"') != line.npos)
      return;
    split_fields(line, columns_ == 0 ? separator_of(line) : separator_, fields_);
    if (has_values_ ? fields_.size() > place_[2] && parse_number(fields_[place_[2]])
                    : fields_.size() == columns_) {
      refuse(line,
             "this could be a comment or an entry; put a space after the #, or the id in double "
             "quotes");
    }
  }

  /// Takes the columns' places from a header that names them all.
  bool place_by_names(std::string_view line) {
    const auto find = [&](std::initializer_list<std::string_view> words) -> std::size_t {
      return std::find_if(fields_.begin(), fields_.end(),
                          [&](const std::string& field) { return names_column(field, words); }) -
             fields_.begin();
    };
    const std::array found{find({"user", "customer", "row"}),
                           find({"item", "movie", "product", "book", "column"}), find({"rating"})};
    const bool ids_named = found[0] < columns_ && found[1] < columns_;
    if (ids_named && (found[2] < columns_ || columns_ == 2)) {
      place_ = found;
      return true;
    }
    if (found[2] > 2 && found[2] < columns_ && is_header()) {
      refuse(line,
             "the rating must be the third column, or the header must name 'user', 'item' and "
             "'rating'");
    }
    return false;
  }

  void check_columns(std::string_view line) const {
    if (fields_.size() <= std::max({place_[0], place_[1], has_values_ ? place_[2] : 0})) {
      refuse(line,
             fmt::format("expected {}; is this a title line, or is the file cut short?",
                         has_values_ ? "a user, an item and a rating" : "a user and an item"));
    }
    if (separator_ == "," && fields_.size() != columns_) {
      refuse(line, fmt::format("this line has {} columns and the first has {}; is there a decimal "
                               "comma, or is the file cut short?",
                               fields_.size(), columns_));
    }
  }

  bool is_header() const {
    if (!has_values_) {
      return known_header_.size() > 1 && fields_[0] == known_header_[0] &&
             fields_[1] == known_header_[1];
    }
    // A damaged first rating must not pass for a header.
    const auto is_word = [](const std::string& field) {
      return !field.empty() && !parse_number(field) && number_fault(field) == number_fault("?");
    };
    return is_word(fields_[0]) && is_word(fields_[1]) && is_word(fields_[2]) &&
           !is_digit(fields_[2][0]);
  }

  bool has_values_;
  const std::vector<std::string>& known_header_;
  std::string_view separator_;
  std::size_t columns_ = 0;
  std::array<std::size_t, 3> place_{0, 1, 2};  // of the user, the item and the rating
  std::vector<std::string> fields_;
  IdTable users_;
  IdTable items_;
};

Ratings read_entries(const std::filesystem::path& path, RatingsParser parser) {
  for_each_text_line(path, [&](std::string_view line) {
    line = trimmed(line);
    if (!line.empty()) parser.read(line);
  });
  if (parser.ratings.size() == 0)
    throw DataError(display_name(path) + ": the file is empty: it has no entries");
  return std::move(parser.ratings);
}

}  // namespace

Ratings read_ratings(const std::filesystem::path& path) { return read_entries(path, {true, {}}); }

Ratings read_pairs(const std::filesystem::path& path,
                   const std::vector<std::string>& known_header) {
  return read_entries(path, {false, known_header});
}

}  // namespace pfsolve
