// An `rrr_vector`, serialized, from bits that are never in RAM all at once.
//
// sdsl cuts the bits into blocks, and stores each as its class (the number of its ones) and its offset among the blocks
// of that class. Every few blocks make a superblock, which has a pointer to its offsets and a rank. A block is coded by
// itself, so sdsl's constructor can code a piece of whole superblocks at a time, and only the pointers and the ranks
// have to be added up.
#pragma once

#include <sdsl/plcp_em/sources.hpp>
#include <sdsl/rrr_vector.hpp>
#include <sstream>

namespace plcp_em::detail {

template <class t_bits>
struct rrr_shape {
    static constexpr bool exists = false;
};

/// Another container for the classes than `int_vector<>` has a layout of its own.
template <std::uint16_t t_block_bits, std::uint16_t t_blocks>
struct rrr_shape<sdsl::rrr_vector<t_block_bits, sdsl::int_vector<>, t_blocks>> {
    static constexpr bool exists = true;
    static constexpr std::uint64_t block_bits = t_block_bits, superblock_bits = block_bits * t_blocks;
    /// Each superblock says whether its classes count zeros instead. sdsl's class for blocks of 15 bits does without.
    static constexpr bool has_flags = t_block_bits != 15;
};

/// The members of an `rrr_vector`, which sdsl keeps private.
template <class t_bits>
struct rrr_members {
    explicit rrr_members(const sdsl::bit_vector& plain) {
        std::stringstream buffer;
        t_bits(plain).serialize(buffer);
        std::istream& stored = buffer;  // sdsl 3 would take any other type for an archive of cereal
        std::uint64_t size = 0;
        sdsl::read_member(size, stored);
        classes.load(stored);
        offsets.load(stored);
        pointers.load(stored);
        ranks.load(stored);
        if (rrr_shape<t_bits>::has_flags) flags.load(stored);
    }

    sdsl::int_vector<> classes, pointers, ranks;
    sdsl::bit_vector offsets, flags;
};

/// Takes the bits from front to back. The offsets, which are most of the result, go to scratch as they come.
template <class t_bits>
class rrr_stager {
    using shape = rrr_shape<t_bits>;

  public:
    /// All calls of `add` but the last bring a multiple of this.
    static constexpr std::uint64_t piece_bits =
        std::max<std::uint64_t>((1 << 20) / 64 / shape::superblock_bits, 1) * 64 * shape::superblock_bits;

    rrr_stager(index_job& work, std::uint64_t size)
        : work_(&work),
          size_(size),
          offsets_(work.create()),
          classes_(size / shape::block_bits + 1, 0, width_for(shape::block_bits)),
          flags_(size / shape::superblock_bits + 1, 0),
          pointers_(flags_.size(), 0, width_for(size)),
          ranks_(flags_.size() + (size % shape::superblock_bits > 0 ? 1 : 0), 0, width_for(size)) {}

    void add(const std::uint64_t* words, std::uint64_t count) {
        for (std::uint64_t at = 0; at < count; at += piece_bits) {
            sdsl::bit_vector piece(std::min(piece_bits, count - at), 0);
            std::copy_n(words + at / 64, (piece.size() + 63) / 64, piece.data());
            add_piece(piece);
        }
    }

    staged_parts finish() {
        ranks_[ranks_.size() - 1] = ones_;
        const std::uint64_t stored_bits = std::max<std::uint64_t>(offset_bits_, 64);
        if (offset_bits_ % 64 != 0 || offset_bits_ == 0) store_offsets({open_word_});
        const staged_file front = work_->write([&](std::ostream& out) {
            sdsl::write_member(size_, out);
            classes_.serialize(out);
            sdsl::bit_vector::write_header(stored_bits, 1, out);
        });
        const staged_file back = work_->write([&](std::ostream& out) {
            narrowed(pointers_, offset_bits_).serialize(out);
            narrowed(ranks_, ones_).serialize(out);
            if (shape::has_flags) flags_.serialize(out);
        });
        return {front, offsets_, back};
    }

  private:
    static sdsl::int_vector<> narrowed(const sdsl::int_vector<>& values, std::uint64_t largest) {
        sdsl::int_vector<> result(values.size(), 0, width_for(largest));
        std::copy(values.begin(), values.end(), result.begin());
        return result;
    }

    void add_piece(const sdsl::bit_vector& piece) {
        const rrr_members<t_bits> coded(piece);
        const std::uint64_t first_block = done_ / shape::block_bits, first_superblock = done_ / shape::superblock_bits;
        const std::uint64_t blocks = (piece.size() + shape::block_bits - 1) / shape::block_bits;
        std::uint64_t offset_bits = 0;
        for (std::uint64_t i = 0; i < blocks; ++i) {
            classes_[first_block + i] = coded.classes[i];
            offset_bits += offset_width(coded.classes[i]);
        }
        // sdsl puts an empty block behind a last full one, and its superblock may have flipped that one's class.
        if (piece.size() % shape::block_bits == 0 && piece.size() % shape::superblock_bits != 0)
            classes_[first_block + blocks] = coded.classes[blocks];
        for (std::uint64_t i = 0; i * shape::superblock_bits < piece.size(); ++i) {
            pointers_[first_superblock + i] = offset_bits_ + coded.pointers[i];
            ranks_[first_superblock + i] = ones_ + coded.ranks[i];
            if (shape::has_flags) flags_[first_superblock + i] = coded.flags[i];
        }
        add_offsets(coded.offsets, offset_bits);
        ones_ += coded.ranks[coded.ranks.size() - 1];
        done_ += piece.size();
    }

    static std::uint64_t offset_width(std::uint64_t block_class) {
        if constexpr (shape::has_flags) {
            return t_bits::rrr_helper_type::space_for_bt(static_cast<std::uint16_t>(block_class));
        } else {
            return t_bits::bi_type::space_for_bt(static_cast<std::uint32_t>(block_class));
        }
    }

    void add_offsets(const sdsl::bit_vector& bits, std::uint64_t count) {
        std::vector<std::uint64_t> full;
        for (std::uint64_t at = 0; at < count;) {
            const std::uint64_t taken = std::min(64 - offset_bits_ % 64, count - at);
            open_word_ |= bits.get_int(at, static_cast<std::uint8_t>(taken)) << offset_bits_ % 64;
            at += taken;
            if ((offset_bits_ += taken) % 64 == 0) full.push_back(std::exchange(open_word_, 0));
        }
        store_offsets(full);
    }

    void store_offsets(const std::vector<std::uint64_t>& words) const {
        offsets_.output().receiver({reinterpret_cast<const char*>(words.data()), words.size() * sizeof(std::uint64_t)});
    }

    index_job* work_;
    std::uint64_t size_, done_ = 0, ones_ = 0, offset_bits_ = 0, open_word_ = 0;
    staged_file offsets_;
    sdsl::int_vector<> classes_;
    sdsl::bit_vector flags_;
    sdsl::int_vector<> pointers_, ranks_;
};

}  // namespace plcp_em::detail
