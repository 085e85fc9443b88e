find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3.4 REQUIRED)

# All but the tree and `main`, since the pages are made from the same options.
add_library(plcp_em_cli OBJECT corpus_summary.cpp flags.cpp job_log.cpp process.cpp progress_bar.cpp summary.cpp
            parse/arguments.cpp parse/command_options.cpp parse/settle.cpp parse/text_files.cpp parse/values.cpp)
plcp_em_join_sources(plcp_em_cli)
target_include_directories(plcp_em_cli PUBLIC .)
target_compile_definitions(plcp_em_cli PUBLIC PLCP_EM_PROGRAM_VERSION="${PROJECT_VERSION}"
                                              PLCP_EM_PROGRAM_SDSL=${PLCP_EM_SDSL})
target_link_libraries(plcp_em_cli PUBLIC plcp_em CLI11::CLI11 nlohmann_json::nlohmann_json)
# It parses a command line and prints summaries, so optimizing it would only cost compile time.
target_compile_options(plcp_em_cli PRIVATE $<$<CONFIG:Release>:-O1>)

add_executable(plcp-em commands.cpp main.cpp tree.cpp)
plcp_em_join_sources(plcp-em ALONE tree)
set_target_properties(plcp-em PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(PLCP_EM_INSTALL AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
  add_executable(plcp_em_write_pages parse/write_pages.cpp)
  target_compile_options(plcp_em_write_pages PRIVATE -O0)
  target_link_libraries(plcp_em_write_pages PRIVATE plcp_em_cli)
  set(pages ${CMAKE_CURRENT_BINARY_DIR}/plcp-em.1 ${CMAKE_CURRENT_BINARY_DIR}/plcp-em.bash)
  add_custom_command(OUTPUT ${pages} COMMAND plcp_em_write_pages ${pages} DEPENDS plcp_em_write_pages)
  add_custom_target(plcp_em_pages DEPENDS ${pages})
  add_dependencies(plcp-em plcp_em_pages)
endif()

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
target_link_libraries(plcp-em PRIVATE plcp_em_cli)
