#pragma once

#include <cstddef>
#include <memory>

namespace pfsolve {

/// Zeroed memory that costs nothing until it is written, and goes back to the system when freed.
/// That keeps the peak near one copy while chunks are moved into a matrix.
std::shared_ptr<void> allocate_pages(std::size_t bytes);

}  // namespace pfsolve
