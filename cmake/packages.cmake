# `cpack -G DEB` and `cpack -G TGZ` pack what install.cmake installs.

set(CPACK_PACKAGE_NAME plcp-em)
set(CPACK_PACKAGE_VENDOR "The plcp-em project")
set(CPACK_PACKAGE_CONTACT ${CPACK_PACKAGE_VENDOR})
set(CPACK_PACKAGE_DESCRIPTION "The program plcp-em, its static library and its headers.")
set(CPACK_PACKAGE_FILE_NAME plcp-em-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_GENERATOR TGZ)
set(CPACK_STRIP_FILES ON)

# dpkg-shlibdeps adds what the program loads. These are what a program needs to build against the library.
set(debian_sdsl2 libsdsl-dev)
set(debian_sdsl3 libseqan3-dev)
set(debian_xz liblzma-dev)
set(debian_bzip2 libbz2-dev)
set(debian_zstd libzstd-dev)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdivsufsort-dev, zlib1g-dev")
foreach(library sdsl${PLCP_EM_SDSL} ${codecs})
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ${debian_${library}}")
endforeach()
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

include(CPack)
