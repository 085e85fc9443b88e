#include "walk/to_rank/value_dropper.hpp"

#include "io/job.hpp"

namespace plcp_em::walk {

value_dropper::value_dropper(workspace& work, const format::packed_array& vector, u64 ram_bytes,
                             lf::per_worker<drop_batch>& batches, coverage covered, std::optional<drops>& out)
    : work_(&work),
      grid_(grid_of(work)),
      batches_(&batches),
      column_(work, vector),
      out_(&out.emplace(work, column_.widths(), covered)) {
    column_.narrow_to(std::min(ram_bytes - share::least_value_sorter.of(ram_bytes), work.layout.max_array_bytes));
    if (!column_.is_wide_enough()) column_.narrow_to(ram_bytes - share::most_value_sorter.of(ram_bytes));
    sorting_bytes_ = (column_.is_wide_enough() ? share::least_value_sorter : share::most_value_sorter).of(ram_bytes);
}

io::sorter_shape value_dropper::sorter_for(u64 key_end) const {
    const u64 expected = column_.is_wide_enough() ? 1 : grid_.walkers();
    return {key_end, bit_width(2 * grid_.n), expected, work_->shape().workers, sorting_bytes_ / 2};
}

void value_dropper::begin_sweep(u64 steps) {
    column_.fill(steps);
    absent_.emplace(work_->space, sorter_for(grid_.walkers()));
}

void value_dropper::visit(const lf::block& at, span<const lf::walker> walkers, run_filter* filter) {
    drop_batch& own = (*batches_)[at.worker];
    const bool has_all = column_.look_up(walkers, own.values.data());
    if (filter != nullptr) walkers = filter->keep_least(own.values.data(), column_.absent(), grid_.walkers() - 1);
    if (!has_all) {
        size_t count = 0;
        for (size_t i = 0; i < walkers.size(); ++i) {
            if (own.values[i] == column_.absent()) {
                absent_->push(at.worker, lf::id_of(walkers[i]), at.rank_of(walkers[i]));
            } else {
                own.values[count] = own.values[i];
                own.walkers[count++] = walkers[i];
            }
        }
        walkers = own.walkers.first(count);
    }
    out_->add(at, walkers, own.values.data(), own.encoder);
}

void value_dropper::end_sweep(lf::chunk_range served) {
    out_->end_list();
    drop_absent_values(served);
}

void value_dropper::drop_absent_values(lf::chunk_range served) {
    const lf::geometry& shape = work_->shape();
    absent_->finish();
    if (absent_->size() == 0) return absent_.reset();
    io::sorter_shape by_rank_shape = sorter_for(grid_.n);
    by_rank_shape.expected_count = absent_->size();
    io::sorter by_rank(work_->space, by_rank_shape);
    column_.look_up_sorted(*absent_, by_rank, sorting_bytes_ / 2);
    absent_.reset();
    by_rank.finish();

    const auto parts = static_cast<unsigned>(std::min<u64>(shape.workers, served.size()));
    work_->job.parallel(parts, [&](unsigned worker) {
        const auto border = [&](u64 part) { return (served.first + served.size() * part / parts) * shape.chunk_ranks; };
        io::sorted_reader in(by_rank, {border(worker), border(worker + 1)}, sorting_bytes_ / parts);
        drop_sorted(worker, in);
    });
    out_->end_list();
}

void value_dropper::drop_sorted(unsigned worker, io::sorted_reader& in) {
    drop_batch& own = (*batches_)[worker];
    lf::block at{};
    size_t count = 0;
    const auto flush = [&] {
        out_->add(at, own.walkers.first(std::exchange(count, 0)), own.values.data(), own.encoder);
    };
    in.for_each([&](io::record drop) {
        if (drop.key >= at.end_rank() || count == lf::max_batch_walkers(work_->shape())) {
            flush();
            at = work_->shape().block_of(worker, drop.key);
        }
        own.walkers[count] = drop.key - at.first_rank;
        own.values[count++] = drop.value;
    });
    flush();
}

}  // namespace plcp_em::walk
