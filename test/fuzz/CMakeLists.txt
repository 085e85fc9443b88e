# With clang++ and -DPLCP_EM_FUZZ=ON, each reader gets a libFuzzer program. Run one from a scratch folder as
#   mkdir corpus && BUILD/test/fuzz/fuzz_NAME -max_total_time=600 corpus SOURCE/test/fuzz/seeds/NAME
# Otherwise the targets are only compiled, so that they keep up with the readers.
option(PLCP_EM_FUZZ "Build the libFuzzer programs; needs clang++" OFF)

set(targets compression.cpp int_vector.cpp plcp.cpp raw_bwt.cpp sequences.cpp)
if(NOT PLCP_EM_FUZZ)
  add_library(fuzz_targets OBJECT ${targets})
  target_link_libraries(fuzz_targets PRIVATE plcp_em_internal)
  return()
endif()

# The engine is instrumented too, so use a build folder for this alone.
target_compile_options(plcp_em_engine PUBLIC -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all -UNDEBUG)
foreach(source ${targets})
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE plcp_em_internal)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer,address,undefined)
endforeach()
