# Each installed header compiles alone, as one of the `compile_checks`, and the examples run.

# A source for each installed header, which includes nothing else.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/include/*.hpp)
foreach(header ${headers})
  file(CONFIGURE OUTPUT alone/${header}.cpp CONTENT "#include <${header}>\n")
  list(APPEND header_sources ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cpp)
endforeach()

foreach(generation 2 3)
  if(NOT TARGET plcp_em_sdsl${generation})
    continue()
  endif()
  add_library(headers_alone_sdsl${generation} OBJECT EXCLUDE_FROM_ALL ${header_sources})
  add_dependencies(compile_checks headers_alone_sdsl${generation})
  target_compile_options(headers_alone_sdsl${generation} PRIVATE -O0 -g0)
  target_link_libraries(headers_alone_sdsl${generation} PRIVATE plcp_em_sdsl${generation})
endforeach()

foreach(example readme longest_repeats distinct_kmers)
  add_executable(example_${example} ${PROJECT_SOURCE_DIR}/docs/examples/${example}.cpp)
  target_link_libraries(example_${example} PRIVATE plcp_em::plcp_em)
endforeach()
add_test(NAME example_readme COMMAND example_readme)
set_tests_properties(example_readme PROPERTIES PASS_REGULAR_EXPRESSION "^0 3 2 1 0 0 0 \n?$")
add_test(NAME example_longest_repeats COMMAND example_longest_repeats ${CMAKE_CURRENT_SOURCE_DIR}/repeats.txt 3)
set_tests_properties(example_longest_repeats PROPERTIES
                     PASS_REGULAR_EXPRESSION "^4\t2\t4\tissi\n4\t2\t0\tmiss\n3\t3\t4\tiss\n$")
add_test(NAME example_distinct_kmers COMMAND example_distinct_kmers ${CMAKE_CURRENT_SOURCE_DIR}/repeats.txt 3)
set_tests_properties(example_distinct_kmers PROPERTIES PASS_REGULAR_EXPRESSION "^18\n$")
