# A user's project. test/package/run copies it out of the checkout, with the README's example as main.cpp.
cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES CXX)

if(DEFINED PLCP_EM_URL)
  include(FetchContent)
  FetchContent_Declare(plcp_em GIT_REPOSITORY ${PLCP_EM_URL} GIT_TAG ${PLCP_EM_TAG})
  FetchContent_MakeAvailable(plcp_em)
else()
  find_package(plcp_em 1.0 REQUIRED)  # as a user of the first release has written it
endif()

# Only position-independent code links into a shared library, so the example goes into one too.
add_library(main OBJECT main.cpp)
set_target_properties(main PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(main PUBLIC plcp_em::plcp_em)
add_executable(example)
target_link_libraries(example PRIVATE main)
add_library(plugin MODULE)
target_link_libraries(plugin PRIVATE main)
