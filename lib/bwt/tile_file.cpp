#include "bwt/tile_file.hpp"

namespace plcp_em::bwt {
namespace {

/// Bit i of `byte` becomes byte i of the result.
u64 spread(u8 byte) {
    return (((byte * 0x0101010101010101U & 0x8040201008040201U) + 0x7f7f7f7f7f7f7f7fU) >> 7) & 0x0101010101010101U;
}

}  // namespace

tile_layout::tile_layout(u64 tile_symbols, u64 distance, const sampling& sampled, u64 text_size)
    : symbols(tile_symbols),
      landmark_distance(distance),
      flag_bytes(words_for(symbols) * sizeof(u64)),
      landmarks(symbols / distance),
      slots(landmarks + sampled.most_among(symbols)),
      row_bytes(ceil_div(bit_width(text_size), 8)),
      size_bytes(flag_bytes + slots * row_bytes) {}

void tile_buffer::get_flags(bytes flags) const {
    for (const u8* packed = data_.data(); !flags.empty(); packed += layout_->size_bytes) {
        const size_t count = std::min(flags.size(), layout_->symbols);
        size_t i = 0;
        for (; i + 8 <= count; i += 8) store_word(&flags[i], spread(packed[i / 8]));
        for (; i < count; ++i) flags[i] = packed[i / 8] >> i % 8 & 1;
        flags = flags.subspan(count);
    }
}

void tile_buffer::set_flags(const_bytes flags) const {
    for (u8* packed = data_.data(); !flags.empty(); packed += layout_->size_bytes) {
        const size_t count = std::min(flags.size(), layout_->symbols);
        size_t i = 0;
        for (; i + 8 <= count; i += 8) packed[i / 8] = static_cast<u8>(low_bits_of_bytes(load_word(&flags[i])));
        if (i < count) packed[i / 8] = 0;
        for (; i < count; ++i) packed[i / 8] |= static_cast<u8>(flags[i] << i % 8);
        flags = flags.subspan(count);
    }
}

bool tile_file::flag(u64 position) const {
    const u64 offset = position % layout_->symbols;
    u8 byte = 0;
    file_.read(position / layout_->symbols * layout_->size_bytes + offset / 8, bytes_of(byte));
    return (byte >> offset % 8 & 1) != 0;
}

}  // namespace plcp_em::bwt
