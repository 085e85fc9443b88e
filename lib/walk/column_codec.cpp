#include "walk/column_codec.hpp"

#include <numeric>

#include "io/job.hpp"

namespace plcp_em::walk {
namespace {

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
    for (; at + 8 <= values.size(); at += 8) out.put(packer.pack(load_word(&values[at])), 8 * width);
    for (; at < values.size(); ++at) out.put(values[at], width);
}

strip_writer::strip_writer(io::job& job, const lf::kernels& cpu, size_t max_values, unsigned width, io::sink& to)
    : width_(width), out_(job.memory(), job.write_bytes(max_values), to), unary_(cpu, out_) {}

void strip_writer::write(const_bytes values) {
    if (width_ == unary_width) {
        out_.put(words_for(std::accumulate(values.begin(), values.end(), u32{0}) + values.size()));
        unary_.put(values);
        unary_.finish();
    } else {
        out_.put(words_for(values.size() * width_));
        io::bit_writer bits(out_);
        pack_fields(values, width_, bits);
        bits.finish();
    }
}

void strip_reader::read(io::scratch_file& column, place& next, unsigned width, bytes values) {
    if (next.offset == 0) {
        column.read(0, bytes_of(next.words), &next.ahead);
        next.offset = sizeof next.words;
    }
    // One read brings the strip and the count of the next.
    const u64 words = next.words;
    const bytes packed = as_bytes(packed_.first(std::min(words + 1, (column.size() - next.offset) / 8)));
    column.read(next.offset, packed, &next.ahead);
    next.offset += packed.size();
    next.words = packed_[words];
    column.release_before(next.offset);

    if (width == unary_width) return unary_decoder(values.data()).decode(packed.first(8 * words), [](size_t, u64) {});
    const field_packer packer(width);
    for (size_t at = 0; at < values.size(); at += 8) {
        store_word(values.data() + at,
                   packer.unpack(load_word(packed.data() + at / 8 * width) & low_mask(8 * u64{width})));
    }
}

}  // namespace plcp_em::walk
