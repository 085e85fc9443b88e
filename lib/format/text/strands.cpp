#include "format/text/strands.hpp"

#include "format/file_kind.hpp"
#include "format/spool.hpp"
#include "io/stream.hpp"

namespace plcp_em::format {
namespace {

/// 0 for a byte that has none.
constexpr std::array<u8, 256> complements = [] {
    constexpr std::string_view from = "ACGTUNRYKMSWBDHVacgtunrykmswbdhv-.*", to = "TGCAANYRMKSWVHDBtgcaanyrmkswvhdb-.*";
    std::array<u8, 256> table{};
    for (size_t i = 0; i < from.size(); ++i) table[static_cast<u8>(from[i])] = static_cast<u8>(to[i]);
    return table;
}();

}  // namespace

packed_array with_both_strands(io::job& job, const packed_array& strings) {
    if (strings.width != 8)
        throw input_error(strings.name() + ": holds integers, which have no complements; leave out --both-strands");
    job.begin_phase("add strands", strings.size);
    spool both(job, strings.name(), io::max_symbols);
    io::writer out(job.memory(), chunk_bytes, both);
    array_reader forward(job, strings, chunk_bytes), backward(job.memory(), strings, chunk_bytes);
    const auto put_reversed = [&](const_bytes letters) {
        for (size_t i = letters.size(); i-- > 0;) {
            if (complements[letters[i]] == 0)
                throw input_error(strings.name() + ": holds " + describe_byte(letters[i]) +
                                  ", which has no complement; leave out --both-strands");
            out.put(complements[letters[i]]);
        }
    };
    forward.announce(0, strings.size);
    for (u64 at = 0, string_begin = 0; at < strings.size;) {
        const_bytes chunk = forward.bytes_from(at, strings.size);
        job.advance(chunk.size());
        for (size_t length = 0; (length = as_chars(chunk).find('\0')) != std::string_view::npos;
             chunk = chunk.subspan(length + 1)) {
            out.write(chunk.first(length + 1));
            put_reversed(chunk.first(length));
            for (u64 end = at; end > string_begin;) {  // what earlier chunks held of the string
                const u64 first = end - std::min(end - string_begin, chunk_bytes);
                put_reversed(backward.bytes_from(first, std::exchange(end, first)));
            }
            out.put(u8{0});
            string_begin = at += length + 1;
        }
        out.write(chunk);
        at += chunk.size();
    }
    out.flush();
    return {both.contents(), 0, both.size(), 8};
}

}  // namespace plcp_em::format
