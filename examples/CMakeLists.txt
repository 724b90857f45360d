# Each example checks its own answer, so each is a test too. They see only the public headers.
file(GLOB examples CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS examples)
  get_filename_component(name ${source} NAME_WE)
  add_executable(example-${name} ${source})
  pfsolve_warnings(example-${name})
  target_link_libraries(example-${name} PRIVATE pfsolve::pfsolve)
  add_test(NAME example-${name} COMMAND example-${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()
