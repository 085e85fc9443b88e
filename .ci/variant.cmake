# Shortens the builds of .ci/run's variants, which are about the engine: its headers are parsed once, and the tests'
# own code is not optimized.
function(plcp_em_shorten_build)
  target_precompile_headers(plcp_em_engine PRIVATE <algorithm> <condition_variable> <deque> <functional> <map> <memory>
                            <optional> <string> <thread> <unordered_set> <vector>)
  get_property(tests DIRECTORY test PROPERTY BUILDSYSTEM_TARGETS)
  foreach(test ${tests})
    target_compile_options(${test} PRIVATE -O0)
  endforeach()
endfunction()
cmake_language(DEFER CALL plcp_em_shorten_build)
