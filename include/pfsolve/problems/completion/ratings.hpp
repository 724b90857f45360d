#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// Observed entries of a matrix of users by items. A pair may be observed more than once.
struct Ratings {
  /// The ids of the rows and of the columns, in order of first appearance.
  std::vector<std::string> users{};
  std::vector<std::string> items{};
  /// Each entry's places in those two lists.
  std::vector<std::uint32_t> user{};
  std::vector<std::uint32_t> item{};
  /// Each entry's rating. Empty for pairs that are only to be predicted.
  std::vector<double> values{};
  /// The file's header line, if it has one.
  std::vector<std::string> header{};

  Index size() const { return std::ssize(user); }
};

/// Reads lines of `user item rating [more columns]`, separated by tabs, spaces, commas, semicolons
/// or `::`, and encoded and compressed as for read_libsvm. Throws DataError with the file, line,
/// token and cause.
Ratings read_ratings(const std::filesystem::path& path);

/// The same, but the file may have no ratings. A header then shows only by its names: those of
/// `known_header`, or such as `user_id` and `item_id`.
Ratings read_pairs(const std::filesystem::path& path,
                   const std::vector<std::string>& known_header = {});

}  // namespace pfsolve
