# Installs the public headers, the engine, the program with its pages, the manual, the CMake package and the pkg-config file.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS plcp_em plcp_em_engine EXPORT plcp_em-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(TARGET plcp-em)
  install(TARGETS plcp-em)
endif()
if(TARGET plcp_em_pages)
  install(FILES ${PROJECT_BINARY_DIR}/lib/cli/plcp-em.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/lib/cli/plcp-em.bash RENAME plcp-em
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
set(doc_dir ${CMAKE_INSTALL_DATAROOTDIR}/doc/plcp-em)
install(FILES README.md DESTINATION ${doc_dir})
install(DIRECTORY docs DESTINATION ${doc_dir})
install(DIRECTORY scripts/slurm DESTINATION ${doc_dir}/scripts USE_SOURCE_PERMISSIONS)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/plcp_em)
install(EXPORT plcp_em-targets NAMESPACE plcp_em:: DESTINATION ${package_dir})
configure_file(cmake/plcp_em-config.cmake.in package/plcp_em-config.cmake @ONLY)
write_basic_package_version_file(package/plcp_em-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/plcp_em-dependencies.cmake ${PROJECT_BINARY_DIR}/package/plcp_em-config.cmake
              ${PROJECT_BINARY_DIR}/package/plcp_em-config-version.cmake DESTINATION ${package_dir})

# The pkg-config file finds the prefix from its own place, so `cmake --install --prefix` and moving the tree work.
file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH pc_libdir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(sdsl_include_dir "${PLCP_EM_SDSL${PLCP_EM_SDSL}_INCLUDE_DIR}")
if(NOT sdsl_include_dir IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
  set(pc_sdsl_cflags "-isystem \"${sdsl_include_dir}\"")
endif()
if(PLCP_EM_SDSL EQUAL 2)
  get_filename_component(sdsl_library_dir "${PLCP_EM_SDSL2_LIBRARY}" DIRECTORY)
  set(pc_sdsl_libs "-L\"${sdsl_library_dir}\" -lsdsl")
endif()
foreach(codec ${codecs})
  string(APPEND pc_codec_libs " \"${PLCP_EM_${codec}_LIBRARY}\"")
endforeach()
configure_file(cmake/plcp_em.pc.in package/plcp_em.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/plcp_em.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
