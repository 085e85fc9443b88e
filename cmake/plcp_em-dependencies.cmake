# Finds what plcp-em links. The build and the installed package share this file, so a consumer finds the libraries on
# its own machine and picks its own generation of sdsl. A target stays undefined if its library is missing.

# Defines plcp_em::divsufsort, with the 32-bit and the 64-bit sorter.
function(plcp_em_find_divsufsort)
  find_path(PLCP_EM_DIVSUFSORT_INCLUDE_DIR divsufsort64.h)
  find_library(PLCP_EM_DIVSUFSORT_LIBRARY divsufsort)
  find_library(PLCP_EM_DIVSUFSORT64_LIBRARY divsufsort64)
  if(NOT TARGET plcp_em::divsufsort
     AND PLCP_EM_DIVSUFSORT_INCLUDE_DIR AND PLCP_EM_DIVSUFSORT_LIBRARY AND PLCP_EM_DIVSUFSORT64_LIBRARY)
    add_library(plcp_em::divsufsort INTERFACE IMPORTED)
    target_include_directories(plcp_em::divsufsort INTERFACE "${PLCP_EM_DIVSUFSORT_INCLUDE_DIR}")
    target_link_libraries(plcp_em::divsufsort INTERFACE
                          "${PLCP_EM_DIVSUFSORT_LIBRARY}" "${PLCP_EM_DIVSUFSORT64_LIBRARY}")
  endif()
endfunction()

# Defines plcp_em::xz, plcp_em::bzip2 and plcp_em::zstd, of those that are in `wanted`. Lists in `found` which it has.
function(plcp_em_find_codecs wanted found)
  set(xz lzma.h lzma)
  set(bzip2 bzlib.h bz2)
  set(zstd zstd.h zstd)
  set(present "")
  foreach(codec ${wanted})
    list(GET ${codec} 0 header)
    list(GET ${codec} 1 library)
    find_path(PLCP_EM_${codec}_INCLUDE_DIR ${header})
    find_library(PLCP_EM_${codec}_LIBRARY ${library})
    if(NOT PLCP_EM_${codec}_INCLUDE_DIR OR NOT PLCP_EM_${codec}_LIBRARY)
      continue()
    endif()
    list(APPEND present ${codec})
    if(NOT TARGET plcp_em::${codec})
      add_library(plcp_em::${codec} INTERFACE IMPORTED)
      target_include_directories(plcp_em::${codec} INTERFACE "${PLCP_EM_${codec}_INCLUDE_DIR}")
      target_link_libraries(plcp_em::${codec} INTERFACE "${PLCP_EM_${codec}_LIBRARY}")
    endif()
  endforeach()
  set(${found} "${present}" PARENT_SCOPE)
endfunction()

# Of the two generations, only sdsl 2 has a compiled library and only sdsl 3 has version.hpp.
function(plcp_em_find_sdsl2 target)
  find_path(PLCP_EM_SDSL2_INCLUDE_DIR sdsl/suffix_trees.hpp ${ARGN} PATH_SUFFIXES include)
  find_library(PLCP_EM_SDSL2_LIBRARY sdsl ${ARGN} PATH_SUFFIXES lib)
  if(PLCP_EM_SDSL2_INCLUDE_DIR AND PLCP_EM_SDSL2_LIBRARY AND TARGET plcp_em::divsufsort
     AND NOT EXISTS "${PLCP_EM_SDSL2_INCLUDE_DIR}/sdsl/version.hpp")
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} INTERFACE "${PLCP_EM_SDSL2_INCLUDE_DIR}")
    target_link_libraries(${target} INTERFACE "${PLCP_EM_SDSL2_LIBRARY}" plcp_em::divsufsort)
  endif()
endfunction()

function(plcp_em_find_sdsl3 target)
  find_path(PLCP_EM_SDSL3_INCLUDE_DIR sdsl/version.hpp ${ARGN}
            PATH_SUFFIXES include seqan3/submodules/sdsl-lite/include)
  if(PLCP_EM_SDSL3_INCLUDE_DIR)
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} INTERFACE "${PLCP_EM_SDSL3_INCLUDE_DIR}")
  endif()
endfunction()

# Defines `target` as sdsl of the given generation, from PLCP_EM_SDSL_ROOT if that is set.
function(plcp_em_find_sdsl target generation)
  set(where "")
  if(PLCP_EM_SDSL_ROOT)
    set(where PATHS "${PLCP_EM_SDSL_ROOT}" NO_DEFAULT_PATH)
  endif()
  if(NOT TARGET ${target} AND generation MATCHES "^[23]$")
    cmake_language(CALL plcp_em_find_sdsl${generation} ${target} ${where})
  endif()
endfunction()

# Defines plcp_em::divsufsort, and plcp_em::sdsl of the generation PLCP_EM_SDSL. Sets `problem` to what is wrong.
function(plcp_em_find_dependencies problem)
  # CMake keeps what it has found, which is stale once the root has changed.
  if(DEFINED CACHE{PLCP_EM_SEARCHED_ROOT} AND NOT "$CACHE{PLCP_EM_SEARCHED_ROOT}" STREQUAL "${PLCP_EM_SDSL_ROOT}")
    foreach(found SDSL2_INCLUDE_DIR SDSL2_LIBRARY SDSL3_INCLUDE_DIR)
      unset(PLCP_EM_${found} CACHE)
    endforeach()
  endif()
  set(PLCP_EM_SEARCHED_ROOT "${PLCP_EM_SDSL_ROOT}" CACHE INTERNAL "Where sdsl was last looked for")

  plcp_em_find_divsufsort()
  plcp_em_find_sdsl(plcp_em::sdsl "${PLCP_EM_SDSL}")
  if(NOT PLCP_EM_SDSL MATCHES "^[23]$")
    set(text "PLCP_EM_SDSL is '${PLCP_EM_SDSL}'. Set it to 2 or 3.")
  elseif(NOT TARGET plcp_em::divsufsort)
    set(text "divsufsort was not found. Install libdivsufsort-dev, or add its prefix to CMAKE_PREFIX_PATH.")
  elseif(NOT TARGET plcp_em::sdsl)
    string(CONCAT text "sdsl ${PLCP_EM_SDSL} was not found. Install libsdsl-dev for sdsl 2 or libseqan3-dev for "
                  "sdsl 3, or set PLCP_EM_SDSL_ROOT to the folder that holds include/sdsl.")
  else()
    set(text "")
  endif()
  set(${problem} "${text}" PARENT_SCOPE)
endfunction()
