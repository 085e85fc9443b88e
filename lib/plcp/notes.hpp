// Notes: a value for a few ranks of a block, in any order, as a group of `rank_lists`.
// A note is its value above a 16-bit place, in as few whole bytes as hold them.
#pragma once

#include "walk/plan.hpp"

namespace plcp_em::plcp {

class note_format {
  public:
    /// The values are twice a walker's id, plus one bit.
    explicit note_format(u64 n) : bytes_(2 + ceil_div(bit_width(n / walk::least_stride) + 1, 8)) {}

    /// Returns where the next note goes. Writes up to eight bytes.
    u8* put(u8* at, u64 place, u64 value) const {
        store_word(at, value << 16 | place);
        return at + bytes_;
    }

    /// Calls `visit(place, value)`. Loads up to eight bytes from the last note on.
    template <class t_visit>
    void for_each(const_bytes group, t_visit visit) const {
        const u64 mask = low_mask(8 * bytes_);
        for (const u8* at = group.begin(); at != group.end(); at += bytes_) {
            visit(static_cast<u16>(load_word(at)), (load_word(at) & mask) >> 16);
        }
    }

  private:
    static_assert(16 + bit_width(io::max_symbols / walk::least_stride) + 1 <= 64);

    size_t bytes_;
};

}  // namespace plcp_em::plcp
