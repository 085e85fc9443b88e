find_package(GTest REQUIRED)

set(PLCP_EM_TEST_OPTIMIZATION -O1 CACHE STRING "Of the tests' own code, which takes longer to compile than to run")
mark_as_advanced(PLCP_EM_TEST_OPTIMIZATION)
add_compile_options(${PLCP_EM_TEST_OPTIMIZATION})

# Adds the program test_NAME, and the test NAME.
function(plcp_em_add_test name library)
  add_executable(test_${name} ${ARGN})
  target_include_directories(test_${name} PRIVATE .)
  target_link_libraries(test_${name} PRIVATE ${library} GTest::gtest_main)
  plcp_em_join_sources(test_${name} ALONE "_trees|other_indexes")  # each of those takes gigabytes
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

# Has the linker route the engine's system calls through support/injector.cpp.
function(plcp_em_inject_faults name)
  target_sources(test_${name} PRIVATE support/injector.cpp)
  foreach(call open access fstat statvfs pread pwrite ftruncate fallocate fchmod fsync sync_file_range close linkat rename
               fcntl syscall)
    target_link_options(test_${name} PRIVATE -Wl,--wrap=${call})
  endforeach()
endfunction()

# One for each folder of lib/.
plcp_em_add_test(io plcp_em_internal io/file_systems_test.cpp io/forecast_test.cpp io/io_test.cpp io/limits_test.cpp
                 io/scratch_test.cpp)
plcp_em_inject_faults(io)
plcp_em_add_test(format plcp_em_internal format/compression_test.cpp format/npy_test.cpp format/runs_test.cpp format/sequences_test.cpp
                 format/text_and_bwt_test.cpp format/vector_files_test.cpp)
plcp_em_add_test(lf plcp_em_internal lf/block_tree_test.cpp lf/cpu_test.cpp lf/kernels_test.cpp lf/mark_planes_test.cpp)
plcp_em_add_test(walk plcp_em_internal walk/bad_input_test.cpp walk/derive_samples_test.cpp walk/limit_test.cpp
                 walk/parts_test.cpp walk/rank_order_test.cpp)
plcp_em_add_test(plcp plcp_em_internal plcp/parts_test.cpp plcp/values_test.cpp)
plcp_em_add_test(bwt plcp_em_internal bwt/bwt_test.cpp bwt/leaves_test.cpp bwt/page_file_test.cpp
                 bwt/parts_test.cpp bwt/spelled_text_test.cpp)
plcp_em_add_test(verify plcp_em_internal verify/verify_test.cpp)
plcp_em_add_test(thresholds plcp_em_internal thresholds/thresholds_test.cpp)
plcp_em_add_test(matches plcp_em_internal matches/matches_test.cpp)
plcp_em_add_test(api plcp_em_internal api/budgets_test.cpp api/collections_test.cpp api/dedup_test.cpp
                 api/products_test.cpp api/repeats_test.cpp api/rows_test.cpp)

if(TARGET plcp-em)
  find_package(nlohmann_json 3.4 REQUIRED)
  plcp_em_add_test(cli plcp_em_internal cli/advice_test.cpp cli/collections_test.cpp cli/tokens_test.cpp cli/commands_test.cpp cli/failures_test.cpp
                   cli/foreign_files_test.cpp cli/habits_test.cpp cli/inputs_test.cpp cli/outputs_test.cpp cli/thresholds_test.cpp
                   cli/tree_test.cpp cli/checkpoint_test.cpp cli/matches_test.cpp cli/program.cpp
                   ../lib/cli/job_log.cpp ../lib/cli/parse/values.cpp)
  set_source_files_properties(cli/tree_test.cpp PROPERTIES COMPILE_OPTIONS "-O0;-g0")  # sdsl's tree is slow to optimize
  target_include_directories(test_cli PRIVATE ../lib/cli)
  add_dependencies(test_cli plcp-em)
  target_compile_definitions(test_cli PRIVATE PLCP_EM_PROGRAM="$<TARGET_FILE:plcp-em>"
                                              PLCP_EM_PROGRAM_SDSL=${PLCP_EM_SDSL}
                                              TOOL_FILES="${CMAKE_CURRENT_SOURCE_DIR}/cli/tool_files")
  target_link_libraries(test_cli PRIVATE plcp_em nlohmann_json::nlohmann_json)
  add_test(NAME dedup COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cli/dedup.py $<TARGET_FILE:plcp-em>)
  add_test(NAME manual COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cli/manual.py $<TARGET_FILE:plcp-em>)
  add_test(NAME recipes COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cli/recipes.py $<TARGET_FILE:plcp-em>)
endif()

plcp_em_add_test(faults plcp_em_internal api/faults_test.cpp)
target_link_libraries(test_faults PRIVATE plcp_em)
plcp_em_inject_faults(faults)

plcp_em_add_test(checkpoint plcp_em_internal checkpoint/folder_test.cpp checkpoint/kills_test.cpp checkpoint/steps_test.cpp
                 checkpoint/limits_test.cpp checkpoint/rule_test.cpp checkpoint/killer.cpp checkpoint/products.cpp)
set_source_files_properties(checkpoint/products.cpp PROPERTIES COMPILE_OPTIONS "-O0;-g0")
target_link_libraries(test_checkpoint PRIVATE plcp_em)
set_tests_properties(checkpoint PROPERTIES COST 100)  # the longest starts first
foreach(call open pread pwrite ftruncate fcntl linkat rename unlink _ZNSt6chrono3_V212steady_clock3nowEv)
  target_link_options(test_checkpoint PRIVATE -Wl,--wrap=${call})
endforeach()

# include/sdsl and the promises to users, against each generation of sdsl that is installed.
set(sdsl_sources sdsl/bit_vectors_test.cpp sdsl/cache_test.cpp sdsl/construct_em_test.cpp sdsl/index_types_test.cpp
                 sdsl/plcp_vector_test.cpp sdsl/byte_trees.cpp sdsl/integer_trees.cpp sdsl/other_indexes.cpp
                 sdsl/support.cpp release/files_test.cpp release/names_test.cpp)
# Optimizing every index type would take many minutes. What they spend their time in is compiled in buffers.cpp.
set_source_files_properties(sdsl/buffers.cpp PROPERTIES COMPILE_OPTIONS -O2)
foreach(generation 2 3)
  if(NOT TARGET plcp_em_sdsl${generation})
    message(STATUS "sdsl ${generation} is not installed, so its tests are left out")
    continue()
  endif()
  plcp_em_add_test(sdsl${generation} plcp_em_sdsl${generation} ${sdsl_sources} sdsl/buffers.cpp)
  target_compile_options(test_sdsl${generation} PRIVATE -O0 -g0)
  target_compile_definitions(test_sdsl${generation} PRIVATE SDSL_GENERATION=${generation}
                             RELEASED_FILES="${CMAKE_CURRENT_SOURCE_DIR}/release/files")
endforeach()

# Takes a quarter of an hour, 6 GB of RAM and 16 GB of disk, so only `scripts/test --large` runs it.
add_executable(test_large EXCLUDE_FROM_ALL large/large_test.cpp large/thresholds_test.cpp)
target_include_directories(test_large PRIVATE .)
target_link_libraries(test_large PRIVATE plcp_em_internal GTest::gtest_main)

foreach(script layers options readme)
  add_test(NAME ${script} COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/${script}.cmake)
endforeach()

# What is compiled and not run, and so tells nothing of a user's machine. `.ci/run` builds it.
add_custom_target(compile_checks)
add_dependencies(compile_checks test_large)
add_subdirectory(fuzz)
add_subdirectory(sdsl)
