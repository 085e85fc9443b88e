// The runs of a BWT of bytes, one after the other, and the files that list a number or two for each.
#pragma once

#include <array>

#include "format/packed_array.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"

namespace plcp_em::thresholds {

struct run {
    u8 symbol = 0;
    u64 first_rank = 0, end_rank = 0;
};

/// Each terminator is a run of its own.
class run_cursor {
  public:
    run_cursor(io::memory_budget& budget, const format::packed_array& bwt, size_t buffer_bytes)
        : n_(bwt.size), in_(budget, bwt, buffer_bytes) {}

    /// The run of `rank`, which is no lower than in the call before.
    const run& at(u64 rank) {
        while (rank >= run_.end_rank) advance();
        return run_;
    }
    void describe(io::archive& saved) { saved.numbers(run_.symbol, run_.first_rank, run_.end_rank); }

  private:
    void advance();
    /// Returns false at the end.
    bool fill();

    u64 n_;
    format::array_reader in_;
    const_bytes unread_;
    run run_;
};

/// Writes little-endian integers of one size, or nothing if there is no sink.
class number_writer {
  public:
    number_writer(io::memory_budget& budget, size_t buffer_bytes, io::sink* to, unsigned number_bytes)
        : to_(to), number_bytes_(number_bytes), buffer_(budget, to != nullptr ? buffer_bytes : 2 * sizeof(u64)) {}

    void put(u64 number) {
        store_word(&buffer_[filled_], number);
        filled_ += number_bytes_;
        if (filled_ + sizeof number > buffer_.size()) flush();
    }
    void flush() {
        if (const size_t filled = std::exchange(filled_, 0); to_ != nullptr) to_->append(buffer_.first(filled));
    }

  private:
    io::sink* to_;
    size_t number_bytes_, filled_ = 0;
    io::buffer<u8> buffer_;
};

constexpr u8 movi_separator = '%';

/// How the files spell their symbols and numbers.
struct file_form {
    std::array<u8, 256> letters;  ///< Of each symbol of the BWT.
    unsigned number_bytes;
    /// The terminators behind this rank are spelled as `movi_separator`.
    u64 last_terminator_rank = ~u64{0};
};

/// Either may be null.
struct run_sinks {
    io::sink *heads = nullptr, *lengths = nullptr;
};

class run_writer {
  public:
    run_writer(io::memory_budget& budget, size_t buffer_bytes, const run_sinks& to, const file_form& form)
        : form_(form),
          heads_(budget, buffer_bytes, to.heads, 1),
          lengths_(budget, buffer_bytes, to.lengths, form.number_bytes) {}

    void put(const run& next) {
        const bool is_separator = next.symbol == 0 && next.first_rank > form_.last_terminator_rank;
        heads_.put(is_separator ? movi_separator : form_.letters[next.symbol]);
        lengths_.put(next.end_rank - next.first_rank);
    }
    void flush() {
        heads_.flush();
        lengths_.flush();
    }

  private:
    file_form form_;
    number_writer heads_, lengths_;
};

/// The size of each of a job's buffers for those.
size_t buffer_bytes_in(const io::memory_budget& budget);

/// Writes only the runs, and counts their ranks as work done.
void write_runs(io::job& job, const format::packed_array& bwt, const run_sinks& to, const file_form& form);

}  // namespace plcp_em::thresholds
