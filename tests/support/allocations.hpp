#pragma once

#include <cstdint>

/// How many times the library and the tests have called malloc, calloc or operator new.
std::int64_t allocation_count();
