find_package(Threads REQUIRED)

# The engine knows no sdsl type, so one build of it serves both sdsl generations.
add_library(plcp_em_engine STATIC
  api/bwt_letters.cpp api/forecasts.cpp api/open_inputs.cpp api/outputs.cpp api/products.cpp api/released.cpp
  api/steps.cpp api/values.cpp api/index/bit_vectors.cpp api/index/index_job.cpp api/index/streams.cpp
  api/index/string.cpp api/index/vectors.cpp api/index/wavelet_bits.cpp
  verify/recurrence.cpp verify/symbol_group.cpp verify/verify.cpp
  bwt/digit_tree.cpp bwt/distinct_symbols.cpp bwt/gap_array.cpp bwt/gap_counters.cpp bwt/interleave.cpp
  bwt/landmarks.cpp bwt/leaf.cpp bwt/lf_index.cpp bwt/merge.cpp bwt/page_file.cpp bwt/pivot.cpp bwt/search.cpp
  bwt/search_kernel.cpp bwt/search_kernel_avx512.cpp bwt/sort_cost.cpp bwt/sort_plan.cpp bwt/sort_suffixes.cpp
  bwt/spelled_text.cpp bwt/spelling.cpp bwt/start_ranks.cpp bwt/suffix_comparer.cpp bwt/text.cpp bwt/tile_file.cpp
  bwt/transform.cpp
  plcp/construct.cpp plcp/irreducible.cpp plcp/long_values.cpp plcp/pairs.cpp plcp/period.cpp plcp/plcp_bits.cpp
  plcp/rank_gains.cpp plcp/rounds.cpp plcp/tally.cpp plcp/text_matcher.cpp plcp/text_order.cpp
  order/column_codec.cpp order/columns.cpp order/crumbs.cpp order/derive_samples.cpp order/derive_strings.cpp
  order/drop_codec.cpp order/drops.cpp order/leg_starts.cpp order/legs.cpp order/list_ranking.cpp order/plan.cpp
  order/ram_ranking.cpp order/rank_lists.cpp order/rank_order.cpp order/sampled_walk.cpp order/samples.cpp
  order/scratch_array.cpp order/slice_walk.cpp order/string_ends.cpp order/text_check.cpp order/unary.cpp
  order/value_column.cpp order/workspace.cpp
  lf/alphabet.cpp lf/block_tree.cpp lf/higher_digits.cpp lf/kernels.cpp lf/kernels_avx512.cpp lf/kernels_bmi2.cpp
  lf/kernels_portable.cpp lf/levels.cpp lf/mark_planes.cpp lf/mark_streams.cpp lf/pass.cpp lf/pieces.cpp
  lf/squeezed_bits.cpp lf/tree_file.cpp lf/walk.cpp lf/walker_streams.cpp
  format/foreign.cpp format/compression/containers.cpp format/text/npy.cpp format/text/symbol_files.cpp
  format/byte_order.cpp format/byte_stream.cpp format/file_kind.cpp format/packed_array.cpp format/spool.cpp
  format/views.cpp format/bwt/bwt_file.cpp format/bwt/editors.cpp format/bwt/letters.cpp format/bwt/margins.cpp
  format/bwt/raw_bwt.cpp format/bwt/run_bwt.cpp format/compression/bzip2.cpp format/compression/gzip.cpp
  format/compression/unpack.cpp format/compression/xz.cpp format/compression/zstd.cpp format/sdsl/int_vector.cpp
  format/sdsl/plcp_file.cpp format/sdsl/plcp_writer.cpp format/sdsl/select_support.cpp format/sdsl/select_writer.cpp
  format/text/doubts.cpp format/text/lines.cpp format/text/sequence_parser.cpp format/text/strands.cpp
  format/text/text_file.cpp format/bwt/runs/fmd.cpp format/bwt/runs/layout.cpp format/bwt/runs/records.cpp
  format/bwt/runs/run_view.cpp
  io/access.cpp io/disk_file.cpp io/disk_space.cpp
  io/distributor.cpp io/extent_list.cpp io/file.cpp io/forecast.cpp io/free_list.cpp io/job.cpp io/limits.cpp
  io/memory.cpp io/output.cpp io/output_path.cpp io/pipeline.cpp io/read_ahead.cpp io/scratch.cpp io/scratch_space.cpp
  io/sorter.cpp io/stream.cpp io/thread_team.cpp io/transfer_pool.cpp io/transfer_queue.cpp io/transfer_ring.cpp
  io/write_behind.cpp
)
set_target_properties(plcp_em_engine PROPERTIES POSITION_INDEPENDENT_CODE ON)
# Without this, GCC inlines no exported function in position-independent code.
target_compile_options(plcp_em_engine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_compile_features(plcp_em_engine PUBLIC cxx_std_17)
target_include_directories(plcp_em_engine PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE .)
target_link_libraries(plcp_em_engine PUBLIC Threads::Threads PRIVATE plcp_em::divsufsort ZLIB::ZLIB)

# The engine with its internal headers, for the tests and the benchmarks.
add_library(plcp_em_internal INTERFACE)
target_include_directories(plcp_em_internal INTERFACE .)
target_link_libraries(plcp_em_internal INTERFACE plcp_em_engine plcp_em::divsufsort ZLIB::ZLIB)

foreach(codec ${codecs})
  string(TOUPPER ${codec} name)
  set_source_files_properties(format/compression/${codec}.cpp PROPERTIES COMPILE_DEFINITIONS PLCP_EM_WITH_${name})
  target_link_libraries(plcp_em_engine PRIVATE plcp_em::${codec})
  target_compile_definitions(plcp_em_internal INTERFACE PLCP_EM_WITH_${name})
  target_link_libraries(plcp_em_internal INTERFACE plcp_em::${codec})
endforeach()
