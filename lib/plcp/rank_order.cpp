#include "plcp/rank_order.hpp"

#include "format/plcp_file.hpp"
#include "plcp/scratch_array.hpp"

namespace plcp_em::plcp {
namespace {

constexpr u64 slice_bits_per_symbol = 10;

/// Cuts the ranks into slices whose share of `records` fits the allowance.
std::vector<io::key_range> make_slices(const workspace& work, u64 records) {
    const u64 n = work.n(), record_bits = 2 * u64{bit_width(n)};
    const u64 allowed_bits = slice_bits_per_symbol * n + 8 * work.space.resident_bytes();
    const u64 ranks =
        round_up(ceil_div(n, ceil_div(records * record_bits + 1, allowed_bits)), work.shape().block_ranks);
    std::vector<io::key_range> slices;
    for (u64 first = 0; first < n; first += ranks) slices.push_back({first, std::min(first + ranks, n)});
    return slices;
}

/// Calls `visit(worker, rank, position)` for each of `ranks`, in no order.
template <class t_visit>
void walk_slice(workspace& work, io::key_range ranks, t_visit visit) {
    const walk_grid grid = grid_of(work);
    sampled_walk(work, samples_after_start::kept).run([&](u64 steps) {
        lf::sweep_handlers handlers;
        handlers.visit = [&, steps](const lf::block& at, span<lf::walker> walkers) {
            if (!ranks.holds(at.first_rank)) return walkers;
            for (const lf::walker w : walkers) {
                visit(at.worker, at.first_rank + lf::place_of(w), grid.position(lf::id_of(w), steps));
            }
            return walkers;
        };
        return handlers;
    });
}

bool divides_any(const std::vector<divisor>& rates, u64 number) {
    return std::any_of(rates.begin(), rates.end(), [number](const divisor& rate) { return rate.divides(number); });
}

}  // namespace

void stream_samples(workspace& work, const std::vector<u64>& rank_rates, const std::vector<u64>& position_rates,
                    const std::function<void(u64, u64)>& on_sample) {
    const u64 n = work.n();
    const std::vector<divisor> by_rank(rank_rates.begin(), rank_rates.end());
    const std::vector<divisor> by_position(position_rates.begin(), position_rates.end());
    u64 count = 0;
    for (const std::vector<u64>* rates : {&rank_rates, &position_rates}) {
        for (const u64 rate : *rates) count = std::min(count + ceil_div(n, rate), n);
    }
    const std::vector<io::key_range> slices = make_slices(work, count);
    work.job.begin_phase("sample suffixes", n * slices.size());
    for (const io::key_range& ranks : slices) {
        io::sorter samples =
            make_sorter(work.space, ranks.end - ranks.first, bit_width(n), count / slices.size(), work.shape().workers);
        walk_slice(work, ranks, [&](unsigned worker, u64 rank, u64 position) {
            if (divides_any(by_rank, rank) || divides_any(by_position, position))
                samples.push(worker, rank - ranks.first, position);
        });
        samples.finish();
        io::sorted_reader(samples, {}, work.memory().free_bytes() / 2).for_each([&](io::record sample) {
            on_sample(ranks.first + sample.key, sample.value);
        });
    }
}

void stream_lcp(workspace& work, const format::packed_array& plcp, u64 shift,
                const std::function<void(span<const u64>)>& on_values) {
    const u64 n = work.n();
    const unsigned workers = work.shape().workers;
    const std::vector<io::key_range> slices = make_slices(work, n);
    work.job.begin_phase("rank order", n * slices.size());
    for (const io::key_range& ranks : slices) {
        const u64 count = ranks.end - ranks.first;
        io::sorter by_entry = make_sorter(work.space, n, bit_width(count - 1), count, workers);
        walk_slice(work, ranks, [&](unsigned worker, u64 rank, u64 position) {
            by_entry.push(worker, position + shift - (position + shift >= n ? n : 0), rank - ranks.first);
        });
        by_entry.finish();

        io::sorter by_rank = make_sorter(work.space, count, bit_width(n), count, workers);
        io::drain(by_entry, workers, work.memory().free_bytes() / 4 * 3, [&](unsigned worker, io::sorted_reader& in) {
            format::plcp_cursor values(work.memory(), plcp, work.shape().stream_bytes);
            in.for_each([&](io::record entry) { by_rank.push(worker, entry.value, values.value_at(entry.key)); });
        });
        by_rank.finish();
        io::scatter<u64>(by_rank, {0, count}, work.memory().free_bytes() / 2, on_values);
    }
}

}  // namespace plcp_em::plcp
