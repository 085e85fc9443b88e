// What the formats of run-length BWTs have in common: their runs come in *groups*, each of which decodes by itself.
#pragma once

#include <functional>

#include "format/byte_order.hpp"

namespace plcp_em::format {

struct run {
    u64 symbol, length;
};

/// Hands runs on, some at a time.
class run_batches {
  public:
    explicit run_batches(std::function<void(span<const run>)> take) : take_(std::move(take)) {}

    void put(run next) {
        runs_[count_] = next;
        if (++count_ == runs_.size()) flush();
    }
    void flush() { take_({runs_.data(), std::exchange(count_, 0)}); }

  private:
    std::function<void(span<const run>)> take_;
    std::array<run, 256> runs_{};
    size_t count_ = 0;
};

/// What a scan of all runs has found.
struct run_totals {
    u64 records = 0, maximal_runs = 0, symbols = 0;
    byte_histogram counts{};  ///< Of the symbols below 256.
    u64 smallest = ~u64{0}, smallest_count = 0, largest = 0;
};

/// Each throws an `input_error` where its file is damaged. Any number of threads may decode at once.
class run_layout {
  public:
    /// The most of a file that a group takes.
    static constexpr size_t group_bytes = 4 * kib;

    explicit run_layout(io::shared_source file) : file_(std::move(file)) {}
    virtual ~run_layout() = default;

    std::string name() const { return file_->name(); }
    virtual u64 groups() const = 0;
    virtual void decode(u64 group, run_batches& out) const = 0;
    /// Compares the counts that the file states with those found.
    virtual void check(const run_totals& /*found*/) const {}
    /// The letter of each symbol, the terminator first; empty if symbols stand for themselves.
    virtual std::string letters() const { return ""; }

    [[noreturn]] void refuse(const std::string& cause) const;

  protected:
    const io::source& file() const { return *file_; }
    /// The little-endian integer of 1 to 8 bytes at `offset`.
    u64 field(u64 offset, size_t size = 8) const;
    void require_magic(std::string_view magic, const char* format) const;
    void require_equal(u64 stated, u64 found, const std::string& what) const;
    /// Returns `symbols`, unless that is past the limit.
    u64 within_limit(u64 symbols) const;

  private:
    io::shared_source file_;
};

constexpr std::string_view fmd_magic = "RLD\3", bre_magic = "BRE\1", sga_magic = "\xca\xca";

std::unique_ptr<run_layout> fmd_layout(io::shared_source file);
std::unique_ptr<run_layout> bre_layout(io::shared_source file);
std::unique_ptr<run_layout> rl_bwt_layout(io::shared_source file);
std::unique_ptr<run_layout> sga_layout(io::shared_source file);
std::unique_ptr<run_layout> heads_layout(io::shared_source heads, io::shared_source lengths);

}  // namespace plcp_em::format
