# Most of a source's compile time goes into the same standard headers and templates as its neighbours'. So the sources
# of a target that lie in one folder are compiled as one unit, and cannot share a private name.

# plcp_em_join_sources(TARGET [ALONE REGEX]): sources whose names match stay units of their own.
function(plcp_em_join_sources target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" ALONE "")
  get_target_property(sources ${target} SOURCES)
  if(given_ALONE)
    list(FILTER sources EXCLUDE REGEX "${given_ALONE}")
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  foreach(source ${sources})
    string(REGEX MATCH "^[a-z]+/" folder ${source})
    string(MAKE_C_IDENTIFIER "of_${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
