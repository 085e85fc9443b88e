// The order of the merges. Only the left section of a merge must fit in RAM, and a *block* is the longest that does.
// Within a block the merges form a balanced tree. The blocks are merged, from right to left, into the *tail* behind
// them.
//
// How long a block can be depends on how well it compresses, which shows only once it is sorted. So its length follows
// from the blocks so far, and one that turns out too large is sorted again, in shorter blocks.
//
// So the sorted sections always reach up to the end of the text, and they are all that a checkpoint holds.
#include <stdexcept>

#include "bwt/leaves/leaves.hpp"
#include "bwt/merge/merge.hpp"
#include "bwt/saved_sections.hpp"
#include "bwt/sort_cost.hpp"
#include "bwt/sort_suffixes.hpp"
#include "io/checkpoint/saved_state.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

/// Only merged sections can be saved. So with a checkpoint, the leaves are sorted in so many batches, as the merges
/// come to them.
constexpr u64 leaf_batches = 16;
/// Sorting a leaf takes about as long as merging twice its rows.
constexpr u64 rows_per_leaf_symbol = 2;

class merger {
  public:
    explicit merger(sort_state& work)
        : work_(&work),
          sizes_(&work.sizes),
          leaves_(work.leaves.size()),
          tail_(leaves_),
          block_(leaves_),
          copies_(work),
          state_(work.job, "bwt/sections", [this](io::archive& saved) {
              saved.numbers(saved_tail_, saved_block_, block_rows_, densest_);
              copies_.describe(saved);
          }) {}

    void run() {
        if (state_.resume()) restore();
        unsorted_ = first_on_stack();
        work_->job.pass_over("sort leaves", 1 - static_cast<double>(unsorted_) / static_cast<double>(leaves_));
        if (unsorted_ > 0) compare_across_leaves(*work_, 0, unsorted_);
        while (tail_ > 0) {
            if (block_ == tail_) choose_block();
            const bool fits = merge_tree(block_, tail_) && (!has_tail() || merge_top());
            densest_ = std::max(densest_, last_density_);
            if (!fits) give_up_block();
            tail_ = block_;
        }
        if (sorted_.size() != 1) throw std::logic_error("the sections of the BWT have not all been merged");
        end_merging();
        prepare_save();
        state_.offer_end();
    }

  private:
    /// The plan's leaves divide those of the run before, unless the budget has no room for such.
    void restore() {
        const u64 leaf = sizes_->leaf_symbols;
        if (!copies_.are_whole_leaves() || (saved_block_ % leaf != 0 && saved_block_ != work_->text.size))
            return work_->job.warn(
                "the sorted parts of the BWT were saved with another budget, so they are done again");
        tail_ = ceil_div(saved_tail_, leaf);
        block_ = ceil_div(saved_block_, leaf);
        sorted_ = copies_.restore();
    }

    bool has_tail() const { return tail_ < leaves_; }
    u64 first_on_stack() const { return sorted_.empty() ? leaves_ : sorted_.back().begin / sizes_->leaf_symbols; }
    /// The first block becomes the tail, which is never a left section itself.
    u64 safe_leaves() const { return (has_tail() ? 1 : 2) * sizes_->safe_block_leaves; }

    u64 block_leaves() const {
        constexpr double margin = 1.02;
        if (sizes_->has_fixed_blocks) return sizes_->safe_block_leaves;
        if (!has_tail()) return sizes_->likely_block_symbols / sizes_->leaf_symbols;
        const auto rows = static_cast<u64>(static_cast<double>(sizes_->merge_bytes) / (densest_ * margin));
        return std::max(rows / sizes_->leaf_symbols, sizes_->safe_block_leaves);
    }

    void choose_block() {
        // Blocks are of equal length, since a short one would cost as long a search as any.
        const u64 first = has_tail() ? 0 : std::min(tail_, safe_leaves());
        const u64 blocks = ceil_div(tail_ - first, block_leaves()) + (has_tail() ? 0 : 1);
        block_ = tail_ - (has_tail() ? tail_ / blocks : std::min(first, tail_ / blocks));
        block_rows_ = 0;
        if (is_merging()) expect_merges();
    }

    /// Keeps only the tail, and sorts the leaves before it anew.
    void give_up_block() {
        if (sorted_.back().size() <= sizes_->safe_block_leaves * sizes_->leaf_symbols)
            throw std::logic_error("a block of the BWT that must fit its merge does not");
        const u64 first = first_on_stack();
        sorted_.resize(1);
        block_ = first_on_stack();
        pause_merging();
        compare_across_leaves(*work_, first, block_);
        sort_batch(first, block_);
    }

