// The order of the merges. Within a block they form a balanced tree. The blocks are then merged, from right to left,
// into the tail behind them, since only the left section of a merge must fit in RAM.
#include "bwt/steps.hpp"

namespace plcp_em::bwt {
namespace {

enum class order { top_down, bottom_up };

/// Calls `visit(left, right)` for each node of the tree over the leaves from `first` up to `end`.
template <class t_visit>
void walk_tree(const sort_state& work, u64 first, u64 end, order direction, t_visit& visit) {
    if (end - first < 2) return;
    const u64 middle = first + (end - first) / 2;
    if (direction == order::top_down) visit(work.section_of(first, middle), work.section_of(middle, end));
    walk_tree(work, middle, end, direction, visit);
    walk_tree(work, first, middle, direction, visit);
    if (direction == order::bottom_up) visit(work.section_of(first, middle), work.section_of(middle, end));
}

/// Calls `visit(first leaf, end leaf)` for each block, from right to left.
template <class t_visit>
void for_each_block(const sort_state& work, t_visit visit) {
    for (u64 end = work.leaves.size(); end > 0;) {
        const u64 first = (end - 1) / work.sizes.leaves_per_block * work.sizes.leaves_per_block;
        visit(first, std::exchange(end, first));
    }
}

/// At first every pivot is the empty suffix. Each block gets its own from the next block, and hands it down its tree.
template <class t_visit>
void for_each_pivot_change(const sort_state& work, t_visit visit) {
    for_each_block(work, [&](u64 first, u64 end) {
        if (first > 0) visit(work.section_of(first - work.sizes.leaves_per_block, first), work.section_of(first, end));
        walk_tree(work, first, end, order::top_down, visit);
    });
}

template <class t_visit>
void for_each_merge(const sort_state& work, t_visit visit) {
    for_each_block(work, [&](u64 first, u64 end) {
        walk_tree(work, first, end, order::bottom_up, visit);
        if (end < work.leaves.size()) visit(work.section_of(first, end), work.section_of(end, work.leaves.size()));
    });
}

void compare_across_leaves(sort_state& work) {
    u64 symbols = 0;
    for_each_pivot_change(work, [&](section left, section) { symbols += left.size(); });
    work.job.begin_phase("compare across leaves", symbols);
    for_each_pivot_change(work, [&](section left, section right) {
        if (right.begin / work.sizes.leaf_symbols % work.sizes.leaves_per_block != 0) note_end_rank(work, left, right);
        change_pivot(work, left, right);
    });
}

void merge_leaves(sort_state& work) {
    u64 symbols = 0, largest_left = 0;
    for_each_merge(work, [&](section left, section right) {
        symbols += left.size() + right.size();
        largest_left = std::max(largest_left, left.size());
    });
    work.job.begin_phase("merge leaves", symbols);
    // One allocation serves all merges: it is cleared once, and is large enough to get huge pages.
    const io::buffer<u8> memory(work.job.memory(), merge_bytes(work, largest_left));
    for_each_merge(work, [&](section left, section right) { merge(work, left, right, memory.all()); });
}

}  // namespace

void sort_suffixes(sort_state& work) {
    compare_across_leaves(work);
    sort_leaves(work);
    merge_leaves(work);
    work.smaller.discard();
}

}  // namespace plcp_em::bwt
