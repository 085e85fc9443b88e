// The formats with a record of fixed size for each run: BRE, grlBWT's, sga's, and heads with lengths.
// docs/formats.md has their layouts.
#include "format/bwt/letters.hpp"
#include "format/bwt/runs/layout.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

class record_layout : public run_layout {
  public:
    using run_layout::run_layout;
    u64 groups() const override { return ceil_div(records_, group_records()); }

  protected:
    using group_buffer = std::array<u8, group_bytes + sizeof(u64)>;

    /// Says that records of `record_bytes` fill `size` bytes from `offset` on.
    void set_records(u64 offset, u64 size, u64 record_bytes) {
        if (size % record_bytes != 0)
            refuse("is cut off: its runs are no whole number of " + to_string(record_bytes) + "-byte records");
        offset_ = offset;
        record_bytes_ = record_bytes;
        records_ = size / record_bytes;
    }
    u64 records() const { return records_; }
    u64 record_bytes() const { return record_bytes_; }
    u64 group_records() const { return group_bytes / record_bytes_; }

    /// Calls `visit(record)` for those of a group. A word may be loaded at any of a record's bytes.
    template <class t_visit>
    void for_each_record(const io::source& from, u64 group, t_visit visit) const {
        group_buffer buffer{};
        const u64 first = group * group_records(), size = std::min(group_records(), records_ - first) * record_bytes_;
        from.read(offset_ + first * record_bytes_, bytes(buffer).first(size));
        for (u64 at = 0; at < size; at += record_bytes_) visit(&buffer[at]);
    }

  private:
    u64 offset_ = 0, record_bytes_ = 1, records_ = 0;
};

/// A record is a symbol and then a length.
class pair_layout : public record_layout {
  public:
    using record_layout::record_layout;

    void decode(u64 group, run_batches& out) const override {
        const u64 symbol_mask = low_mask(8 * symbol_bytes_),
                  length_mask = low_mask(8 * (record_bytes() - symbol_bytes_));
        for_each_record(file(), group, [&](const u8* record) {
            out.put({load_word(record) & symbol_mask, load_word(record + symbol_bytes_) & length_mask});
        });
    }

  protected:
    /// Returns the size of a record.
    u64 set_widths(u64 symbol_bytes, u64 length_bytes) {
        if (symbol_bytes < 1 || symbol_bytes > 8 || length_bytes < 1 || length_bytes > 8) {
            refuse("states " + to_string(symbol_bytes) + " bytes for a symbol and " + to_string(length_bytes) +
                   " for a length, but each takes 1 to 8");
        }
        symbol_bytes_ = symbol_bytes;
        return symbol_bytes + length_bytes;
    }

  private:
    u64 symbol_bytes_ = 1;
};

class rl_bwt final : public pair_layout {
  public:
    explicit rl_bwt(io::shared_source source) : pair_layout(std::move(source)) {
        const u64 size = set_widths(field(0), field(8));
        set_records(16, file().size() - 16, size);
    }
};

class bre final : public pair_layout {
  public:
    explicit bre(io::shared_source source) : pair_layout(std::move(source)) {
        require_magic(bre_magic, "a BRE file");
        const u64 size = set_widths(field(4, 1), field(5, 1)), free_bytes = field(16);
        if (free_bytes > file().size() || header_bytes + free_bytes + size + footer_bytes > file().size())
            refuse("is cut off before its footer");
        footer_ = file().size() - footer_bytes;
        for (u64 at = footer_ - size; at < footer_; ++at) {
            if (field(at, 1) != 0) refuse("is cut off: it has no end mark before its footer");
        }
        set_records(header_bytes + free_bytes, footer_ - size - header_bytes - free_bytes, size);
        within_limit(field(footer_ + 8));
        require_equal(field(footer_), records(), "records");
    }

    std::string letters() const override { return field(6, 1) == dna6 ? ropebwt_letters : ""; }

    void check(const run_totals& found) const override {
        require_equal(field(footer_ + 8), found.symbols, "symbols");
        require_equal(field(footer_ + 16), found.maximal_runs, "runs");
        if (field(8) > 0 && found.largest >= field(8))
            refuse("holds symbol " + to_string(found.largest) + ", but states an alphabet of " + to_string(field(8)));
    }

  private:
    static constexpr u64 header_bytes = 24, footer_bytes = 24, dna6 = 2;
    u64 footer_ = 0;
};

class sga final : public record_layout {
  public:
    explicit sga(io::shared_source source) : record_layout(std::move(source)) {
        require_magic(sga_magic, "a BWT of sga");
        within_limit(field(10));
        if (field(26, 4) != 0) refuse("has a flag in its header that sga does not set for runs");
        set_records(30, file().size() - 30, 1);
        require_equal(field(18), records(), "records");
    }

    std::string letters() const override { return "$ACGT"; }

    void decode(u64 group, run_batches& out) const override {
        for_each_record(file(), group, [&](const u8* record) { out.put({u64{*record} / 32, u64{*record} % 32}); });
    }

    void check(const run_totals& found) const override {
        require_equal(field(10), found.symbols, "symbols");
        require_equal(field(2), found.counts[0], "strings");
    }
};

/// The records are the lengths. The files' sizes tell their width.
class heads_and_lengths final : public record_layout {
  public:
    heads_and_lengths(io::shared_source source, io::shared_source lengths)
        : record_layout(std::move(source)), lengths_(std::move(lengths)) {
        const u64 runs = file().size(), width = runs == 0 ? 0 : lengths_->size() / runs;
        if (width < 1 || width > 8 || width * runs != lengths_->size()) {
            refuse("has " + to_string(runs) + " heads, but the " + to_string(lengths_->size()) + " bytes of " +
                   lengths_->name() + " are not 1 to 8 for each");
        }
        set_records(0, lengths_->size(), width);
    }

    void decode(u64 group, run_batches& out) const override {
        group_buffer symbols{};
        const u64 first = group * group_records(), mask = low_mask(8 * record_bytes());
        file().read(first, bytes(symbols).first(std::min(group_records(), records() - first)));
        size_t next = 0;
        for_each_record(*lengths_, group, [&](const u8* record) {
            out.put({symbols[next++], load_word(record) & mask});
        });
    }

  private:
    io::shared_source lengths_;
};

}  // namespace

std::unique_ptr<run_layout> bre_layout(io::shared_source file) {
    return std::make_unique<bre>(std::move(file));
}

std::unique_ptr<run_layout> rl_bwt_layout(io::shared_source file) {
    return std::make_unique<rl_bwt>(std::move(file));
}

std::unique_ptr<run_layout> sga_layout(io::shared_source file) {
    return std::make_unique<sga>(std::move(file));
}

std::unique_ptr<run_layout> heads_layout(io::shared_source heads, io::shared_source lengths) {
    return std::make_unique<heads_and_lengths>(std::move(heads), std::move(lengths));
}

}  // namespace plcp_em::format
