find_package(nlohmann_json 3.4 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_cli ${sources})
add_dependencies(test_cli plcp-em)
target_compile_definitions(test_cli PRIVATE PLCP_EM_PROGRAM="$<TARGET_FILE:plcp-em>"
                                            PLCP_EM_PROGRAM_SDSL=${PLCP_EM_SDSL})
target_include_directories(test_cli PRIVATE ..)
target_link_libraries(test_cli PRIVATE plcp_em plcp_em_internal nlohmann_json::nlohmann_json GTest::gtest_main)
add_test(NAME cli COMMAND test_cli)
