#include "matches/match_vector.hpp"

#include "format/sdsl/plcp_file.hpp"
#include "io/job.hpp"
#include "walk/unary.hpp"

namespace plcp_em::matches {

match_vector::match_vector(walk::workspace& work, u64 size, u64 longest)
    : work_(&work),
      shape_{size, bit_width(longest), size, 1, walk::share::match_writers.of(work.memory().total_bytes())},
      unfolded_(std::in_place, work.space, shape_),
      bits_(std::make_shared<io::scratch_file>()) {}

void match_vector::keep_to_room() {
    if (count_ * (bit_width(shape_.key_end) + shape_.value_bits) <= work_->n() * walk::unfolded_match_bits) return;
    fold();
    unfolded_.emplace(work_->space, shape_);
}

void match_vector::fold() {
    unfolded_->finish();
    const u64 size = shape_.key_end;
    std::optional<format::plcp_cursor> old;
    if (bits_->size() > 0)
        old.emplace(work_->job, format::packed_array{bits_, 0, 2 * size - 1, 1}, work_->shape().stream_bytes);
    const auto folded = std::make_shared<io::scratch_file>(work_->space);
    io::writer out(work_->memory(), work_->job.request_bytes(), *folded);
    walk::unary_encoder steps(*work_->shape().cpu, out);

    u64 position = 0, end = 0;
    const u64 ram_bytes = walk::share::sorter_readers.of(work_->memory().free_bytes());
    io::scatter<u64>(*unfolded_, {0, size}, ram_bytes, [&](span<const u64> lengths) {
        for (const u64 length : lengths) {
            const u64 own_end = position + std::max(length, old ? old->value_at(position) : 0);
            steps.put(std::max(own_end, end) - end);
            end = std::max(own_end, end);
            ++position;
        }
    });
    if (steps.size() != 2 * size - 1) format::throw_changed(work_->from.bwt.name());
    steps.finish();
    out.flush();
    bits_ = folded;
    count_ = 0;
}

void match_vector::describe(io::archive& saved) {
    saved.numbers(count_);
    saved.contents(bits_);
    saved.apart();
    unfolded_->describe(saved);
}

format::packed_array match_vector::finish() {
    fold();
    unfolded_.reset();
    return {bits_, 0, 2 * shape_.key_end - 1, 1};
}

}  // namespace plcp_em::matches
