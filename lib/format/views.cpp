#include "format/views.hpp"

#include <numeric>

namespace plcp_em::format {
namespace {

/// A source of `size` bytes that `t_read(offset, out)` makes up.
template <class t_read>
class view final : public io::source {
  public:
    view(std::string name, u64 size, t_read read) : name_(std::move(name)), size_(size), read_(std::move(read)) {}
    std::string name() const override { return name_; }
    u64 size() const override { return size_; }
    void read(u64 offset, bytes out) const override {
        assert(offset + out.size() <= size_);
        read_(offset, out);
    }

  private:
    std::string name_;
    u64 size_;
    t_read read_;
};

template <class t_read>
packed_array view_array(const packed_array& base, u64 size, unsigned width, t_read read) {
    return {std::make_shared<view<t_read>>(base.name(), ceil_div(size * width, 8), std::move(read)), 0, size, width};
}

/// Reads the bytes of `array` from `offset` on until `out` is full or `end` is reached, and returns the rest of `out`.
bytes read_up_to(const packed_array& array, u64 offset, u64 end, bytes out) {
    if (offset >= end) return out;
    const size_t count = std::min(out.size(), end - offset);
    array.source->read(array.offset_bytes + offset, out.first(count));
    return out.subspan(count);
}

/// `translate(value)` for each of `symbols`, in `code_bytes` bytes each. Works in batches on the stack.
template <class t_translate>
packed_array translated(const packed_array& symbols, unsigned code_bytes, t_translate translate) {
    return view_array(symbols, symbols.size, 8 * code_bytes, [=](u64 offset, bytes out) {
        constexpr size_t batch_bytes = 8 * kib, slack_bytes = 16;
        std::array<u8, batch_bytes + slack_bytes> values, codes;
        const u64 end = ceil_div(offset + out.size(), code_bytes);
        while (!out.empty()) {
            // A code is at least as wide as its value, so the values of a batch fit too.
            const u64 first = offset / code_bytes, count = std::min(end - first, batch_bytes / code_bytes);
            const u64 first_bit = first * symbols.width, end_byte = ceil_div((first + count) * symbols.width, 8);
            std::fill_n(read_up_to(symbols, first_bit / 8, end_byte, values).data(), 8, u8{0});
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
    auto read = [base = std::move(source)](u64 offset, bytes out) { base->read(offset, out); };
    return std::make_shared<view<decltype(read)>>(std::move(name), size, std::move(read));
}

packed_array with_terminator(const packed_array& symbols) {
    return view_array(symbols, symbols.size + 1, symbols.width, [=](u64 offset, bytes out) {
        const bytes rest = read_up_to(symbols, offset, symbols.data_bytes(), out);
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
    return view_array(symbols, symbols.size + 1, symbols.width, [=](u64 offset, bytes out) {
        const u64 end = offset + out.size();
        out = read_up_to(symbols, offset, gap_begin, out);
        for (; !out.empty() && end - out.size() < gap_end; out = out.subspan(1)) out[0] = 0;
        if (!out.empty()) read_up_to(symbols, end - out.size() - gap_bytes, symbols.data_bytes(), out);
    });
}

packed_array recoded(const packed_array& symbols, const byte_codes& codes) {
    assert(symbols.width == 8);
    if (*std::max_element(codes.begin(), codes.end()) > 255) {
        return translated(symbols, 2, [codes](u64 byte) { return codes[byte]; });
    }
    if (codes == ascending_codes(0)) return symbols;
    return view_array(symbols, symbols.size, 8, [=](u64 offset, bytes out) {
        read_up_to(symbols, offset, symbols.size, out);
        for (u8& byte : out) byte = static_cast<u8>(codes[byte]);
    });
}

packed_array plus_one(const packed_array& symbols) {
    return translated(symbols, std::min(symbols.width / 8 + 1, 8U), [](u64 value) { return value + 1; });
}

}  // namespace plcp_em::format
