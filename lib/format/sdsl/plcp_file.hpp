// Reading and checking PLCP files. docs/formats.md describes them.
#pragma once

#include <functional>
#include <optional>

#include "format/sdsl/int_vector.hpp"

namespace plcp_em::format {

/// How a circular string's vector relates to the string: PLCP[i] is stored as entry (i + shift) % period.
struct rotation {
    u64 shift, period, n;
};

/// What follows the select structure in a circular string's file.
struct plcp_trailer {
    static constexpr u64 expected_tag = 0x43524943'50434c50;  // "PLCPCIRC"
    static constexpr u64 current_version = 1;

    u64 tag = expected_tag, version = current_version;
    rotation string{};
};
static_assert(sizeof(plcp_trailer) == 40);

struct plcp_file {
    packed_array bits;
    u64 size = 0;  ///< Entries.
    std::optional<rotation> circular;
    sdsl_format format = sdsl_format::v2;
};

/// Reads the whole file, and throws an `input_error` unless it is a well-formed PLCP vector with its select structure.
plcp_file open_plcp_file(io::job& job, const io::shared_source& file);

/// Decodes the stored entries of a well-formed vector, going forward only.
class plcp_cursor {
  public:
    /// Starts at `first_word`, before which lie `ones_before` entries.
    plcp_cursor(io::job& job, const packed_array& bits, size_t buffer_bytes, u64 first_word = 0, u64 ones_before = 0);

    /// `index` must be larger than in the call before.
    u64 value_at(u64 index) {
        for (u64 count = count_ones(word_); passed_ + count <= index; count = count_ones(word_)) {
            passed_ += count;
            word_ = in_.get<u64>();
            word_end_ += 64;
        }
        for (; passed_ < index; ++passed_) word_ &= word_ - 1;
        return word_end_ - 64 + lowest_one(word_) - 2 * index;
    }

  private:
    io::reader in_;
    u64 word_ = 0;  // the current word, less the ones passed
    u64 word_end_, passed_;
};

/// Calls `visit(position, value)` for the text positions from `first` up to `end`.
void for_each_plcp(io::job& job, const plcp_file& file, u64 first, u64 end, const std::function<void(u64, u64)>& visit);

}  // namespace plcp_em::format
