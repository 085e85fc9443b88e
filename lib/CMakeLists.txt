find_package(Threads REQUIRED)

# The engine knows no sdsl type, so one build of it serves both sdsl generations.
add_library(plcp_em_engine STATIC
  api/bwt_letters.cpp api/forecasts.cpp api/identity.cpp api/matches.cpp api/open_inputs.cpp api/outputs.cpp api/products.cpp
  api/released.cpp api/repeats.cpp api/threshold_files.cpp api/values.cpp api/with_workspace.cpp
  api/dedup/corpus_writer.cpp api/dedup/cutter.cpp api/dedup/dedup.cpp api/dedup/output_folder.cpp
  api/steps/arrays.cpp api/steps/callbacks.cpp api/steps/strings.cpp
  api/index/bit_vectors.cpp api/index/index_job.cpp api/index/streams.cpp api/index/string.cpp api/index/vectors.cpp
  api/index/wavelet_bits.cpp
  matches/match_vector.cpp matches/matches.cpp matches/row_stack.cpp
  thresholds/borders.cpp thresholds/runs.cpp thresholds/thresholds.cpp
  verify/recurrence.cpp verify/symbol_group.cpp verify/verify.cpp
  bwt/isa_samples.cpp bwt/planner.cpp bwt/saved_sections.cpp bwt/sort_cost.cpp bwt/sort_suffixes.cpp bwt/transform.cpp
  bwt/alphabets/distinct_symbols.cpp bwt/alphabets/spelled_text.cpp bwt/alphabets/spelling.cpp
  bwt/leaves/leaf.cpp bwt/leaves/pivot.cpp bwt/leaves/range_matcher.cpp bwt/leaves/suffix_sorter.cpp bwt/leaves/word_sort.cpp
  bwt/merge/digit_tree.cpp bwt/merge/gap_array.cpp bwt/merge/gap_counters.cpp bwt/merge/interleave.cpp
  bwt/merge/lf_index.cpp bwt/merge/merge.cpp
  bwt/merge/occ_lines.cpp bwt/merge/sa_samples.cpp bwt/merge/search.cpp bwt/merge/search_kernel.cpp
  bwt/merge/search_kernel_avx512.cpp bwt/merge/start_ranks.cpp bwt/merge/suffix_comparer.cpp
  bwt/storage/page_file.cpp bwt/storage/text.cpp bwt/storage/tile_file.cpp
  plcp/construct.cpp plcp/irreducible.cpp plcp/long_values.cpp plcp/pairs.cpp plcp/period.cpp plcp/plcp_bits.cpp
  plcp/rank_gains.cpp plcp/rounds.cpp plcp/tally.cpp plcp/text_matcher.cpp plcp/text_order.cpp
  walk/column_codec.cpp walk/columns.cpp walk/plan.cpp walk/rank_lists.cpp walk/sampled_walk.cpp walk/samples.cpp
  walk/scratch_array.cpp walk/string_ends.cpp walk/text_check.cpp walk/unary.cpp walk/workspace.cpp
  walk/derive/derive_samples.cpp walk/derive/derive_strings.cpp walk/derive/inner_samples.cpp
  walk/derive/list_ranking.cpp walk/derive/prepare_samples.cpp walk/derive/ram_ranking.cpp
  walk/derive/sublist_starts.cpp walk/derive/sublists.cpp
  walk/to_rank/drop_codec.cpp walk/to_rank/drops.cpp walk/to_rank/rank_order.cpp walk/to_rank/row_merge.cpp
  walk/to_rank/run_filter.cpp walk/to_rank/slice_walk.cpp walk/to_rank/value_column.cpp walk/to_rank/value_dropper.cpp
  lf/mark_planes.cpp lf/mark_streams.cpp lf/pieces.cpp lf/walk.cpp lf/walker_streams.cpp
  lf/kernels/cpu.cpp lf/kernels/kernels.cpp lf/kernels/kernels_avx2.cpp lf/kernels/kernels_avx512.cpp lf/kernels/kernels_bmi2.cpp
  lf/kernels/kernels_plain.cpp lf/kernels/kernels_portable.cpp
  lf/trees/alphabet.cpp lf/trees/block_runs.cpp lf/trees/block_tree.cpp lf/trees/higher_digits.cpp lf/trees/levels.cpp
  lf/trees/pass.cpp lf/trees/squeezed_bits.cpp lf/trees/tree_file.cpp
  format/advice.cpp format/array_writer.cpp format/byte_order.cpp format/byte_stream.cpp format/file_kind.cpp
  format/foreign.cpp format/packed_array.cpp format/spool.cpp format/views.cpp
  format/bwt/bwt_file.cpp format/bwt/editors.cpp format/bwt/letters.cpp format/bwt/margins.cpp format/bwt/raw_bwt.cpp
  format/bwt/run_bwt.cpp
  format/bwt/runs/fmd.cpp format/bwt/runs/layout.cpp format/bwt/runs/records.cpp format/bwt/runs/run_view.cpp
  format/compression/bzip2.cpp format/compression/containers.cpp format/compression/gzip.cpp
  format/compression/packer.cpp format/compression/unpack.cpp format/compression/xz.cpp format/compression/zstd.cpp
  format/corpus/characters.cpp format/corpus/corpus.cpp format/corpus/documents.cpp format/corpus/json_lines.cpp
  format/sdsl/int_vector.cpp format/sdsl/plcp_file.cpp format/sdsl/plcp_writer.cpp format/sdsl/select_support.cpp
  format/sdsl/select_writer.cpp
  format/text/lines.cpp format/text/names.cpp format/text/npy.cpp format/text/sequence_parser.cpp format/text/strands.cpp
  format/text/symbol_files.cpp format/text/text_file.cpp format/text/token_width.cpp format/text/warnings.cpp
  io/forecast.cpp io/free_list.cpp io/job.cpp io/limits.cpp io/memory.cpp io/pipeline.cpp io/thread_team.cpp
  io/checkpoint/checkpoint.cpp io/checkpoint/checksum.cpp io/checkpoint/copier.cpp io/checkpoint/data_files.cpp
  io/checkpoint/folder.cpp io/checkpoint/manifest.cpp io/checkpoint/records.cpp io/checkpoint/save_rule.cpp
  io/checkpoint/saved_output.cpp io/checkpoint/saved_state.cpp
  io/files/access.cpp io/files/disk_file.cpp io/files/disk_space.cpp io/files/file.cpp io/files/output.cpp
  io/files/output_path.cpp io/files/read_ahead.cpp io/files/transfer_pool.cpp io/files/transfer_queue.cpp
  io/files/transfer_ring.cpp io/files/write_behind.cpp
  io/scratch/extent_list.cpp io/scratch/scratch.cpp io/scratch/scratch_space.cpp io/scratch/stream.cpp
  io/sort/distributor.cpp io/sort/sorter.cpp
)
# A kernel compiles shared loops for its own CPU. In a long unit, GCC would inline less of the sorter.
plcp_em_join_sources(plcp_em_engine ALONE "kernels?(_avx2|_avx512|_bmi2|_plain|_portable)|search_kernel|suffix_sorter")
set_target_properties(plcp_em_engine PROPERTIES POSITION_INDEPENDENT_CODE ON)
# Without this, GCC inlines no exported function in position-independent code.
target_compile_options(plcp_em_engine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_compile_features(plcp_em_engine PUBLIC cxx_std_17)
target_include_directories(plcp_em_engine PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE .)
target_link_libraries(plcp_em_engine PUBLIC Threads::Threads PRIVATE ZLIB::ZLIB)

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
