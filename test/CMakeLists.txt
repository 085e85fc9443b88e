find_package(GTest REQUIRED)

# One test program for each folder, made of all its sources.
function(plcp_em_add_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  target_include_directories(test_${folder} PRIVATE .)
  target_link_libraries(test_${folder} PRIVATE plcp_em_internal GTest::gtest_main ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder})
endfunction()

foreach(folder io format lf plcp verify bwt)
  plcp_em_add_tests(${folder})
endforeach()

if(TARGET plcp-em)
  add_subdirectory(cli)
endif()

# The linker routes the engine's system calls through faults/injector.cpp.
foreach(call open fstat statvfs pread pwrite ftruncate fsync sync_file_range close linkat rename fcntl syscall)
  list(APPEND wrapped_calls -Wl,--wrap=${call})
endforeach()
plcp_em_add_tests(faults plcp_em::plcp_em ${wrapped_calls})

# Takes minutes and 15 GB of disk, so only `scripts/test --large` runs it.
add_executable(test_large EXCLUDE_FROM_ALL large/large_test.cpp)
target_include_directories(test_large PRIVATE .)
target_link_libraries(test_large PRIVATE plcp_em_internal GTest::gtest_main)

add_test(NAME readme COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/readme.cmake)

add_subdirectory(fuzz)
add_subdirectory(sdsl)
