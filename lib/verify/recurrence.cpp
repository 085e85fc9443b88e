#include "verify/recurrence.hpp"

#include <algorithm>

#include "io/job.hpp"

namespace plcp_em::verify {
namespace {

/// Holds the sum of a block's values, each plus one and times a power.
__extension__ using wide = unsigned __int128;
static_assert(bit_width(lf::geometry::max_block_ranks) + io::max_symbol_bits + 1 + bit_width(prime) <= 128);

u64 reduced(wide number) {
    return static_cast<u64>(((number & prime) + (number >> 61 & prime) + (number >> 122))) % prime;
}

u64 times(u64 a, u64 b) {
    return reduced(wide{a} * b);
}

u64 power(u64 base, u64 exponent) {
    u64 result = 1;
    for (; exponent > 0; exponent /= 2, base = times(base, base))
        result = exponent % 2 == 1 ? times(result, base) : result;
    return result;
}

}  // namespace

/// What a block tells by itself.
class recurrence::block_summary {
  public:
    struct occurrences {
        wide sum;          ///< Of the right-hand sides of all but the first, with exponents that count from the first.
        u64 least_before;  ///< Of the block's values up to the first.
        u32 count, last;
    };

    static u64 size_bytes(size_t ranks, size_t symbols) {
        return ranks * (sizeof(u32) + sizeof(u16)) + (symbols + 1) * (sizeof(occurrences) + sizeof(u32));
    }

    block_summary(io::memory_budget& budget, size_t ranks, size_t symbols)
        : indexes(budget, ranks),
          of_symbol(budget, symbols + 1),
          present_(budget, symbols + 1),
          minima_(budget, ranks) {}

    void sum_up(span<const u64> values, const u64* powers);
    span<const u32> present() const { return present_.first(present_count_); }
    /// The places whose value is below all later ones.
    span<const u16> minima() const { return minima_.first(minima_count_); }

    io::buffer<u32> indexes;  ///< Of the block's symbols.
    io::buffer<occurrences> of_symbol;
    u64 stored = 0, largest = 0;

