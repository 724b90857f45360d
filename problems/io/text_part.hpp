#pragma once

#include "problems/io/byte_source.hpp"

namespace pfsolve {

/// One of `parts` runs of whole lines, of about equal size, that make up the text. In a plain file
/// the others are not read; an archive must be unpacked from its start.
std::unique_ptr<ByteSource> open_text_part(const std::filesystem::path& path, int part, int parts);

}  // namespace pfsolve
