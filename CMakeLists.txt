cmake_minimum_required(VERSION 3.18)
project(plcp_em VERSION 1.0.0 DESCRIPTION "Succinct PLCP arrays in external memory, for sdsl-lite" LANGUAGES CXX)

set(oldest_GNU 11)
set(oldest_Clang 14)
if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS "${oldest_${CMAKE_CXX_COMPILER_ID}}")
  message(FATAL_ERROR "plcp-em needs GCC ${oldest_GNU} or Clang ${oldest_Clang} or later, and ${CMAKE_CXX_COMPILER} is "
                      "version ${CMAKE_CXX_COMPILER_VERSION}. Name a newer one with -DCMAKE_CXX_COMPILER.")
endif()

# Inside another project, only the library is built.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)

if(NOT DEFINED PLCP_EM_SDSL)
  set(PLCP_EM_SDSL 2 CACHE STRING "The generation of sdsl-lite: 2 or 3")
endif()
if(NOT DEFINED PLCP_EM_SDSL_ROOT)
  set(PLCP_EM_SDSL_ROOT "" CACHE PATH "The folder that holds include/sdsl; empty to search the system")
endif()
option(PLCP_EM_BUILD_PROGRAM "Build the program plcp-em" ${is_top_level})
set(PLCP_EM_CODECS "xz;bzip2;zstd" CACHE STRING "The compressions to read beside gzip, as far as their libraries are found")
option(PLCP_EM_INSTALL "Add the install rules" ${is_top_level})

if(is_top_level)
  include(CTest)
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_CXX_STANDARD 17)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  option(PLCP_EM_BUILD_BENCHMARKS "Build the programs in benchmark/" ${BUILD_TESTING})
endif()

find_package(ZLIB REQUIRED)
include(cmake/plcp_em-dependencies.cmake)
plcp_em_find_dependencies(problem)
if(problem)
  message(FATAL_ERROR "${problem}")
endif()

plcp_em_find_codecs("${PLCP_EM_CODECS}" codecs)
message(STATUS "plcp-em reads gzip, and of xz, bzip2 and zstd: ${codecs}")

add_subdirectory(lib)

add_library(plcp_em INTERFACE)
add_library(plcp_em::plcp_em ALIAS plcp_em)
target_link_libraries(plcp_em INTERFACE plcp_em_engine plcp_em::sdsl)

# plcp_em_sdsl2 and plcp_em_sdsl3 are plcp_em with a fixed generation, so that one build tests both on one engine.
# Each exists if its generation is installed.
if(is_top_level)
  foreach(generation 2 3)
    plcp_em_find_sdsl(plcp_em::sdsl${generation} ${generation})
    if(TARGET plcp_em::sdsl${generation})
      add_library(plcp_em_sdsl${generation} INTERFACE)
      target_link_libraries(plcp_em_sdsl${generation} INTERFACE plcp_em_engine plcp_em::sdsl${generation})
    endif()
  endforeach()
endif()

if(PLCP_EM_BUILD_PROGRAM)
  add_subdirectory(lib/cli)
endif()
if(PLCP_EM_BUILD_BENCHMARKS)
  add_subdirectory(benchmark)
endif()
if(is_top_level AND BUILD_TESTING)
  add_subdirectory(test)
endif()
if(PLCP_EM_INSTALL)
  include(cmake/install.cmake)
endif()
