#include "problems/data/large_array.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <new>

namespace pfsolve {

std::shared_ptr<void> allocate_pages(std::size_t bytes) {
  if (bytes < std::size_t{1} << 17) {
    std::shared_ptr<void> small(std::calloc(bytes + 1, 1), std::free);
    if (!small) throw std::bad_alloc();
    return small;
  }
  void* pages = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(pages, bytes, MADV_HUGEPAGE);  // fewer faults now, and fewer TLB misses on random rows
#endif
  return {pages, [bytes](void* mapped) { munmap(mapped, bytes); }};
}

}  // namespace pfsolve
