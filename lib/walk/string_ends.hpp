// Where the strings of a collection end, in text order.
#pragma once

#include <functional>

#include "format/packed_array.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::walk {

class string_ends {
  public:
    class writer;
    class cursor;

    u64 strings() const { return strings_; }
    u64 longest() const { return longest_; }
    /// Calls `visit(length)` for each string, without its terminator.
    void for_each_length(io::job& job, const std::function<void(u64)>& visit) const;
    /// A vector like the PLCP's, with the one of position p at bit 2p + the number of p's string.
    format::packed_array string_numbers(io::scratch_space& space) const;

    /// The positions are cut into parts, for as many workers.
    size_t parts() const { return parts_.size(); }
    /// Calls `visit(string, position)` for the terminators of a part whose positions are `residue` modulo `stride`,
    /// a power of 2.
    void for_each_at(io::job& job, size_t part, u64 stride, u64 residue,
                     const std::function<void(u64, u64)>& visit) const;
    /// The string that ends at `position`, if any. It must be 0, or one of the last 64.
    std::optional<u64> string_ending_at(u64 position) const;

    void describe(io::archive& saved);

  private:
    struct part_start {
        u64 byte, string, position;
    };

    /// Calls `visit(string, its first position, length)` up to that byte of `lengths_`.
    template <class t_visit>
    void scan(io::job& job, const part_start& from, u64 end_byte, t_visit visit) const;

    io::shared_source lengths_;  // seven bits to a byte, highest first; the top bit says that more follow
    std::vector<part_start> parts_;
    u64 n_ = 0, strings_ = 0, longest_ = 0;
    u64 last_ends_ = 0;  // bit i tells whether position n - 1 - i is a terminator
    bool starts_with_end_ = false;
};

/// Tells the terminators' positions, for rising strings.
class string_ends::cursor {
  public:
    cursor(io::job& job, const string_ends& ends);
    u64 end_of(u64 string);

  private:
    io::reader in_;
    u64 strings_ = 0, positions_ = 0;  // that have been passed
};

class string_ends::writer {
  public:
    writer(io::scratch_space& space, u64 strings, unsigned parts);
    writer(const writer&) = delete;

    /// Takes the terminators' positions in order.
    void add(u64 position);
    string_ends finish();

  private:
    std::shared_ptr<io::scratch_file> file_;
    io::writer out_;
    string_ends made_;
    u64 part_strings_, bytes_ = 0;
};

}  // namespace plcp_em::walk
