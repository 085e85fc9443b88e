// What one walk leaves at the ranks, and its merge into rank order.
#pragma once

#include <functional>

#include "io/sort/distributor.hpp"
#include "walk/rank_lists.hpp"
#include "walk/to_rank/drop_codec.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::walk {

/// Takes a value for each rank, a block at a time. Several blocks are under way at once, each in a *slot*.
/// Only `deliver` is required.
struct block_handlers {
    /// The RAM that the handlers need for each slot, and for all together.
    u64 slot_bytes = 0, shared_bytes = 0;
    /// Before a merge, with the number of its slots and its ranks.
    std::function<void(size_t slots, io::key_range ranks)> begin;
    /// For one block after the other, on any thread.
    std::function<void(size_t slot, const lf::block&)> fetch;
    /// For several blocks at once, in any order. It may overwrite the values.
    std::function<void(size_t slot, const lf::block&, span<u64> values)> prepare;
    /// For one block after the other, on the caller's thread.
    std::function<void(size_t slot, const lf::block&, span<const u64> values)> deliver;
    /// After a merge. Frees what `begin` took.
    std::function<void()> end;
};

/// How to read the values of one list that covers some ranks: each stands for itself times `factor`, plus `offset`.
struct list_scale {
    u64 factor = 1, offset = 0;
};

/// Whether every rank has a drop. If not, the handlers get only those that do, each value above a 16-bit place.
enum class coverage { all_ranks, some_ranks };

class drops {
  public:
    drops(workspace& work, const value_widths& widths, coverage covered)
        : work_(&work), widths_(widths), covered_(covered), lists_(work.space, work.shape()) {}

    /// `values[i]` belongs to the place of `walkers[i]`. As `rank_lists::add`.
    void add(const lf::block& at, span<const lf::walker> walkers, const u64* values, drop_encoder& encoder) {
        if (!walkers.empty()) lists_.add(at, encoder.encode(walkers, values, widths_));
    }
    void end_list(list_scale scale = {}) {
        lists_.end_list();
        scales_.push_back(scale);
    }
    rank_lists& lists() { return lists_; }

    /// A job with a checkpoint merges so many chunks between two saves.
    size_t chunks_per_save() const { return ceil_div(work_->shape().chunks(), 8); }
    void describe(io::archive& saved);

    /// Shows these chunks to `handlers`, and gives their disk back on the way.
    void merge(lf::chunk_range range, const block_handlers& handlers);

  private:
    class merger;

    workspace* work_;
    value_widths widths_;
    coverage covered_;
    rank_lists lists_;
    std::vector<list_scale> scales_;
};

}  // namespace plcp_em::walk
