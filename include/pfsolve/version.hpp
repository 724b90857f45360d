#pragma once

#include <string_view>

namespace pfsolve {

/// The library's version, such as "0.1.0".
std::string_view version();

}  // namespace pfsolve
