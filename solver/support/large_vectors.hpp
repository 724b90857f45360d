#pragma once

#include "pfsolve/solver/types.hpp"

/// The memory of vectors that are as long as the rows or the weights.
namespace pfsolve {

/// Whether so many numbers fill a huge page. Smaller vectors are kept for their next use.
inline bool is_large(Index size) { return size >= Index{1} << 18; }

/// Resizes a vector, and asks for huge pages if it is new and large. Those take fewer faults to
/// fill, and far fewer misses of the TLB when entries are read at random.
Vector& resize_large(Vector& vector, Index size);

/// Sets a vector to another, or to zeros. Threads share out the first touch of its pages, which
/// takes longer than the writing.
void copy_large(const Vector& from, Vector& to, int threads);
void zero_large(Vector& vector, Index size, int threads);

/// Empties a large vector, and gives its memory back to the system.
void release_large(Vector& vector);

/// If a large vector is all zeros, it takes no memory until it is next written.
void release_if_zero(Vector& vector);

}  // namespace pfsolve
