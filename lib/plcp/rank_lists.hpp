// Values that belong to ranks and arrive in several passes, brought into rank order without a sort.
//
// Each pass goes through the blocks in order, and so writes one *list* that is sorted by block. Reading all lists side
// by side then gives a block's values together. For each chunk, a list is a series of
//
//   u32 block | u32 count | that many records, each a value above a 16-bit place, in as few whole bytes as hold them
#pragma once

#include "lf/pieces.hpp"

namespace plcp_em::plcp {

class rank_lists {
  public:
    class reader;

    /// Values have up to 48 bits.
    rank_lists(io::scratch_space& space, const lf::geometry& shape, unsigned value_bits);

    static u64 record(u64 place, u64 value) { return value << 16 | place; }
    /// Adds to the open list. A chunk's blocks must come in order, from one worker.
    void add(const lf::block& at, span<const u64> records);
    /// Ends the open list, and opens the next.
    void end_list();
    /// Frees the buffers for writing.
    void finish() { lanes_.clear(); }
    size_t lists() const { return lists_.size(); }

  private:
    struct group {
        u32 block, count;
    };
    struct alignas(128) lane {
        lane(io::scratch_space& space, unsigned worker);

        lf::piece_collector pieces;
        io::buffer<u8> memory;
        lf::piece_writer out;
        size_t chunk = 0;
    };

    const lf::geometry* shape_;
    size_t record_bytes_;
    std::vector<std::unique_ptr<lane>> lanes_;
    std::vector<lf::pieces_by_chunk> lists_;
};

/// One worker's way through all lists, which it frees.
class rank_lists::reader {
  public:
    reader(io::job& job, rank_lists& from, u64 ram_bytes);

    void announce(lf::chunk_run run);

    /// Calls `visit(place, value)` for a block's records in one list. A chunk's blocks must all come, in order.
    template <class t_visit>
    void for_each(size_t list, const lf::block& at, t_visit visit) {
        io::reader& in = inputs_[list];
        const size_t step = from_->record_bytes_;
        const u64 mask = low_mask(8 * step);
        for (u64 left = 0; left > 0 || (left = next_group(list, at)) > 0;) {
            const const_bytes ready = in.peek(step);
            const size_t count = std::min(ready.size() / step, left);
            for (size_t i = 0; i < count; ++i) {
                const u64 record = load_word(ready.data() + i * step) & mask;
                visit(static_cast<u16>(record), record >> 16);
            }
            in.drop(count * step);
            left -= count;
        }
    }

  private:
    /// Its count, or 0 if the block has no more.
    u64 next_group(size_t list, const lf::block& at);

    rank_lists* from_;
    std::vector<io::reader> inputs_;
};

}  // namespace plcp_em::plcp
