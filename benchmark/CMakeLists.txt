# scripts/benchmark builds these and runs them.
add_executable(plcp_em_contender contender.cpp inputs.cpp)
target_include_directories(plcp_em_contender PRIVATE ../test)
target_link_libraries(plcp_em_contender PRIVATE plcp_em_internal plcp_em::plcp_em)

find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(plcp_em_kernels kernels.cpp)
  target_link_libraries(plcp_em_kernels PRIVATE plcp_em_internal benchmark::benchmark)
endif()
