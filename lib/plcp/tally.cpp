#include "plcp/tally.hpp"

namespace plcp_em::plcp {
namespace {

/// Sets bit i where symbols[i] differs from symbols[i - 1]. Reads whole words of 64 symbols, and one symbol before.
void compare_bytes(const u8* symbols, span<u64> out) {
    constexpr u64 low_bits = 0x7f7f7f7f7f7f7f7f;
    for (u64& word : out) {
        u64 bits = 0;
#pragma GCC unroll 8
        for (unsigned at = 0; at < 64; at += 8, symbols += 8) {
            const u64 differences = load_word(symbols) ^ load_word(symbols - 1);
            const u64 top_bits = (((differences & low_bits) + low_bits) | differences) & ~low_bits;
            bits |= top_bits * 0x0002040810204081 >> 56 << at;
        }
        word = bits;
    }
}

/// Marks the ranks r > 0 with BWT[r] != BWT[r - 1]. Only their LCP values do not follow from the position before.
class irreducible_finder {
  public:
    irreducible_finder(io::memory_budget& budget, const format::packed_array& bwt, const lf::geometry& shape)
        : bwt_(bwt), integers_(budget, bwt, shape.stream_bytes), bytes_(budget, shape.block_ranks + 1) {}

    void find(const lf::block& at, span<u64> out) {
        u64 previous = bwt_.at(std::max<u64>(at.first_rank, 1) - 1);
        if (bwt_.width == 8) {
            bytes_[0] = static_cast<u8>(previous);
            bwt_.source->read(bwt_.offset_bytes + at.first_rank, bytes_.all().subspan(1, at.ranks));
            compare_bytes(&bytes_[1], out);
            out[out.size() - 1] &= low_mask((at.ranks - 1) % 64 + 1);
            return;
        }
        std::fill(out.begin(), out.end(), 0);
        integers_.for_each(at.first_rank, at.end_rank(), [&](u64 rank, u64 symbol) {
            out[(rank - at.first_rank) / 64] |= u64{symbol != std::exchange(previous, symbol)} << rank % 64;
        });
    }

  private:
    format::packed_array bwt_;
    format::array_reader integers_;
    io::buffer<u8> bytes_;
};

}  // namespace

tally::lane::lane(io::memory_budget& budget, const lf::geometry& shape)
    : in(budget, shape.stream_bytes),
      out(budget, shape.stream_bytes),
      plane(budget, shape.block_ranks / 64 + 2),
      updated(budget, shape.stream_bytes / 4 + 2) {}

tally::tally(workspace& work)
    : work_(&work),
      lanes_(work.shape().workers, work.memory(), work.shape()),
      counts_(work.shape().chunks()),
      irreducible_(work.shape().chunks()) {
    const lf::geometry& shape = work.shape();
    lf::per_worker<irreducible_finder> finders(shape.workers, work.memory(), work.root_bwt, shape);
    work.job.parallel_for(shape.workers, shape.chunks(), [&](unsigned worker, size_t chunk) {
        lane& own = lanes_[worker];
        irreducible_[chunk] = io::scratch_file(work.space, worker);
        own.out.open(counts_[chunk] = io::scratch_file(work.space, worker));
        shape.for_each_block(worker, chunk, [&](const lf::block& at) {
            const span<u64> words = own.plane.first(words_for(at.ranks));
            finders[worker].find(at, words);
            irreducible_[chunk].append(as_bytes(words));
            own.out.put(u64{at.ranks});
            for (size_t i = 0; i < words.size(); ++i) own.out.put(low_mask(at.ranks - 64 * i));
        });
        own.out.flush();
    });
}

span<const u64> tally::missing(const lf::block& at, span<const lf::mark_word> words) {
    const span<u64> plane = lanes_[at.worker].plane.first(words.size());
    irreducible_[at.chunk].read(at.index * work_->shape().block_ranks / 8, as_bytes(plane));
    for (size_t i = 0; i < words.size(); ++i) plane[i] &= ~words[i].marks;
    return plane;
}

tally::block_bits tally::begin_block(const lf::block& at, span<const lf::mark_word> words) {
    lane& own = lanes_[at.worker];
    if (at.index == 0) own.in.consume(std::move(counts_[at.chunk]));
    // Active: the rank has its value by now, and the rank that LF came from did not have its own before the round.
    const span<u64> active = own.plane.first(words.size());
    for (size_t i = 0; i < words.size(); ++i) active[i] = words[i].marks & ~words[i].followed;
    const u64 before = own.in.get<u64>();
    return {before, before + work_->shape().cpu->count_ones(active)};
}

void tally::update(lane& own, block_bits bits, const std::function<void(const_bytes)>& use) const {
    lf::unary_state state;
    u64 words_out = words_for(bits.after);
    for (u64 bytes_in = 8 * words_for(bits.before); bytes_in > 0;) {
        const_bytes codes = own.in.peek(sizeof(u64));
        codes = codes.first(std::min(codes.size(), bytes_in));
        if (bits.after == bits.before) {
            use(codes);
        } else {
            size_t count = work_->shape().cpu->insert_zeros(codes, own.plane.data(), state, own.updated.data());
            if (codes.size() == bytes_in) own.updated[count++] = state.word;
            count = std::min(count, words_out);  // the old padding may make a word too many
            use(as_bytes(own.updated.first(count)));
            words_out -= count;
        }
        own.in.drop(codes.size());
        bytes_in -= codes.size();
    }
}

void tally::add(const lf::block& at, span<const lf::mark_word> words) {
    lane& own = lanes_[at.worker];
    const block_bits bits = begin_block(at, words);
    if (at.index == 0)
        own.out.open(counts_[at.chunk] = io::scratch_file(work_->space, at.worker, io::lifetime::one_pass));
    own.out.put(bits.after);
    update(own, bits, [&](const_bytes codes) { own.out.write(codes); });
    if (work_->shape().ends_chunk(at)) own.out.flush();
}

void tally::add_and_take(const lf::block& at, span<const lf::mark_word> words,
                         const std::function<void(const_bytes)>& use) {
    update(lanes_[at.worker], begin_block(at, words), use);
}

}  // namespace plcp_em::plcp
