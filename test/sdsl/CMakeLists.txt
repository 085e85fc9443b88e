# The adapters in include/sdsl, against each generation of sdsl that is installed.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
# Optimizing every index type would take many minutes. What they spend their time in is compiled in buffers.cpp.
set(unoptimized ${sources})
list(FILTER unoptimized EXCLUDE REGEX "/buffers.cpp$")
set_source_files_properties(${unoptimized} PROPERTIES COMPILE_OPTIONS "-O0;-g0")
set_source_files_properties(buffers.cpp PROPERTIES COMPILE_OPTIONS -O2)

# A source for each installed header, which includes nothing else.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/include/*.hpp)
foreach(header ${headers})
  file(CONFIGURE OUTPUT alone/${header}.cpp CONTENT "#include <${header}>\n")
  list(APPEND header_sources ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cpp)
endforeach()

foreach(generation 2 3)
  if(NOT TARGET plcp_em_sdsl${generation})
    message(STATUS "sdsl ${generation} is not installed, so its tests are left out")
    continue()
  endif()
  add_executable(test_sdsl${generation} ${sources})
  target_compile_definitions(test_sdsl${generation} PRIVATE SDSL_GENERATION=${generation})
  target_link_libraries(test_sdsl${generation} PRIVATE plcp_em_sdsl${generation} GTest::gtest_main)
  add_test(NAME sdsl${generation} COMMAND test_sdsl${generation})

  add_library(headers_alone_sdsl${generation} OBJECT ${header_sources})
  target_compile_options(headers_alone_sdsl${generation} PRIVATE -O0 -g0)
  target_link_libraries(headers_alone_sdsl${generation} PRIVATE plcp_em_sdsl${generation})
endforeach()

foreach(example readme longest_repeats)
  add_executable(example_${example} ${PROJECT_SOURCE_DIR}/docs/examples/${example}.cpp)
  target_link_libraries(example_${example} PRIVATE plcp_em::plcp_em)
endforeach()
add_test(NAME example_readme COMMAND example_readme)
set_tests_properties(example_readme PROPERTIES PASS_REGULAR_EXPRESSION "^0 3 2 1 0 0 0 \n?$")
add_test(NAME example_longest_repeats COMMAND example_longest_repeats ${CMAKE_CURRENT_SOURCE_DIR}/repeats.txt 3)
set_tests_properties(example_longest_repeats PROPERTIES
                     PASS_REGULAR_EXPRESSION "^4\t2\t4\tissi\n4\t2\t0\tmiss\n3\t3\t4\tiss\n$")
