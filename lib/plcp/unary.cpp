#include "plcp/unary.hpp"

namespace plcp_em::plcp {

u64 encode_unary(const_bytes values, io::bit_writer& out) {
    io::bit_writer bits = out;  // a copy stays in registers
    u64 length = 0;
    const auto encode_singly = [&](const_bytes some) {
        for (const u8 value : some) {
            bits.put(u64{1} << value, value + 1U);
            length += value + 1U;
        }
    };
    size_t at = 0;
    for (; at + 8 <= values.size(); at += 8) {
        // The multiplication sums up the zeros before each of eight ones, unless a value is too large for that.
        const u64 eight = load_word(&values[at]), zeros = eight * 0x0101010101010101;
        if ((eight & 0xe0e0e0e0e0e0e0e0) != 0 || zeros >> 56 > 56) {
            encode_singly(values.subspan(at, 8));
            continue;
        }
        u64 code = 0;
#pragma GCC unroll 8
        for (unsigned i = 0; i < 8; ++i) code |= u64{1} << i << (zeros >> 8 * i & 63);
        bits.put(code, static_cast<unsigned>(zeros >> 56) + 8);
        length += (zeros >> 56) + 8;
    }
    encode_singly(values.subspan(at));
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
