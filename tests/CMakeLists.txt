# Every build compiles the fuzz targets; only the fuzz preset has libFuzzer to link them with.
if(CMAKE_CXX_FLAGS MATCHES fuzzer)
  add_executable(pfsolve-fuzz fuzz/readers.cpp)
  target_link_options(pfsolve-fuzz PRIVATE -fsanitize=fuzzer)
else()
  add_library(pfsolve-fuzz OBJECT fuzz/readers.cpp)
  target_compile_options(pfsolve-fuzz PRIVATE -O0)
endif()
pfsolve_configure(pfsolve-fuzz)
target_link_libraries(pfsolve-fuzz PRIVATE pfsolve-core fmt::fmt nlohmann_json::nlohmann_json)

find_package(Catch2 REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS support/*.cpp solver/*.cpp problems/*.cpp)
add_executable(pfsolve-tests main.cpp ${test_sources})
pfsolve_configure(pfsolve-tests)
# This file is all of Catch2 in its version 2, which is slow to optimise and to instrument.
set_source_files_properties(main.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "-O0;-fno-sanitize=undefined")
target_compile_options(pfsolve-tests PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(pfsolve-tests PRIVATE pfsolve-core Catch2::Catch2 fmt::fmt hwy::hwy
  OpenMP::OpenMP_CXX ZLIB::ZLIB)
# See support/allocations.cpp.
target_link_options(pfsolve-tests PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=_Znwm)

# Each test case is tagged with its folder's name.
file(GLOB folders CONFIGURE_DEPENDS solver/* problems/*)
foreach(folder IN LISTS folders)
  cmake_path(GET folder FILENAME part)
  add_test(NAME ${part} COMMAND pfsolve-tests "[${part}]" --warn NoAssertions)
  set_tests_properties(${part} PROPERTIES LABELS unit)
endforeach()
# These take longest, so they start first.
set_tests_properties(corrective stochastic PROPERTIES COST 100)
