// Merging two sorted sections by a gap array (Ferragina, Gagie and Manzini 2012).
#include "bwt/search.hpp"
#include "bwt/steps.hpp"

namespace plcp_em::bwt {
namespace {

void move_left_rows(sort_state& work, section left, const gap_array& gaps) {
    work.for_each_window(left, [&](section window) {
        work.rows.update(work.sampled.slot(window.begin), work.sampled.slot(window.end),
                         [&](u64 row) { return gaps.merged_row(row); });
    });
    u64& first_row = work.notes_of(left).first_row;
    first_row = gaps.merged_row(first_row);
}

/// In place. With the left BWT in RAM, a window of the result covers only right rows that it or an earlier window
/// holds. So windows read their right rows in turn, and may then be written in any order.
void interleave_bwts(sort_state& work, section left, section right, const gap_array& gaps, bytes left_bwt) {
    work.for_each_window(left, [&](section window) {
        work.bwt.read(window.begin, left_bwt.subspan(window.begin - left.begin, window.size()));
    });

    const u64 rows = left.size() + right.size(), window_rows = std::min(work.sizes.window_symbols, rows);
    std::mutex turn;
    u64 merged_taken = 0, right_taken = 0;
    const auto take_window = [&](bytes right_bwt) {
        const std::lock_guard lock(turn);
        const section window{merged_taken, std::min(merged_taken + window_rows, rows)};
        const u64 right_end = window.end - gaps.left_rows_before(window.end);
        work.bwt.read(right.begin + right_taken, right_bwt.first(right_end - right_taken));
        merged_taken = window.end;
        right_taken = right_end;
        return window;
    };
    work.job.parallel(work.sizes.workers, [&](unsigned) {
        const io::buffer<u8> right_bwt(work.job.memory(), window_rows + gap_array::padding_bytes);
        const io::buffer<u8> merged(work.job.memory(), right_bwt.size());
        for (section window = take_window(right_bwt.all()); window.size() > 0; window = take_window(right_bwt.all())) {
            gaps.interleave(window.begin, left_bwt, right_bwt.data(), merged.first(window.size()));
            work.bwt.write(left.begin + window.begin, merged.first(window.size()));
        }
    });
}

}  // namespace

size_t merge_bytes(const sort_state& work, u64 left_rows) {
    return (lf_index::levels_for(size_of(work.alphabet)) + 2) * lf_index::level_bytes(left_rows);
}

void merge(sort_state& work, section left, section right, bytes memory) {
    // The gaps take the place of what the index was built from, and the left BWT later takes the index's.
    const bytes gap_memory = memory.first(2 * lf_index::level_bytes(left.size()));
    const bytes index_memory = memory.subspan(gap_memory.size());
    const lf_index index(work, left, index_memory, gap_memory);
    gap_array gaps(work, left.size(), right.size(), gap_memory);
    rank_suffixes(work, left, right, index, gaps);

    gaps.finish(work);
    move_left_rows(work, left, gaps);
    interleave_bwts(work, left, right, gaps, index_memory.first(left.size()));
    work.job.advance(left.size());
}

}  // namespace plcp_em::bwt
