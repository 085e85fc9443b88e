find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3.4 REQUIRED)

add_executable(plcp-em arguments.cpp commands.cpp corpus_summary.cpp flags.cpp job_log.cpp main.cpp process.cpp
               progress_bar.cpp settle.cpp summary.cpp text_files.cpp tree.cpp values.cpp)
set_target_properties(plcp-em PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(plcp-em PRIVATE PLCP_EM_PROGRAM_VERSION="${PROJECT_VERSION}"
                                           PLCP_EM_PROGRAM_SDSL=${PLCP_EM_SDSL})

# The shared C++ library and sdsl 2's keep 2.5 MiB more resident than the parts that we use, of the 8 MiB that the
# process may take beyond its budget. So they are linked in, where both come as archives.
include(CheckLinkerFlag)
check_linker_flag(CXX -static-libstdc++ PLCP_EM_HAS_STATIC_LIBSTDCXX)
if(PLCP_EM_SDSL EQUAL 2)
  string(REGEX REPLACE "\\.so$" ".a" sdsl_archive "${PLCP_EM_SDSL2_LIBRARY}")
endif()
if(PLCP_EM_HAS_STATIC_LIBSTDCXX AND (NOT sdsl_archive OR EXISTS "${sdsl_archive}"))
  target_link_options(plcp-em PRIVATE -static-libstdc++ -static-libgcc LINKER:--as-needed,--gc-sections)
  target_link_libraries(plcp-em PRIVATE ${sdsl_archive})
endif()
target_link_libraries(plcp-em PRIVATE plcp_em CLI11::CLI11 nlohmann_json::nlohmann_json)
