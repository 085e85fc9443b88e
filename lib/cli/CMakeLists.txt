find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3.4 REQUIRED)

add_executable(plcp-em arguments.cpp commands.cpp main.cpp process.cpp progress_bar.cpp summary.cpp tree.cpp values.cpp)
set_target_properties(plcp-em PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(plcp-em PRIVATE PLCP_EM_PROGRAM_VERSION="${PROJECT_VERSION}"
                                           PLCP_EM_PROGRAM_SDSL=${PLCP_EM_SDSL})
target_link_libraries(plcp-em PRIVATE plcp_em CLI11::CLI11 nlohmann_json::nlohmann_json)
