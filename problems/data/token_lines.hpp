#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string_view>

namespace pfsolve {

using Tokens = std::span<const std::string_view>;

/// Calls `visit` with the tokens of each line that has any. Blanks separate tokens, and # starts a
/// comment. A DataError from `visit` gets the file and the line put before its message.
void for_each_line(const std::filesystem::path& path, const std::function<void(Tokens)>& visit);

}  // namespace pfsolve
