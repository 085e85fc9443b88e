#include "matches/match_vector.hpp"

#include "format/sdsl/plcp_file.hpp"
#include "io/job.hpp"

namespace plcp_em::matches {
namespace {

/// Takes matches by rising position.
class step_writer {
  public:
    explicit step_writer(io::writer& out) : bits_(out) {}

    u64 position() const { return position_; }
    u64 end() const { return end_; }
    void put(u64 length) {
        const u64 own_end = std::max(position_++ + length, end_);
        bits_.put_zeros(own_end - std::exchange(end_, own_end));
        bits_.put(1, 1);
    }
    /// The same as `put(0)` for each position before `stop`. The end stays until it is reached, and then keeps pace.
    void pass_to(u64 stop) {
        repeat(~u64{0}, std::min(stop, end_ + 1) - position_);
        if (stop > end_ + 1) repeat(0xaaaa'aaaa'aaaa'aaaa, 2 * (stop - 1 - std::exchange(end_, stop - 1)));
        position_ = stop;
    }
    void finish() { bits_.finish(); }

  private:
    void repeat(u64 pattern, u64 size_bits) {
        for (; size_bits >= 64; size_bits -= 64) bits_.put(pattern, 64);
        bits_.put(pattern & low_mask(size_bits), static_cast<unsigned>(size_bits));
    }

    io::bit_writer bits_;
    u64 position_ = 0, end_ = 0;
};

}  // namespace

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
    step_writer steps(out);
    const auto pass_to = [&](u64 stop) {
        if (stop < steps.position()) format::throw_changed(work_->from.bwt.name());
        while (old && steps.position() < stop) steps.put(old->value_at(steps.position()));
        steps.pass_to(stop);
    };
    const u64 ram_bytes = walk::share::sorter_readers.of(work_->memory().free_bytes());
    io::sorted_reader(*unfolded_, {0, size}, ram_bytes).for_each([&](io::record match) {
        pass_to(match.key);
        steps.put(std::max(match.value, old ? old->value_at(match.key) : 0));
    });
    pass_to(size);
    if (steps.end() != size - 1) format::throw_changed(work_->from.bwt.name());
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
