#include "format/text/lines.hpp"

#include "plcp_em/error.hpp"

namespace plcp_em::format {

u64 copy_lines(byte_stream& in, io::writer& out) {
    const_bytes chunk = in.next();
    if (as_chars(chunk).substr(0, byte_order_mark.size()) == byte_order_mark)
        chunk = chunk.subspan(byte_order_mark.size());
    if (chunk.empty()) throw input_error(in.name() + ": holds no line; check that it is the right file");
    u64 lines = 0;
    u8 previous = 0;
    for (; !chunk.empty(); chunk = in.next()) {
        for (const u8 byte : chunk) {
            if (byte == 0) {
                throw input_error(
                    in.name() + ": line " + std::to_string(lines + 1) +
                    ": byte 0x00 cannot be part of a string; remove it, or give --format raw if it ends one");
            }
            const bool follows_return = std::exchange(previous, byte) == '\r';
            if (byte == '\n' && follows_return) continue;
            const bool ends_line = byte == '\n' || byte == '\r';
            out.put(ends_line ? u8{0} : byte);
            lines += ends_line ? 1 : 0;
        }
    }
    if (previous == '\n' || previous == '\r') return lines;
    out.put(u8{0});
    return lines + 1;
}

}  // namespace plcp_em::format
