#include "plcp/text_check.hpp"

#include "plcp_em/error.hpp"

namespace plcp_em::plcp {

text_check::text_check(workspace& work) : work_(&work), grid_(grid_of(work)), sums_(work.shape().workers) {
    for (u64 symbol = 0; symbol < byte_hashes_.size(); ++symbol) byte_hashes_[symbol] = symbol_hash(symbol);
    for (u64 steps = 0; steps < step_hashes_.size(); ++steps) step_hashes_[steps] = step_hash(steps);
}

/// A folded square: cheaper than `mix`, for the walk's inner loop.
u64 text_check::walker_hash(u64 id) const {
    const u64 spread = id * 0x9e3779b97f4a7c15 + seed_;
    __extension__ const auto product = static_cast<unsigned __int128>(spread) * (spread ^ 0xbf58476d1ce4e5b9);
    return static_cast<u64>(product >> 64) ^ static_cast<u64>(product);
}

void text_check::read_digit(u64 steps, unsigned worker, size_t pass, u8 digit, span<const lf::walker> walkers) {
    u64 hashes = 0;
    for (const lf::walker w : walkers) hashes += walker_hash(lf::id_of(w));
    sums_[worker].value += hashes * step_hashes_[steps] * digit_hash(pass, digit);
}

u64 text_check::symbol_hash(u64 symbol) const {
    const std::optional<u64> code = work_->codes.find(symbol);
    if (!code) return mix(mix(symbol) - seed_);  // matches nothing that the walk reads
    const unsigned digit_bits = work_->shape().digit_bits;
    u64 hash = 0;
    for (size_t pass = 0; pass * digit_bits < work_->codes.code_bits(); ++pass) {
        hash += digit_hash(pass, *code >> (pass * digit_bits) & low_mask(digit_bits));
    }
    return hash;
}

template <class T>
u64 text_check::hash_symbols(const T* symbols, u64 first, u64 end) const {
    u64 total = 0;
    for (u64 id = first; id < end; ++id) {
        // A walker reads the symbol before its position, so it reads its last symbol first.
        u64 own = 0;
#pragma GCC unroll 4
        for (u64 steps = id + 1 == grid_.walkers() ? grid_.steps_of_last() : grid_.stride; steps > 0; --steps) {
            const u64 symbol = *symbols++;
            own +=
                step_hashes_[steps - 1] * (symbol < byte_hashes_.size() ? byte_hashes_[symbol] : symbol_hash(symbol));
        }
        total += walker_hash(id) * own;
    }
    return total;
}

u64 text_check::scan(u64 offset, u64 first, u64 end) const {
    const format::packed_array& text = *work_->from.text;
    const auto position_of = [&](u64 id) { return offset + std::min(id * grid_.stride, grid_.n); };
    const size_t batch_bytes = std::max(work_->shape().block_ranks, 8 * grid_.stride);
    const u64 batch_walkers = batch_bytes / (text.width == 8 ? 1 : 8) / grid_.stride;
    const io::buffer<u64> integers(work_->memory(), text.width == 8 ? 0 : batch_bytes / 8);
    format::array_reader in(work_->job, text, batch_bytes);
    in.announce(position_of(first), position_of(end));
    u64 total = 0;
    for (; first < end; first += batch_walkers) {
        const u64 stop = std::min(first + batch_walkers, end), count = position_of(stop) - position_of(first);
        if (text.width == 8) {
            total += hash_symbols(in.bytes_from(position_of(first), position_of(stop)).data(), first, stop);
        } else {
            in.read(position_of(first), integers.first(count));
            total += hash_symbols(integers.data(), first, stop);
        }
        work_->job.advance(count);
    }
    return total;
}

void text_check::finish() {
    const format::packed_array& text = *work_->from.text;
    const unsigned workers = work_->shape().workers;
    work_->job.begin_phase("check text", text.size);
    u64 walked = 0;
    for (const sum& each : sums_) walked += each.value;

    for (u64 offset = 0; offset < text.size; offset += grid_.n) {  // more than once for a power
        std::atomic<u64> scanned{0};
        work_->job.parallel(workers, [&](unsigned worker) {
            scanned += scan(offset, grid_.walkers() * worker / workers, grid_.walkers() * (worker + 1) / workers);
        });
        if (scanned == walked) continue;
        throw input_error(text.name() + ": is not the text of " + work_->from.bwt.name() +
                          ": some symbols differ; remove it, since the text can be rebuilt from the BWT");
    }
}

}  // namespace plcp_em::plcp