    /// Puts the leaves from `first` up to `end` on the stack as one section, unless a merge does not fit.
    bool merge_tree(u64 first, u64 end) {
        const section whole = work_->section_of(first, end);
        const auto holds_it = [&](section each) { return each.begin <= whole.begin && whole.end <= each.end; };
        if (std::any_of(sorted_.begin(), sorted_.end(), holds_it)) return true;
        if (end - first == 1) {
            if (first < unsorted_) sort_next_batch();
            sorted_.push_back(whole);
            return true;
        }
        const u64 middle = middle_of(first, end);
        return merge_tree(middle, end) && merge_tree(first, middle) && merge_top();
    }

    /// Only the top two sections of the stack can be merged. So where an earlier run, with other leaves, has left
    /// sections before the middle, either all of them go to the right side, or only the last.
    u64 middle_of(u64 first, u64 end) const {
        const u64 middle = first + (end - first) / 2, all = first_on_stack();
        if (middle <= all) return middle;
        const auto is_within = [&](section each) { return each.begin < end * sizes_->leaf_symbols; };
        const u64 last = std::find_if(sorted_.begin(), sorted_.end(), is_within)->begin / sizes_->leaf_symbols;
        return all > first && middle + (middle - all) < last ? all : last;
    }

    bool merge_top() {
        if (!is_merging()) begin_merging();
        const u64 left_rows = sorted_.back().size(), rows = left_rows + sorted_[sorted_.size() - 2].size();
        offer_before(rows);
        const u64 needed_bytes = merge(*work_, sorted_, memory_.all());
        block_rows_ += rows;
        last_density_ = static_cast<double>(needed_bytes) / static_cast<double>(left_rows);
        return needed_bytes <= memory_.size();
    }

    void sort_next_batch() {
        const u64 most = state_.can_be_saved() ? round_up(ceil_div(leaves_, leaf_batches), sizes_->workers) : leaves_;
        const u64 end = std::exchange(unsorted_, unsorted_ - std::min(unsorted_, most));
        offer_before(rows_per_leaf_symbol * work_->section_of(unsorted_, end).size());
        pause_merging();
        sort_batch(unsorted_, end);
    }

    void sort_batch(u64 first, u64 end) {
        work_->job.begin_phase("sort leaves",
                               work_->section_of(0, unsorted_).size() + work_->section_of(first, end).size());
        sort_leaves(*work_, first, end);
        if (unsorted_ > 0) work_->job.postpone_phase();
    }

    /// Before a step that takes as long as a merge of so many rows.
    void offer_before(u64 rows) {
        if (state_.can_be_saved()) prepare_save();
        state_.offer(rows);
    }
    void prepare_save() {
        saved_tail_ = work_->section_of(0, tail_).end;
        saved_block_ = work_->section_of(0, block_).end;
        copies_.take(sorted_);
    }

    // One allocation serves all merges in a row: it is cleared once, and is large enough to get huge pages.
    bool is_merging() const { return work_->merge_buffers.size() > 0; }
    void begin_merging() {
        work_->job.begin_phase("merge leaves", 0);
        expect_merges();
        work_->job.memory().trim();  // the leaves' buffers
        work_->merge_buffers = io::buffer<u8>(work_->job.memory(), merge_buffer_bytes(*sizes_));
        memory_ = io::buffer<u8>(work_->job.memory(), sizes_->merge_bytes);
    }
    void expect_merges() {
        const u64 rows = merge_work(*sizes_, work_->text.size, tail_, block_leaves());
        work_->job.expect_work(rows - std::min(rows, block_rows_));
    }
    void pause_merging() {
        if (is_merging()) work_->job.postpone_phase();
        end_merging();
    }
    void end_merging() {
        memory_ = {};
        work_->merge_buffers = {};
    }

    sort_state* work_;
    const sort_plan* sizes_;
    io::buffer<u8> memory_;
    section_stack sorted_;
    u64 leaves_;
    u64 tail_, block_;                       // their first leaves; the same between two blocks
    u64 saved_tail_ = 0, saved_block_ = 0;   // as positions, since the next run may have shorter leaves
    u64 unsorted_ = 0;                       // the leaves before this one
    u64 block_rows_ = 0;                     // that the merges of this block have had
    double last_density_ = 0, densest_ = 0;  // bytes for each left row: of the last merge, and the most of any block
    saved_sections copies_;
    io::saved_state state_;
};

}  // namespace

void sort_suffixes(sort_state& work) {
    if (work.leaves.size() > 0) merger(work).run();
    work.carries.truncate(0);
}

}  // namespace plcp_em::bwt
