#pragma once

#include <cstdint>

namespace pfsolve {

/// SplitMix64 (Steele, Lea and Flood, 2014): a generator that is cheap to seed, and a fair hash.
inline std::uint64_t next_mixed(std::uint64_t& state) {
  std::uint64_t z = state += 0x9E3779B97F4A7C15;
  z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
  z = (z ^ z >> 27) * 0x94D049BB133111EB;
  return z ^ z >> 31;
}

}  // namespace pfsolve
