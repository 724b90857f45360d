#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string_view>

namespace pfsolve {

using Tokens = std::span<const std::string_view>;

/// Calls `visit` with each line, whose end follows it in memory. A DataError from `visit` gets the
/// file and the line put before its message.
void for_each_text_line(const std::filesystem::path& path,
                        const std::function<void(std::string_view)>& visit);

/// The same with the tokens of each line that has any. Blanks separate tokens, and # starts a
/// comment.
void for_each_line(const std::filesystem::path& path, const std::function<void(Tokens)>& visit);

}  // namespace pfsolve
