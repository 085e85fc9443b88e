// What the builder knows of each suffix, on disk in text order. A *tile* holds it for a fixed number of positions:
// - an *lt bit* for each: whether the suffix is smaller than a pivot. That is the suffix just behind its leaf until the
//   leaf is sorted, and the first suffix of its section from then on;
// - the rows of the *SA samples*, positions at a fixed distance, by which a row is led back to its position;
// - the rows of the sampled positions.
#pragma once

#include "bwt/storage/buffer_cutter.hpp"
#include "bwt/storage/sampling.hpp"
#include "bwt/storage/section.hpp"
#include "io/files/disk_file.hpp"

namespace plcp_em::bwt {

/// The lt bits come first, in whole words. Then come the *slots*, which hold the rows: SA samples, then ISA samples.
struct tile_layout {
    /// `sa_sample_distance` is a power of two that divides `symbols`.
    tile_layout(u64 tile_symbols, u64 distance, const sampling& sampled, u64 text_size);

    u64 symbols, sa_sample_distance;
    size_t lt_bit_bytes, sa_samples, slots, row_bytes;
    size_t size_bytes;  ///< May be raised, as padding.

    size_t bytes_for(u64 positions) const { return ceil_div(positions, symbols) * size_bytes; }
};

/// One tile in RAM. Up to a word behind it is read and written back.
class tile {
  public:
    tile(const tile_layout& layout, u8* data) : layout_(&layout), data_(data) {}

    /// The lt bits from `offset` on, which is a multiple of 64.
    u64 lt_bits(u64 offset) const { return load_word(data_ + offset / 8); }
    void set_lt_bits(u64 offset, u64 word) const { store_word(data_ + offset / 8, word); }

    static_assert(bit_width(io::max_symbols) <= 8 * (sizeof(u64) - 1), "a row is less than a word");
    u64 row(size_t slot) const { return load_word(at(slot)) & low_mask(8 * layout_->row_bytes); }
    void raise_row(size_t slot, u64 amount) const { store_word(at(slot), load_word(at(slot)) + amount); }

  private:
    u8* at(size_t slot) const { return data_ + layout_->lt_bit_bytes + slot * layout_->row_bytes; }

    const tile_layout* layout_;
    u8* data_;
};

/// Neighbouring tiles in RAM.
class tile_buffer {
  public:
    static size_t ram_bytes(const tile_layout& layout, u64 positions) {
        return layout.bytes_for(positions) + sizeof(u64);
    }

    tile_buffer(io::memory_budget& budget, const tile_layout& layout, u64 positions)
        : layout_(&layout), own_(budget, ram_bytes(layout, positions)), data_(own_.all()) {}
    tile_buffer(buffer_cutter& from, const tile_layout& layout, u64 positions)
        : layout_(&layout), data_(from.cut(ram_bytes(layout, positions))) {}

    tile operator[](size_t i) const { return {*layout_, &data_[i * layout_->size_bytes]}; }
    bytes first(u64 positions) const { return data_.first(layout_->bytes_for(positions)); }

    /// Outside the tiles, an lt bit is a byte of 0 or 1.
    void get_lt_bits(io::job& job, bytes lt_bits) const;
    void set_lt_bits(io::job& job, const_bytes lt_bits) const;

  private:
    const tile_layout* layout_;
    io::buffer<u8> own_;  // empty if the memory is borrowed
    bytes data_;
};

/// Each range of positions must begin with a tile. Threads may work on different ranges at once.
class tile_file {
  public:
    tile_file(io::job& job, const tile_layout& layout) : layout_(&layout), file_(job) {}

    void announce(section range, io::read_ahead& ahead) const {
        file_.announce(layout_->bytes_for(range.begin), layout_->bytes_for(range.size()), ahead);
    }
    void read(section range, const tile_buffer& out, io::read_ahead* ahead = nullptr) const {
        file_.read(layout_->bytes_for(range.begin), out.first(range.size()), ahead);
    }
    void write(section range, const tile_buffer& tiles) {
        file_.write(layout_->bytes_for(range.begin), tiles.first(range.size()));
    }
    /// Each of these is a read of its own.
    bool lt_bit(u64 position) const;
    u64 sa_sample_row(u64 position) const;
    /// The tiles as they are laid out.
    const io::disk_file& stored() const { return file_; }
    void discard() { file_.truncate(0); }

  private:
    const tile_layout* layout_;
    io::disk_file file_;
};

}  // namespace plcp_em::bwt
