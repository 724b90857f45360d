#pragma once

namespace pfsolve {

/// The bytes that this process may hold: the least of the machine's memory, its control group's
/// limit and its limit on data.
double memory_limit();

}  // namespace pfsolve
