#include "format/views.hpp"

#include <numeric>

namespace plcp_em::format {
namespace {

/// Reads the bytes of the array that a view is made from.
struct base_reader {
    const packed_array& array;
    io::read_ahead* ahead;

    /// Reads from `offset` on until `out` is full or `end` is reached, and returns the rest of `out`.
    bytes read_up_to(u64 offset, u64 end, bytes out) const {
        if (offset >= end) return out;
        const size_t count = std::min(out.size(), end - offset);
        array.source->read(array.offset_bytes + offset, out.first(count), ahead);
        return out.subspan(count);
    }
};

/// The bytes of an array that `t_read(base_reader, offset, out)` makes up. Its element i stems from element i or i - 1
/// of the base.
template <class t_read>
class view final : public io::source {
  public:
    view(std::string name, packed_array base, u64 size, unsigned width, t_read read)
        : name_(std::move(name)), base_(std::move(base)), size_(size), width_(width), read_(std::move(read)) {}
    std::string name() const override { return name_; }
    u64 size() const override { return ceil_div(size_ * width_, 8); }
    void announce(u64 offset, u64 size, io::read_ahead& ahead) const override {
        const u64 end = std::min(ceil_div(8 * (offset + size), width_), base_.size);
        base_.announce(std::min(std::max<u64>(8 * offset / width_, 1) - 1, end), end, ahead);
    }

  private:
    void fetch(u64 offset, bytes out, io::read_ahead* ahead) const override {
        assert(offset + out.size() <= size());
        read_(base_reader{base_, ahead}, offset, out);
    }

    std::string name_;
    packed_array base_;
    u64 size_;
    unsigned width_;
    t_read read_;
};

class ended_rows final : public io::source {
  public:
    ended_rows(packed_array base, u64 rows)
        : base_(std::move(base)),
          rows_(rows),
          row_bytes_(base_.data_bytes() / rows),
          pitch_(row_bytes_ + base_.width / 8) {}
    std::string name() const override { return base_.name(); }
    u64 size() const override { return rows_ * pitch_; }
    void announce(u64 offset, u64 size, io::read_ahead& ahead) const override {
        base_.source->announce(in_base(offset), in_base(offset + size) - in_base(offset), ahead);
    }

  private:
    u64 in_base(u64 offset) const {
        return base_.offset_bytes + offset / pitch_ * row_bytes_ + std::min(offset % pitch_, row_bytes_);
    }
    /// All rows come in one read, to the back of `out`, and are spread from there.
    void fetch(u64 offset, bytes out, io::read_ahead* ahead) const override {
        bytes packed = out.subspan(out.size() - (in_base(offset + out.size()) - in_base(offset)));
        if (!packed.empty()) base_.source->read(in_base(offset), packed, ahead);
        for (u64 column = offset % pitch_; !out.empty(); column = 0) {
            const bytes row = out.first(std::min(out.size(), pitch_ - column));
            const size_t symbol_bytes = std::min(row.size(), row_bytes_ - std::min(column, row_bytes_));
            std::memmove(row.data(), packed.data(), symbol_bytes);
            std::fill(row.begin() + symbol_bytes, row.end(), u8{0});
            packed = packed.subspan(symbol_bytes);
            out = out.subspan(row.size());
        }
    }

