#include "problems/data/token_lines.hpp"

#include <fmt/core.h>

#include <vector>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/data/line_blocks.hpp"
#include "problems/data/tokens.hpp"

namespace pfsolve {

void for_each_line(const std::filesystem::path& path, const std::function<void(Tokens)>& visit) {
  LineBlocks blocks(path);
  std::string text;
  std::vector<std::string_view> tokens;
  std::int64_t line = 0;
  while (blocks.next(text)) {
    for (const char* at = text.data(); at < text.data() + text.size(); at = next_line(at)) {
      ++line;
      tokens.clear();
      for (auto token = next_token(at); !token.empty(); token = next_token(at))
        tokens.push_back(token);
      try {
        if (!tokens.empty()) visit(tokens);
      } catch (const DataError& error) {
        throw DataError(fmt::format("{}:{}: {}", display_name(path), line, error.what()));
      }
    }
  }
}

}  // namespace pfsolve
