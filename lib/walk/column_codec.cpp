#include "walk/column_codec.hpp"

#include <numeric>

#include "io/job.hpp"

namespace plcp_em::walk {
namespace {

constexpr size_t max_squeezed_words = 256;

/// In lanes of `lane_bits`, the low `count` bits of each.
constexpr u64 lane_mask(unsigned lane_bits, unsigned count) {
    return ~u64{0} / low_mask(lane_bits) * low_mask(count);
}

/// Eight bytes to eight fields of `width` bits and back, by joining or parting neighbours three times.
class field_packer {
  public:
    explicit field_packer(unsigned width)
        : gap_(8 - width), masks_{lane_mask(16, width), lane_mask(32, 2 * width), lane_mask(64, 4 * width)} {}

    u64 pack(u64 word) const {
        for (unsigned i = 0; i < 3; ++i) word = (word & masks_[i]) | (word & ~masks_[i]) >> (gap_ << i);
        return word;
    }
    u64 unpack(u64 word) const {
        for (unsigned i = 3; i-- > 0;) word = (word & masks_[i]) | (word & ~masks_[i]) << (gap_ << i);
        return word;
    }

  private:
    unsigned gap_;
    std::array<u64, 3> masks_;
};

}  // namespace

void pack_fields(const_bytes values, unsigned width, io::bit_writer& out) {
    const field_packer packer(width);
    size_t at = 0;
    // 64 values fill whole words.
    for (std::array<u64, 9> words; at + 64 <= values.size(); at += 64) {
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; ++i)
            store_word(&bytes_of(words)[i * width], packer.pack(load_word(&values[at + 8 * i])));
        for (size_t i = 0; i < width; ++i) out.put(words[i], 64);
    }
    for (; at < values.size(); ++at) out.put(values[at], width);
}

strip_writer::strip_writer(io::job& job, const lf::kernels& cpu, size_t max_values, unsigned width, io::sink& to)
    : cpu_(&cpu), width_(width), out_(job.memory(), job.write_bytes(max_values), to), unary_(cpu, out_) {}

void strip_writer::write_squeezed(const_bytes values, size_t words) {
    std::array<u64, max_squeezed_words + 1> codes;
    std::array<u8, max_squeezed_words*(1 + sizeof(u64)) + lf::slack_bytes> stored{}, kept;
    lf::unary_state rest;
    codes[cpu_->encode_unary(values, rest, codes.data())] = 0;
    codes[words - 1] |= rest.word;
    const size_t kept_bytes = cpu_->squeeze({codes.data(), words}, stored.data(), kept.data());
    std::copy_n(kept.begin(), kept_bytes, &stored[words]);
    const size_t stored_words = ceil_div(words + kept_bytes, sizeof(u64));
    out_.put(strip_head{static_cast<u32>(stored_words), static_cast<u32>(words)});
    out_.write({stored.data(), stored_words * sizeof(u64)});
}

void strip_writer::write(const_bytes values) {
    if (width_ == unary_width) {
        const u32 zeros = std::accumulate(values.begin(), values.end(), u32{0});
        const size_t words = words_for(zeros + values.size());
        if (zeros < values.size() / 8 && words <= max_squeezed_words) return write_squeezed(values, words);
        out_.put(strip_head{static_cast<u32>(words)});
        unary_.put(values);
        unary_.finish();
    } else {
        out_.put(strip_head{static_cast<u32>(words_for(values.size() * width_))});
        io::bit_writer bits(out_);
        pack_fields(values, width_, bits);
        bits.finish();
    }
}

void strip_reader::read(io::scratch_file& column, place& next, unsigned width, bytes values) {
    if (next.offset == 0) {
        column.read(0, bytes_of(next.head), &next.ahead);
        next.offset = sizeof next.head;
    }
    // One read brings the strip and the head of the next.
    const u64 words = next.head.stored_words, squeezed_words = next.head.squeezed_words;
    const bytes packed = as_bytes(packed_.first(std::min(words + 1, (column.size() - next.offset) / 8)));
    column.read(next.offset, packed, &next.ahead);
    next.offset += packed.size();
    next.head = {static_cast<u32>(packed_[words]), static_cast<u32>(packed_[words] >> 32)};
    column.release_before(next.offset);

    const auto decode = [&](span<const u64> codes) {
        unary_decoder(values.data()).decode(as_bytes(codes), [](size_t, u64) {});
    };
    if (squeezed_words > 0) {
        std::array<u64, max_squeezed_words> codes;
        cpu_->unsqueeze(packed.data(), &packed[squeezed_words], {codes.data(), squeezed_words});
        return decode({codes.data(), squeezed_words});
    }
    if (width == unary_width) return decode(packed_.first(words));
    const field_packer packer(width);
    for (size_t at = 0; at < values.size(); at += 8) {
        store_word(values.data() + at,
                   packer.unpack(load_word(packed.data() + at / 8 * width) & low_mask(8 * u64{width})));
    }
}

}  // namespace plcp_em::walk
