// Where the strings of a collection end, in text order.
#pragma once

#include <functional>

#include "format/packed_array.hpp"
#include "io/stream.hpp"

namespace plcp_em::order {

class string_ends {
  public:
    class writer;

    u64 strings() const { return strings_; }
    u64 longest() const { return longest_; }
    /// Calls `visit(length)` for each string, without its terminator.
    void for_each_length(io::job& job, const std::function<void(u64)>& visit) const;
    /// A vector like the PLCP's, with the one of position p at bit 2p + the number of p's string.
    format::packed_array string_numbers(io::scratch_space& space) const;

    /// The positions are cut into parts, for as many workers.
    size_t parts() const { return strings_before_.size(); }
    /// Calls `visit(string, position)` for the terminators of a part whose positions are `residue` modulo 32.
    void for_each_at(io::job& job, size_t part, u64 residue, const std::function<void(u64, u64)>& visit) const;
    /// The string that ends at `position`, if any. It must be 0, or one of the last 32.
    std::optional<u64> string_ending_at(u64 position) const;

  private:
    /// Calls `visit(first position, words)` for the words from `first` up to `end`, some at a time.
    void scan(io::job& job, u64 first, u64 end, const std::function<void(u64, span<const u64>)>& visit) const;

    format::packed_array bits_;  // 1 at each terminator
    u64 strings_ = 0, longest_ = 0, part_words_ = 0;
    std::vector<u64> strings_before_;  // each part
};

class string_ends::writer {
  public:
    writer(io::scratch_space& space, u64 n, unsigned parts);
    writer(const writer&) = delete;

    /// Takes the terminators' positions in order.
    void add(u64 position);
    string_ends finish();

  private:
    std::shared_ptr<io::scratch_file> file_;
    io::writer out_;
    io::bit_writer bits_{out_};
    string_ends made_;
    u64 next_ = 0;
};

}  // namespace plcp_em::order
