// The order of the merges. Only the left section of a merge must fit in RAM, and a *block* is the longest that does.
// Within a block the merges form a balanced tree. The blocks are merged, from right to left, into the *tail* behind
// them.
//
// How long a block can be depends on how well it compresses, which shows only once it is sorted. So its length follows
// from the blocks so far, and one that turns out too large is sorted again, in shorter blocks.
#include <stdexcept>

#include "bwt/leaves/leaves.hpp"
#include "bwt/merge/merge.hpp"
#include "bwt/sort_cost.hpp"
#include "bwt/sort_suffixes.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

class merger {
  public:
    explicit merger(sort_state& work) : work_(&work) {}

    /// Returns the leaves that must be sorted again before the next call; none if the text is sorted.
    section run() {
        const sort_plan& sizes = work_->sizes;
        const u64 leaves = work_->leaves.size();
        work_->job.begin_phase("merge leaves", 0);
        // One allocation serves all merges: it is cleared once, and is large enough to get huge pages.
        const io::buffer<u8> memory(work_->job.memory(), sizes.merge_bytes);
        memory_ = memory.all();
        if (sorted_.empty()) {
            // The tail is never a left section itself.
            tail_ = leaves - std::min(leaves, 2 * sizes.safe_block_leaves);
            work_->job.expect_work(merge_work(sizes, work_->text.size, leaves, sizes.likely_block_leaves));
            if (!merge_tree(tail_, leaves)) throw_misplanned();
            densest_ = last_density_;
        }
        while (tail_ > 0) {
            const u64 most = block_leaves(), first = tail_ - tail_ / ceil_div(tail_, most);
            work_->job.expect_work(merge_work(sizes, work_->text.size, tail_, most));
            const bool fits = merge_tree(first, tail_) && merge_top();
            densest_ = std::max(densest_, last_density_);
            if (!fits) {
                if (tail_ - first <= sizes.safe_block_leaves) throw_misplanned();
                work_->job.postpone_phase();
                sorted_.resize(1);
                return {first, tail_};
            }
            tail_ = first;
        }
        return {};
    }

  private:
    [[noreturn]] static void throw_misplanned() {
        throw std::logic_error("a block of the BWT that must fit its merge does not");
    }

    u64 block_leaves() const {
        constexpr double margin = 1.02;
        const sort_plan& sizes = work_->sizes;
        if (sizes.has_fixed_blocks) return sizes.safe_block_leaves;
        const auto rows = static_cast<u64>(static_cast<double>(memory_.size()) / (densest_ * margin));
        return std::max(rows / sizes.leaf_symbols, sizes.safe_block_leaves);
    }

    /// Puts the leaves from `first` up to `end` on the stack as one section, unless a merge does not fit.
    bool merge_tree(u64 first, u64 end) {
        if (end - first == 1) {
            sorted_.push_back(work_->section_of(first, end));
            return true;
        }
        const u64 middle = first + (end - first) / 2;
        return merge_tree(middle, end) && merge_tree(first, middle) && merge_top();
    }

    bool merge_top() {
        const u64 rows = sorted_.back().size(), needed_bytes = merge(*work_, sorted_, memory_);
        last_density_ = static_cast<double>(needed_bytes) / static_cast<double>(rows);
        return needed_bytes <= memory_.size();
    }

    sort_state* work_;
    bytes memory_;
    section_stack sorted_;
    u64 tail_ = 0;                           // its first leaf
    double last_density_ = 0, densest_ = 0;  // bytes for each left row: of the last merge, and the most of any block
};

}  // namespace

void sort_suffixes(sort_state& work) {
    merger merges(work);
    for (section leaves{0, work.leaves.size()}; leaves.size() > 0;) {
        compare_across_leaves(work, leaves.begin, leaves.end);
        sort_leaves(work, leaves.begin, leaves.end);
        work.merge_buffers = io::buffer<u8>(work.job.memory(), merge_buffer_bytes(work.sizes));
        leaves = merges.run();
        work.merge_buffers = {};
    }
    work.carries.truncate(0);
}

}  // namespace plcp_em::bwt
