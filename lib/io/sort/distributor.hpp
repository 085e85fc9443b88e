// One pass of a distribution sort: records go to scratch buckets by the top bits of their keys.
#pragma once

#include <memory>
#include <vector>

#include "io/checkpoint/archive.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::io {

struct record {
    u64 key, value;
};

/// The keys from `first` up to `end`.
struct key_range {
    u64 first = 0, end = ~u64{0};
    bool holds(u64 key) const { return key - first < end - first; }
};

/// Records in no order, whose keys lie in the 2^key_bits from `first_key` on.
/// A record is stored as the key's offset and then the value, in as few whole bytes as hold them.
struct bucket {
    u64 first_key = 0;
    unsigned key_bits = 0, value_bits = 0;
    u64 count = 0;
    std::shared_ptr<std::vector<scratch_file>> files = nullptr;

    u64 end_key() const { return first_key + (u64{1} << key_bits); }
    size_t record_bytes() const { return std::max<size_t>(ceil_div(key_bits + value_bits, 8), 1); }

    void announce(reader& in) const {
        for (const scratch_file& file : *files) in.announce(file);
    }

    /// Calls `visit(record)` for the records in `keys`.
    template <class t_visit>
    void for_each(reader& in, key_range keys, t_visit visit) const {
        const size_t step = record_bytes();
        const u64 base = first_key, key_mask = low_mask(key_bits), value_mask = low_mask(value_bits);
        const unsigned value_at = key_bits;
        for (const scratch_file& file : *files) {
            for (in.open(file); in.remaining_bytes() > 0;) {
                const const_bytes ready = in.peek(step);
                const size_t whole = ready.size() - ready.size() % step;
                for (const u8* at = ready.data(); at != ready.data() + whole; at += step) {
                    const u64 key = base + (load_word(at) & key_mask);
                    if (keys.holds(key)) visit(record{key, load_bits(at, value_at) & value_mask});
                }
                in.drop(whole);
            }
        }
    }
};

class distributor {
  public:
    /// Splits the keys of `whole` below `key_end` into at most `wanted_buckets`, or as many as `ram_bytes` has buffers
    /// for.
    distributor(scratch_space& space, const bucket& whole, u64 key_end, u64 wanted_buckets, unsigned writers,
                u64 ram_bytes);

    unsigned value_bits() const { return value_bits_; }
    /// Each writer belongs to one thread.
    void push(unsigned writer, u64 key, u64 value) {
        assert((key - first_key_) >> shift_ < buckets_ && value <= low_mask(value_bits_));
        key -= first_key_;
        slot& to = workers_[writer].slots[key >> shift_];
        store_word(to.next, (key & key_mask_) | value << shift_);
        store_word(to.next + 8, value >> 1 >> (63 - shift_));
        to.next += record_bytes_;
        if (to.next >= to.limit) spill(writer, key >> shift_);
    }

    /// Between pushes. Loading replaces all records.
    void describe(archive& saved);

    /// Ends the writing. Returns the buckets that are not empty, in key order.
    std::vector<bucket> finish();

  private:
    struct slot {
        u8 *next, *limit;
    };
    struct worker_state {
        buffer<u8> memory;
        std::vector<slot> slots;
        std::vector<scratch_file> files;
    };

    void spill(unsigned writer, size_t index);
    /// Takes what all writers have for a bucket, as one file.
    scratch_file take_records(size_t index, tail_store& tails);

    scratch_space* space_;
    u64 first_key_, key_mask_;
    unsigned shift_, value_bits_;
    size_t buckets_, record_bytes_, slot_bytes_;
    std::vector<worker_state> workers_;
    std::vector<std::vector<scratch_file>> saved_;  // for each bucket, its records in the checkpoint; empty without one
};

}  // namespace plcp_em::io
