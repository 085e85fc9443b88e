// The FMD of ropebwt2 and ropebwt3. docs/formats.md has its layout.
#include "format/bwt/letters.hpp"
#include "format/bwt/runs/layout.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

constexpr u64 counts_offset = 32, max_sigma = 255, max_block_words_log = 9;

// A run's code fits a word: the length's digits, less the first; their number, in 11 bits; and the symbol.
static_assert(io::max_symbol_bits + 11 + bit_width(max_sigma) < 64);

/// A block's body, from the top bit of each word down. Zeros follow its end.
class body_bits {
  public:
    explicit body_bits(const_bytes body) : body_(body) {}

    u64 peek() const {
        const unsigned shift = at_ % 64;
        return word(at_ / 64) << shift | word(at_ / 64 + 1) >> 1 >> (63 - shift);
    }
    void drop(u64 count) { at_ += count; }
    bool has_overrun() const { return at_ > 8 * body_.size(); }

  private:
    u64 word(u64 index) const { return 8 * index < body_.size() ? load_word(&body_[8 * index]) : 0; }

    const_bytes body_;
    u64 at_ = 0;
};

class fmd final : public run_layout {
  public:
    explicit fmd(io::shared_source source) : run_layout(std::move(source)) {
        require_magic(fmd_magic, "an FMD");
        const u64 block_words_log = field(4, 2), samples = field(24);
        sigma_ = field(6, 2);
        data_bytes_ = field(16);
        if (sigma_ < 1 || sigma_ > max_sigma || block_words_log > max_block_words_log) {
            refuse("states " + to_string(sigma_) + " symbols in blocks of 2^" + to_string(block_words_log) +
                   " words, which no FMD has");
        }
        block_bytes_ = u64{8} << block_words_log;
        data_offset_ = counts_offset + 8 * sigma_;
        for (u64 symbol = 0, sum = 0; symbol < sigma_; ++symbol)
            sum = within_limit(sum + within_limit(field(counts_offset + 8 * symbol)));
        if (data_bytes_ > file().size() || samples > file().size())
            refuse("is cut off: it is shorter than its header states");
        require_equal(data_offset_ + data_bytes_ + 8 * (sigma_ + 1) * samples, file().size(), "bytes");
    }

    u64 groups() const override { return ceil_div(data_bytes_ / block_bytes_ * block_bytes_, group_bytes); }
    std::string letters() const override { return sigma_ == 6 ? ropebwt_letters : ""; }

    void decode(u64 group, run_batches& out) const override {
        // A block's counts stand in the header of the next.
        std::array<u8, group_bytes + 8 * (max_sigma + 2)> buffer;
        const u64 first = group * group_bytes;
        const bytes data = bytes(buffer).first(std::min(group_bytes + 8 * (sigma_ + 1), data_bytes_ - first));
        file().read(data_offset_ + first, data);
        store_word(data.data() + data.size(), 0);
        byte_histogram counts;
        for (u64 at = 0; at < group_bytes && at + block_bytes_ <= data.size(); at += block_bytes_) {
            std::fill_n(counts.begin(), sigma_ + 1, 0);
            const bytes block = data.subspan(at, block_bytes_);
            if (!decode_block(block, counts, out) || !has_counts(data.subspan(at + block_bytes_), counts)) {
                refuse("the block at offset " + to_string(data_offset_ + first + at) + " is damaged");
            }
        }
    }

    void check(const run_totals& found) const override {
        for (u64 symbol = 0; symbol < sigma_; ++symbol) {
            require_equal(field(counts_offset + 8 * symbol), found.counts[symbol], "times symbol " + to_string(symbol));
        }
    }

  private:
    static u64 counter_bytes(const_bytes header) { return u64{2} << (header[7] >> 6); }
    /// 0 if `block` has no whole header.
    u64 header_bytes(const_bytes block) const {
        if (block.size() < 8 || counter_bytes(block) > 8) return 0;
        const u64 size = round_up((sigma_ + 1) * counter_bytes(block), 8);
        return size <= block.size() ? size : 0;
    }

    /// Adds to `counts`: the total, and then each symbol's.
    bool decode_block(const_bytes block, byte_histogram& counts, run_batches& out) const {
        if (header_bytes(block) == 0) return false;
        body_bits in(block.subspan(header_bytes(block)));
        const unsigned symbol_bits = bit_width(sigma_);
        // A run is its length in Elias's delta code, and its symbol.
        for (u64 bits = in.peek(); bits >> 58 != 0; bits = in.peek()) {
            const unsigned prefix = 2 * (64 - bit_width(bits)) + 1;
            const u64 digits = bits >> (64 - prefix);
            if (digits > bit_width(io::max_symbols)) return false;
            const u64 rest = bits << prefix >> (65 - digits - symbol_bits);
            const run next{rest & low_mask(symbol_bits), rest >> symbol_bits | u64{1} << (digits - 1)};
            in.drop(prefix + digits - 1 + symbol_bits);
            if (next.symbol >= sigma_) return false;
            counts[0] += next.length;
            counts[next.symbol + 1] += next.length;
            out.put(next);
        }
        return !in.has_overrun();
    }

    bool has_counts(const_bytes header, const byte_histogram& counts) const {
        if (header_bytes(header) == 0) return false;
        const u64 size = counter_bytes(header);
        for (u64 i = 0; i <= sigma_; ++i) {
            const u64 kind_bits = (i + 1) * size == 8 ? 2 : 0;
            if ((load_word(&header[i * size]) & low_mask(8 * size - kind_bits)) != counts[i]) return false;
        }
        return true;
    }

    u64 sigma_ = 0, block_bytes_ = 0, data_offset_ = 0, data_bytes_ = 0;
};

}  // namespace

std::unique_ptr<run_layout> fmd_layout(io::shared_source file) {
    return std::make_unique<fmd>(std::move(file));
}

}  // namespace plcp_em::format
