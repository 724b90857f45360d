find_package(Catch2 REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS support/*.cpp solver/*.cpp problems/*.cpp)
add_executable(pfsolve-tests main.cpp ${test_sources})
pfsolve_configure(pfsolve-tests)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(pfsolve-tests PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(pfsolve-tests PRIVATE pfsolve-core Catch2::Catch2 fmt::fmt hwy::hwy)
# See support/allocations.cpp.
target_link_options(pfsolve-tests PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=_Znwm)

foreach(part IN ITEMS online oracle batch corrective sets losses data model completion)
  add_test(NAME ${part} COMMAND pfsolve-tests "[${part}]" --warn NoAssertions)
  set_tests_properties(${part} PROPERTIES LABELS unit)
endforeach()
