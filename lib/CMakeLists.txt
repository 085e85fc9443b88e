find_package(Threads REQUIRED)

# The engine knows no sdsl type, so one build of it serves both sdsl generations.
file(GLOB engine_sources CONFIGURE_DEPENDS *.cpp io/*.cpp format/*.cpp lf/*.cpp plcp/*.cpp verify/*.cpp bwt/*.cpp adapter/*.cpp)
add_library(plcp_em_engine STATIC ${engine_sources})
set_target_properties(plcp_em_engine PROPERTIES POSITION_INDEPENDENT_CODE ON)
# Without this, GCC inlines no exported function in position-independent code.
target_compile_options(plcp_em_engine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_compile_features(plcp_em_engine PUBLIC cxx_std_17)
target_include_directories(plcp_em_engine PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE .)
target_link_libraries(plcp_em_engine PUBLIC Threads::Threads PRIVATE plcp_em::divsufsort ZLIB::ZLIB)

# The engine with its internal headers, for the program, the tests and the benchmarks.
add_library(plcp_em_internal INTERFACE)
target_include_directories(plcp_em_internal INTERFACE .)
target_link_libraries(plcp_em_internal INTERFACE plcp_em_engine plcp_em::divsufsort ZLIB::ZLIB)