    packed_array base_;
    u64 rows_, row_bytes_, pitch_;
};

template <class t_read>
packed_array view_array(const packed_array& base, u64 size, unsigned width, t_read read) {
    return {std::make_shared<view<t_read>>(base.name(), base, size, width, std::move(read)), 0, size, width};
}

/// `translate(value)` for each of `symbols`, in `code_bytes` bytes each. Works in batches on the stack.
template <class t_translate>
packed_array translated(const packed_array& symbols, unsigned code_bytes, t_translate translate) {
    return view_array(symbols, symbols.size, 8 * code_bytes, [=](base_reader base, u64 offset, bytes out) {
        constexpr size_t batch_bytes = 8 * kib, slack_bytes = 16;
        std::array<u8, batch_bytes + slack_bytes> values, codes;
        const u64 end = ceil_div(offset + out.size(), code_bytes);
        while (!out.empty()) {
            // A code is at least as wide as its value, so the values of a batch fit too.
            const u64 first = offset / code_bytes, count = std::min(end - first, batch_bytes / code_bytes);
            const u64 first_bit = first * symbols.width, end_byte = ceil_div((first + count) * symbols.width, 8);
            std::fill_n(base.read_up_to(first_bit / 8, end_byte, values).data(), 8, u8{0});
            for (u64 i = 0, bit = first_bit % 8; i < count; ++i, bit += symbols.width) {
                store_word(&codes[i * code_bytes], translate(load_bits(values.data(), bit) & low_mask(symbols.width)));
            }
            const size_t skipped = offset % code_bytes, taken = std::min(out.size(), count * code_bytes - skipped);
            std::copy_n(&codes[skipped], taken, out.begin());
            offset += taken;
            out = out.subspan(taken);
        }
    });
}

}  // namespace

byte_codes ascending_codes(unsigned offset) {
    byte_codes codes;
    std::iota(codes.begin(), codes.end(), static_cast<u16>(offset));
    return codes;
}

io::shared_source renamed(io::shared_source source, std::string name) {
    const u64 size = source->size();
    const auto read = [size](base_reader base, u64 offset, bytes out) { base.read_up_to(offset, size, out); };
    return std::make_shared<view<decltype(read)>>(std::move(name), packed_array{std::move(source), 0, size, 8}, size,
                                                  8U, read);
}

packed_array with_terminator(const packed_array& symbols) {
    return view_array(symbols, symbols.size + 1, symbols.width, [=](base_reader base, u64 offset, bytes out) {
        const bytes rest = base.read_up_to(offset, symbols.data_bytes(), out);
        std::fill(rest.begin(), rest.end(), u8{0});
        // The last symbol may share a byte with the terminator, and the file may hold anything in those bits.
        const u64 bits = symbols.size * symbols.width, shared = bits / 8;
        if (shared >= offset && shared < offset + out.size())
            out[shared - offset] &= static_cast<u8>(low_mask(bits % 8));
    });
}

packed_array with_zero_at(const packed_array& symbols, u64 index) {
    assert(symbols.width % 8 == 0 && index <= symbols.size);
    const u64 gap_bytes = symbols.width / 8, gap_begin = index * gap_bytes, gap_end = gap_begin + gap_bytes;
    return view_array(symbols, symbols.size + 1, symbols.width, [=](base_reader base, u64 offset, bytes out) {
        const u64 end = offset + out.size();
        out = base.read_up_to(offset, gap_begin, out);
        for (; !out.empty() && end - out.size() < gap_end; out = out.subspan(1)) out[0] = 0;
        if (!out.empty()) base.read_up_to(end - out.size() - gap_bytes, symbols.data_bytes(), out);
    });
}

packed_array with_row_ends(const packed_array& symbols, u64 rows) {
    assert(symbols.width % 8 == 0 && symbols.size % rows == 0);
    return {std::make_shared<ended_rows>(symbols, rows), 0, symbols.size + rows, symbols.width};
}

packed_array recoded(const packed_array& symbols, const byte_codes& codes) {
    assert(symbols.width == 8);
    if (*std::max_element(codes.begin(), codes.end()) > 255) {
        return translated(symbols, 2, [codes](u64 byte) { return codes[byte]; });
    }
    if (codes == ascending_codes(0)) return symbols;
    return view_array(symbols, symbols.size, 8, [=](base_reader base, u64 offset, bytes out) {
        base.read_up_to(offset, symbols.size, out);
        for (u8& byte : out) byte = static_cast<u8>(codes[byte]);
    });
}

packed_array plus_one(const packed_array& symbols) {
    return translated(symbols, std::min(symbols.width / 8 + 1, 8U), [](u64 value) { return value + 1; });
}

packed_array byte_swapped(const packed_array& symbols) {
    return translated(symbols, symbols.width / 8,
                      [shift = 64 - symbols.width](u64 value) { return __builtin_bswap64(value) >> shift; });
}

packed_array with_zero_swapped(const packed_array& symbols, u64 separator) {
    return translated(symbols, (symbols.width + 7) / 8,
                      [=](u64 value) { return value == separator || value == 0 ? value ^ separator : value; });
}

packed_array raised_above_separator(const packed_array& swapped, u64 separator) {
    return translated(swapped, std::min(swapped.width / 8 + 1, 8U),
                      [=](u64 value) { return value == 0 ? 0 : (value == separator ? 0 : value) + 1; });
}

}  // namespace plcp_em::format
