# With clang++ and -DPLCP_EM_FUZZ=ON, each reader gets a libFuzzer program. Run one from a scratch folder as
#   mkdir corpus && BUILD/test/fuzz/fuzz_NAME -max_total_time=600 corpus SOURCE/test/fuzz/seeds/NAME
# Otherwise the targets are only compiled, so that they keep up with the readers.
option(PLCP_EM_FUZZ "Build the libFuzzer programs; needs clang++" OFF)

file(GLOB targets CONFIGURE_DEPENDS *.cpp)
if(NOT PLCP_EM_FUZZ)
  add_library(fuzz_targets OBJECT ${targets})
  target_link_libraries(fuzz_targets PRIVATE plcp_em_internal)
  return()
endif()

file(GLOB readers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/io/*.cpp ${PROJECT_SOURCE_DIR}/lib/format/*.cpp)
add_library(fuzzed_readers STATIC ${readers})
target_include_directories(fuzzed_readers PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/lib)
target_compile_options(fuzzed_readers PUBLIC -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
                                             -UNDEBUG)
target_link_options(fuzzed_readers PUBLIC -fsanitize=fuzzer,address,undefined)
target_link_libraries(fuzzed_readers PUBLIC ZLIB::ZLIB)

foreach(source ${targets})
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzzed_readers)
endforeach()
