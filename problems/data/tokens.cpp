#include "problems/data/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "pfsolve/problems/data/data_error.hpp"

namespace pfsolve {
namespace {

enum class Parsed { number, not_finite, too_large, malformed };

/// For a number that is out of range: whether it is so by being tiny.
bool underflows(std::string_view token) {
  const std::size_t mark = std::min(token.find_first_of("eE"), token.size());
  const std::string_view digits = token.substr(0, mark);
  auto exponent = static_cast<double>(std::min(digits.find('.'), mark)) -
                  static_cast<double>(digits.find_first_of("123456789"));
  if (mark < token.size()) {
    double written = 0;
    for (const char c : token.substr(mark)) {
      if (is_digit(c)) written = 10 * written + (c - '0');
    }
    exponent += token[mark + 1] == '-' ? -written : written;
  }
  return exponent < 0;
}

Parsed parse(std::string_view token, double& value) {
  constexpr std::string_view kMinusSign = "\xE2\x88\x92";
  const bool typeset_minus = token.starts_with(kMinusSign);
  if (typeset_minus || token.starts_with('+')) {
    token.remove_prefix(typeset_minus ? kMinusSign.size() : 1);
    if (token.starts_with('-')) return Parsed::malformed;
  }
  const auto [end, error] = std::from_chars(token.data(), token.data() + token.size(), value);
  if (error == std::errc::invalid_argument || end != token.data() + token.size()) {
    return Parsed::malformed;
  }
  if (error == std::errc::result_out_of_range) {
    if (!underflows(token)) return Parsed::too_large;
    value = 0;
  }
  if (typeset_minus) value = -value;
  return std::isfinite(value) ? Parsed::number : Parsed::not_finite;
}

/// The length of the UTF-8 character that starts the text, or 0 if it is invalid or a control.
std::size_t printable_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x80) return byte(0) >= 0x20 && byte(0) != 0x7F ? 1 : 0;
  const std::size_t length = byte(0) < 0xE0 ? 2 : byte(0) < 0xF0 ? 3 : 4;
  if (byte(0) < 0xC2 || byte(0) > 0xF4 || length > text.size()) return 0;
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  return byte(0) == 0xC2 && byte(1) < 0xA0 ? 0 : length;
}

int blank_length(const char* at) {
  if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\v') return 1;
  // No-break, narrow no-break, ideographic and zero-width spaces; the byte-order mark that joining
  // files leaves inside; the DOS end-of-file mark.
  for (const std::string_view blank :
       {"\xC2\xA0", "\xE2\x80\xAF", "\xE3\x80\x80", "\xE2\x80\x8B", "\xEF\xBB\xBF", "\x1A"}) {
    std::size_t same = 0;
    while (same < blank.size() && at[same] == blank[same]) ++same;
    if (same == blank.size()) return static_cast<int>(same);
  }
  return 0;
}

}  // namespace

std::optional<double> parse_number(std::string_view token) {
  double value = 0;
  if (parse(token, value) != Parsed::number) return std::nullopt;
  return value;
}

std::string_view number_fault(std::string_view token) {
  if (token.empty()) return "the number is missing; is the file cut short?";
  double value = 0;
  const Parsed parsed = parse(token, value);
  if (parsed == Parsed::not_finite) return "NaN and infinity are not allowed";
  if (parsed == Parsed::too_large) return "the number is too large for a double";
  std::string dotted(token);
  std::replace(dotted.begin(), dotted.end(), ',', '.');
  if (parse_number(dotted)) return "this has a decimal comma; write a point";
  if (token.find(',') != std::string_view::npos) return "a number cannot hold a comma";
  return "this is not a number";
}

std::string quote(std::string_view token) {
  constexpr std::size_t kLongest = 60;
  std::string text = "'";
  while (!token.empty() && text.size() < kLongest) {
    const std::size_t length = printable_length(token);
    text += length > 0 ? std::string(token.substr(0, length))
                       : fmt::format("\\x{:02X}", static_cast<unsigned char>(token[0]));
    token.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text + (token.empty() ? "'" : "...'");
}

void refuse(std::string_view token, std::string_view cause) {
  throw DataError(fmt::format("{}: {}", quote(token), cause));
}

std::string_view next_token(const char*& at) {
  while (const int length = blank_length(at)) at += length;
  const char* const first = at;
  while (!ends_plain_token(*at) && (is_digit(*at) || blank_length(at) == 0)) ++at;
  return {first, static_cast<std::size_t>(at - first)};
}

}  // namespace pfsolve
