#include "plcp/text_check.hpp"

#include "plcp_em/error.hpp"

namespace plcp_em::plcp {

text_check::text_check(workspace& work) : work_(&work), grid_(grid_of(work)), sums_(work.shape().workers) {
    for (u64 symbol = 0; symbol < byte_hashes_.size(); ++symbol) byte_hashes_[symbol] = symbol_hash(symbol);
    for (u64 steps = 0; steps < step_hashes_.size(); ++steps) step_hashes_[steps] = step_hash(steps);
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

u64 text_check::scan(u64 offset, u64 first, u64 end, format::array_reader& text) const {
    // A walker reads the symbol before its position, so it reads its last symbol first.
    const auto steps_of = [&](u64 id) { return id + 1 == grid_.walkers() ? grid_.steps_of_last() : grid_.stride; };
    u64 total = 0, own = 0, id = first, left = steps_of(first);
    text.for_each(offset + first * grid_.stride, offset + std::min(end * grid_.stride, grid_.n), [&](u64, u64 symbol) {
        own += step_hashes_[--left] * (symbol < byte_hashes_.size() ? byte_hashes_[symbol] : symbol_hash(symbol));
        if (left > 0) return;
        total += walker_hash(id) * std::exchange(own, 0);
        left = steps_of(++id);
    });
    return total;
}

void text_check::finish() {
    const format::packed_array& text = *work_->from.text;
    const unsigned workers = work_->shape().workers;
    work_->job.begin_phase("check text", text.size);
    u64 walked = 0;
    for (const sum& each : sums_) walked += each.value;

    lf::per_worker<format::array_reader> readers(workers, work_->memory(), text, work_->shape().stream_bytes);
    for (u64 offset = 0; offset < text.size; offset += grid_.n) {  // more than once for a power
        std::atomic<u64> scanned{0};
        const u64 part_walkers = 16 * kib;
        work_->job.parallel_for(workers, ceil_div(grid_.walkers(), part_walkers), [&](unsigned worker, size_t part) {
            const u64 first = part * part_walkers, end = std::min(first + part_walkers, grid_.walkers());
            scanned += scan(offset, first, end, readers[worker]);
            work_->job.advance((end - first) * grid_.stride);
        });
        if (scanned == walked) continue;
        throw input_error(text.name() + ": is not the text of " + work_->from.bwt.name() +
                          ": some symbols differ; remove it, since the text can be rebuilt from the BWT");
    }
}

}  // namespace plcp_em::plcp
