#include "bwt/storage/tile_file.hpp"

#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

constexpr size_t lt_bits_per_poll = 16 * mib;

/// Bit i of `byte` becomes byte i of the result.
u64 spread(u8 byte) {
    return (((byte * 0x0101010101010101U & 0x8040201008040201U) + 0x7f7f7f7f7f7f7f7fU) >> 7) & 0x0101010101010101U;
}

}  // namespace

tile_layout::tile_layout(u64 tile_symbols, u64 distance, const sampling& sampled, u64 text_size)
    : symbols(tile_symbols),
      sa_sample_distance(distance),
      lt_bit_bytes(words_for(symbols) * sizeof(u64)),
      sa_samples(symbols / distance),
      slots(sa_samples + sampled.most_among(symbols)),
      row_bytes(ceil_div(bit_width(text_size), 8)),
      size_bytes(lt_bit_bytes + slots * row_bytes) {}

void tile_buffer::get_lt_bits(io::job& job, bytes lt_bits) const {
    for (const u8* packed = data_.data(); !lt_bits.empty(); packed += layout_->size_bytes) {
        const size_t count = std::min(lt_bits.size(), layout_->symbols);
        size_t i = 0;
        for (; i + 8 <= count; i += 8) store_word(&lt_bits[i], spread(packed[i / 8]));
        for (; i < count; ++i) lt_bits[i] = packed[i / 8] >> i % 8 & 1;
        lt_bits = lt_bits.subspan(count);
        if (lt_bits.size() % lt_bits_per_poll < count) job.poll();
    }
}

void tile_buffer::set_lt_bits(io::job& job, const_bytes lt_bits) const {
    for (u8* packed = data_.data(); !lt_bits.empty(); packed += layout_->size_bytes) {
        const size_t count = std::min(lt_bits.size(), layout_->symbols);
        size_t i = 0;
        for (; i + 8 <= count; i += 8) packed[i / 8] = static_cast<u8>(low_bits_of_bytes(load_word(&lt_bits[i])));
        if (i < count) packed[i / 8] = 0;
        for (; i < count; ++i) packed[i / 8] |= static_cast<u8>(lt_bits[i] << i % 8);
        lt_bits = lt_bits.subspan(count);
        if (lt_bits.size() % lt_bits_per_poll < count) job.poll();
    }
}

bool tile_file::lt_bit(u64 position) const {
    const u64 offset = position % layout_->symbols;
    u8 byte = 0;
    file_.read(position / layout_->symbols * layout_->size_bytes + offset / 8, bytes_of(byte));
    return (byte >> offset % 8 & 1) != 0;
}

u64 tile_file::sa_sample_row(u64 position) const {
    const u64 slot = position % layout_->symbols / layout_->sa_sample_distance;
    u64 row = 0;
    file_.read(position / layout_->symbols * layout_->size_bytes + layout_->lt_bit_bytes + slot * layout_->row_bytes,
               bytes_of(row).first(layout_->row_bytes));
    return row;
}

}  // namespace plcp_em::bwt