  private:
    io::buffer<u32> present_;
    io::buffer<u16> minima_;
    size_t present_count_ = 0, minima_count_ = 0;
};

void recurrence::block_summary::sum_up(span<const u64> values, const u64* powers) {
    for (const u32 index : present()) of_symbol[index] = {};
    present_count_ = 0;
    wide all = 0;
    u64 most = 0;
    for (size_t place = 0; place < values.size(); ++place) {
        all += wide{values[place]} * powers[place];
        most = std::max(most, values[place]);
    }
    stored = reduced(all);
    largest = most;

    u16 *const bottom = minima_.data(), *top = bottom;
    for (u32 place = 0; place < values.size(); ++place) {
        while (top != bottom && values[top[-1]] >= values[place]) --top;
        *top++ = static_cast<u16>(place);
        occurrences& own = of_symbol[indexes[place]];
        if (own.count == 0) {
            own.least_before = values[*bottom];
            present_[present_count_++] = indexes[place];
        } else {
            // The minimum since the last occurrence is mostly near the top.
            const u16* least = top - 1;
            for (int steps = 0; steps < 8 && least != bottom && least[-1] > own.last; ++steps) --least;
            if (least != bottom && least[-1] > own.last) least = std::upper_bound<const u16*>(bottom, least, own.last);
            own.sum += wide{1 + values[*least]} * powers[own.count];
        }
        ++own.count;
        own.last = place;
    }
    minima_count_ = static_cast<size_t>(top - bottom);
}

recurrence::recurrence(walk::workspace& work, const symbol_group& symbols, u64 point)
    : work_(&work), symbols_(&symbols), point_(point) {
    states_.reserve(symbols.size());
    for (size_t i = 0; i < symbols.size(); ++i) states_.push_back({power(point, symbols.first_target(i)), unseen});
}

recurrence::~recurrence() = default;

walk::row_receiver recurrence::receiver() {
    const size_t ranks = work_->shape().block_ranks;
    walk::row_receiver made;
    made.slot_bytes = block_summary::size_bytes(ranks, symbols_->size());
    made.shared_bytes = (ranks + 1) * sizeof(u64) + work_->shape().stream_bytes +
                        io::read_ahead::window_requests * work_->job.request_bytes();
    made.begin = [this](size_t slots, io::key_range some) { begin(slots, some); };
    made.fetch = [this](size_t slot, const lf::block& at) { fetch(*slots_[slot], at); };
    made.prepare = [this](const walk::row_block& rows) {
        slots_[rows.slot]->sum_up(rows.values.cells, powers_.data());
    };
    made.deliver = [this](const walk::row_block& rows) { join(*slots_[rows.slot], rows.at, rows.values.cells); };
    made.describe = [this](io::archive& saved) {
        saved.require(point_);
        saved.numbers(rank_power_, sums_.stored, sums_.implied, sums_.largest);
        saved.memory(as_bytes(span<symbol_state>(states_)));
        saved.list(minima_, [&](minimum& each) { saved.numbers(each.rank, each.value); });
    };
    made.end = [this] {
        powers_ = {};
        bwt_.reset();
        slots_.clear();
    };
    return made;
}

void recurrence::begin(size_t slots, io::key_range ranks) {
    const lf::geometry& shape = work_->shape();
    powers_ = io::buffer<u64>(work_->memory(), shape.block_ranks + 1);
    for (size_t i = 0; i < powers_.size(); ++i) powers_[i] = i == 0 ? 1 : times(powers_[i - 1], point_);
    bwt_.emplace(work_->job, work_->root_bwt, shape.stream_bytes);
    bwt_->announce(ranks.first, ranks.end);
    while (slots_.size() < slots) {
        slots_.push_back(std::make_unique<block_summary>(work_->memory(), shape.block_ranks, symbols_->size()));
    }
}

void recurrence::fetch(block_summary& to, const lf::block& at) {
    u32* next = to.indexes.data();
    if (work_->root_bwt.width != 8) {
        return bwt_->for_each(at.first_rank, at.end_rank(),
                              [&](u64, u64 symbol) { *next++ = symbols_->index_of(symbol); });
    }
    std::array<u32, 256> index_of{};
    for (u64 symbol = 0; symbol < index_of.size(); ++symbol) index_of[symbol] = symbols_->index_of(symbol);
    for (u64 rank = at.first_rank; rank < at.end_rank();) {
        const const_bytes some = bwt_->bytes_from(rank, at.end_rank());
        next = std::transform(some.begin(), some.end(), next, [&](u8 symbol) { return index_of[symbol]; });
        rank += some.size();
    }
}

size_t recurrence::first_minimum_after(u64 rank) const {
    const auto is_before = [rank](const minimum& each) { return each.rank <= rank; };
    return static_cast<size_t>(std::partition_point(minima_.begin(), minima_.end(), is_before) - minima_.begin());
}

void recurrence::push(minimum next) {
    while (!minima_.empty() && minima_.back().value >= next.value) minima_.pop_back();
    if (minima_.size() >= 2 * states_.size() + 64) {
        // Only the first minimum after some symbol's last occurrence can still be asked for.
        std::vector<bool> used(minima_.size() + 1);
        for (const symbol_state& state : states_) {
            if (state.last_rank != unseen) used[first_minimum_after(state.last_rank)] = true;
        }
        size_t kept = 0;
        for (size_t i = 0; i < minima_.size(); ++i) {
            if (used[i]) minima_[kept++] = minima_[i];
        }
        minima_.resize(kept);
    }
    minima_.push_back(next);
}

void recurrence::join(const block_summary& block, const lf::block& at, span<const u64> values) {
    sums_.stored = (sums_.stored + times(block.stored, rank_power_)) % prime;
    sums_.largest = std::max(sums_.largest, block.largest);
    rank_power_ = times(rank_power_, powers_[at.ranks]);

    for (const u32 index : block.present()) {
        if (index == states_.size()) continue;
        const block_summary::occurrences& own = block.of_symbol[index];
        symbol_state& state = states_[index];
        u64 first = 0;
        if (state.last_rank != unseen) {
            const size_t earlier = first_minimum_after(state.last_rank);
            first = 1 + std::min(own.least_before, earlier < minima_.size() ? minima_[earlier].value : ~u64{0});
        }
        sums_.implied = (sums_.implied + times(reduced(own.sum + first), state.power)) % prime;
        state = {times(state.power, powers_[own.count]), at.first_rank + own.last};
    }
    for (const u16 place : block.minima()) push({at.first_rank + place, values[place]});
}

}  // namespace plcp_em::verify
