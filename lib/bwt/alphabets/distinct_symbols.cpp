#include "bwt/alphabets/distinct_symbols.hpp"

#include "bwt/storage/sort_plan.hpp"
#include "format/byte_stream.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {

u64 count_distinct(io::job& job, const format::packed_array& text) {
    // Each scan counts the symbols whose hashes lie from `first` to `last`. If the table fills, it tries half of those.
    const io::buffer<u64> table(
        job.memory(),
        floor_pow2(std::min(share::symbol_table.of(job.memory().free_bytes()) / sizeof(u64), 8 * text.size + 8)));
    format::array_reader in(job, text, format::chunk_bytes);
    const auto insert = [&, mask = table.size() - 1](u64 hash) {
        size_t at = hash & mask;
        while (table[at] != 0 && table[at] != hash) at = (at + 1) & mask;
        return std::exchange(table[at], hash) == 0;
    };
    u64 total = 0;
    bool has_hash_0 = false;
    for (u64 first = 1, reach = ~u64{0}; first != 0;) {
        const u64 last = first + std::min(reach, ~first);
        u64 count = 0;
        in.scan(0, text.size, [&](u64, u64 symbol) {
            const u64 hash = mix(symbol);
            has_hash_0 = has_hash_0 || hash == 0;
            if (hash >= first && hash <= last && count <= table.size() / 4 * 3) count += insert(hash) ? 1U : 0U;
        });
        std::fill(table.begin(), table.end(), 0);
        if (count > table.size() / 4 * 3) {
            reach = (last - first) / 2;
        } else {
            total += count;
            first = last + 1;
        }
    }
    return total + (has_hash_0 ? 1 : 0);
}

}  // namespace plcp_em::bwt
