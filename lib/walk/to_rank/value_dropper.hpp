// Drops one column of values during a walk: each walker leaves the value of its position at its rank.
#pragma once

#include "walk/to_rank/drops.hpp"
#include "walk/to_rank/value_column.hpp"

namespace plcp_em::walk {

/// One worker's buffers for a batch of drops.
struct drop_batch {
    explicit drop_batch(workspace& work)
        : walkers(work.memory(), lf::max_batch_walkers(work.shape()) + 1),
          values(work.memory(), walkers.size()),
          encoder(work.memory(), *work.shape().cpu, walkers.size()) {}

    io::buffer<lf::walker> walkers;
    io::buffer<u64> values;
    drop_encoder encoder;
};

class value_dropper {
  public:
    /// Opens `out`. `vector` is as in `row_columns::values`.
    value_dropper(workspace& work, const format::packed_array& vector, u64 ram_bytes,
                  lf::per_worker<drop_batch>& batches, coverage covered, std::optional<drops>& out);

    u64 size_bytes() const { return column_.size_bytes() + sorting_bytes_; }
    rank_lists& lists() { return out_->lists(); }

    void begin_sweep(u64 steps);
    /// `filter` may be null.
    void visit(const lf::block& at, span<const lf::walker> walkers, run_filter* filter);
    /// Takes the chunks that were visited.
    void end_sweep(lf::chunk_range served);

  private:
    /// Values are absent if the column is narrow. Otherwise only the last walker's is.
    io::sorter_shape sorter_for(u64 key_end) const;
    /// What the column does not hold goes into the vector's order and back by sorting, and makes a list of its own.
    void drop_absent_values(lf::chunk_range served);
    void drop_sorted(unsigned worker, io::sorted_reader& in);

    workspace* work_;
    walk_grid grid_;
    lf::per_worker<drop_batch>* batches_;
    value_column column_;
    drops* out_;
    std::optional<io::sorter> absent_;  // the ranks of walkers, by id
    u64 sorting_bytes_ = 0;
};

}  // namespace plcp_em::walk
