#include "plcp/unary.hpp"

namespace plcp_em::plcp {

namespace {

/// Encodes the first `count` bytes of `eight`, whose other bytes are 0.
[[gnu::always_inline]] inline u64 encode_eight(u64 eight, unsigned count, io::bit_writer& out) {
    // The multiplication sums up the zeros before each one, unless a value is too large for that.
    const u64 zeros = eight * 0x0101010101010101;
    if ((eight & 0xe0e0e0e0e0e0e0e0) != 0 || zeros >> 56 > 56) {
        u64 length = 0;
        for (; count > 0; --count, eight >>= 8) {
            out.put(u64{1} << (eight & 255), static_cast<unsigned>(eight & 255) + 1);
            length += (eight & 255) + 1;
        }
        return length;
    }
    const u64 ones_at = zeros + 0x0706050403020100;
    u64 code = 0;
#pragma GCC unroll 8
    for (unsigned i = 0; i < 8; ++i) code |= u64{1} << (ones_at >> 8 * i & 63);
    const unsigned length = static_cast<unsigned>(zeros >> 56) + count;
    out.put(count == 8 ? code : code & low_mask(length), length);
    return length;
}

}  // namespace

u64 encode_unary(const_bytes values, io::bit_writer& out) {
    io::bit_writer bits = out;  // a copy stays in registers
    u64 length = 0;
    const u8* at = values.begin();
    for (; values.end() - at >= 8; at += 8) length += encode_eight(load_word(at), 8, bits);
    if (const auto rest = static_cast<unsigned>(values.end() - at); rest > 0) {
        length += encode_eight(load_word(at) & low_mask(8 * u64{rest}), rest, bits);
    }
    out = bits;
    return length;
}

const unary_decoder::table& unary_decoder::byte_table() {
    static constexpr table codes = [] {
        table made{};
        for (size_t byte = 0; byte < made.size(); ++byte) {
            entry& code = made[byte];
            for (size_t bit = 0; bit < 8; ++bit) {
                const bool one = (byte >> bit & 1) != 0;
                if (one) code.values |= u64{code.last_zeros} << 8 * code.count++;
                code.last_zeros = one ? 0 : code.last_zeros + 1;
            }
        }
        return made;
    }();
    return codes;
}

}  // namespace plcp_em::plcp
