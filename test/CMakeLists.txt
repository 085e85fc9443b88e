find_package(GTest REQUIRED)

# One test program for each folder, made of all its sources.
function(plcp_em_add_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${folder} ${sources})
  target_include_directories(test_${folder} PRIVATE .)
  target_link_libraries(test_${folder} PRIVATE plcp_em_internal GTest::gtest_main ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder})
endfunction()

foreach(folder io format lf plcp bwt)
  plcp_em_add_tests(${folder})
endforeach()

if(TARGET plcp-em)
  add_subdirectory(cli)
endif()
add_subdirectory(fuzz)

add_subdirectory(sdsl)
