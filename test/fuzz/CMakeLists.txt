# With clang++ and -DPLCP_EM_FUZZ=ON, each reader gets a libFuzzer program. Run one from a scratch folder as
#   mkdir corpus && BUILD/test/fuzz/fuzz_NAME -max_total_time=600 corpus SOURCE/test/fuzz/seeds/NAME
# Otherwise they are among the `compile_checks`, so that they keep up with the readers.
option(PLCP_EM_FUZZ "Build the libFuzzer programs; needs clang++" OFF)

# The engine is instrumented too, so use a build folder for this alone.
if(PLCP_EM_FUZZ)
  target_compile_options(plcp_em_engine PUBLIC -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
                                               -UNDEBUG)
endif()

function(plcp_em_add_fuzzer name source)
  if(PLCP_EM_FUZZ)
    add_executable(fuzz_${name} ${source})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer,address,undefined)
  else()
    add_library(fuzz_${name} OBJECT EXCLUDE_FROM_ALL ${source})
    add_dependencies(compile_checks fuzz_${name})
    target_compile_options(fuzz_${name} PRIVATE -O0)
  endif()
  target_link_libraries(fuzz_${name} PRIVATE plcp_em_internal)
endfunction()

foreach(name compression int_vector npy plcp raw_bwt sequences strings)
  plcp_em_add_fuzzer(${name} ${name}.cpp)
endforeach()
if(TARGET nlohmann_json::nlohmann_json)
  plcp_em_add_fuzzer(json_lines json_lines.cpp)
  target_link_libraries(fuzz_json_lines PRIVATE nlohmann_json::nlohmann_json)
endif()
foreach(format fmd bre rl_bwt sga heads)
  plcp_em_add_fuzzer(${format} runs.cpp)
  target_compile_definitions(fuzz_${format} PRIVATE RUN_FORMAT=${format})
endforeach()
