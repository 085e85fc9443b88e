# Shortens the further builds of .ci/run, which spend most of their time on the same headers: a target's sources in one
# folder become one unit, and the tests' own code is not optimized. So a folder's files cannot share a private name.

# A kernel stays alone, since it compiles shared loops for its own CPU.
function(plcp_em_join_sources target)
  get_target_property(folder ${target} SOURCE_DIR)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "kernels?_(avx2|avx512|bmi2|plain|portable)")
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  foreach(source ${sources})
    string(REGEX MATCH "^[a-z]+/" group ${source})
    string(MAKE_C_IDENTIFIER "of_${group}" group)
    set_source_files_properties(${folder}/${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

function(plcp_em_shorten_build)
  plcp_em_join_sources(plcp_em_engine)
  if(TARGET plcp-em)
    plcp_em_join_sources(plcp-em)
  endif()
  get_property(tests DIRECTORY test PROPERTY BUILDSYSTEM_TARGETS)
  foreach(test ${tests})
    plcp_em_join_sources(${test})
    target_compile_options(${test} PRIVATE -O0)
  endforeach()
endfunction()
cmake_language(DEFER CALL plcp_em_shorten_build)
