// Checksums of files, which notice damage and other contents.
#pragma once

#include "io/files/source.hpp"

namespace plcp_em::io {

/// The sum of a hash of each block's offset and CRC-32. So threads can take parts that start at whole blocks, and add
/// their values. A change within one block goes unnoticed with a probability of 2^-32.
class checksum {
  public:
    static constexpr u64 block_bytes = 32 * kib;

    /// For the bytes from `offset` on.
    explicit checksum(u64 offset = 0) : end_(offset) {}

    void add(const_bytes data);
    u64 value() const { return sum_ + (end_ % block_bytes == 0 ? 0 : hash_of_block()); }

    /// Its three words, for a checkpoint that goes on adding.
    template <class t_archive>
    void describe(t_archive& saved) {
        saved.numbers(end_, sum_, crc_);
    }

  private:
    u64 hash_of_block() const { return mix(mix(end_) + crc_); }

    u64 end_, sum_ = 0, crc_ = 0;
};

/// A hash of numbers in their order.
class digest {
  public:
    template <class... T>
    void add(T... numbers) {
        ((value_ = mix(value_ + static_cast<u64>(numbers) + 1)), ...);
    }
    u64 value() const { return value_; }

  private:
    u64 value_ = 0;
};

}  // namespace plcp_em::io
