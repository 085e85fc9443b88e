#include "lf/trees/alphabet.hpp"

#include <algorithm>

#include "format/byte_order.hpp"
#include "io/job.hpp"
#include "lf/kernels/kernels.hpp"
#include "lf/trees/geometry.hpp"

namespace plcp_em::lf {
namespace {

constexpr size_t scan_bytes_at_once = 64 * kib;

/// The least power of two that `symbols` fill at most half.
u64 slots_for(u64 symbols) {
    return floor_pow2(4 * std::max<u64>(symbols, 1) - 1);
}

}  // namespace

byte_totals count_bytes(io::job& job, const format::packed_array& array, u64 first, u64 end) {
    format::array_reader in(job, array, scan_bytes_at_once);
    in.announce(first, end);
    const io::buffer<u8> spare(job.memory(), std::min(scan_bytes_at_once, array.size) + slack_bytes);
    byte_totals totals{};
    while (first < end) {
        const const_bytes symbols = in.bytes_from(first, end);
        const byte_counts counts = best_kernels().count_symbols(symbols, spare.data());
        for (size_t symbol = 0; symbol < totals.size(); ++symbol) totals[symbol] += counts[symbol];
        job.advance(symbols.size());
        first += symbols.size();
    }
    return totals;
}

std::vector<byte_totals> count_bytes(io::job& job, const format::packed_array& array, const format::split_scan& scan) {
    std::vector<byte_totals> parts(scan.parts());
    scan.run([&](unsigned part, u64 first, u64 end) { parts[part] = count_bytes(job, array, first, end); });
    return parts;
}

symbol_codes::symbol_codes(io::job& job, const format::packed_array& bwt, std::optional<u64> max_symbols) {
    if (bwt.width == 8 && !max_symbols) {
        scan_bytes(job, bwt);
    } else {
        const u64 affordable = floor_pow2(share::symbol_table.of(job.memory().free_bytes()) / (2 * sizeof(entry)));
        const u64 possible = std::min(bwt.size - 1, low_mask(bwt.width)) + 1;
        scan_integers(job, bwt, max_symbols.value_or(std::min(affordable, possible)));
    }
    if (table_.size() > 0) assign_codes(job.memory());
}

void symbol_codes::scan_bytes(io::job& job, const format::packed_array& bwt) {
    table_ = io::buffer<entry>(job.memory(), 512);
    const byte_totals counts = format::sum_of(count_bytes(job, bwt, format::split_scan(job, bwt.size)));
    zeros_ = counts[0];
    for (u64 symbol = 0; symbol < 256; ++symbol) {
        if (counts[symbol] > 0) slot_of(symbol) = {symbol, 1};
    }
}

void symbol_codes::scan_integers(io::job& job, const format::packed_array& bwt, u64 max_symbols) {
    table_ = io::buffer<entry>(job.memory(), slots_for(max_symbols));
    u64 distinct = 0;
    format::array_reader(job, bwt, scan_bytes_at_once).scan(0, bwt.size, [&](u64 rank, u64 symbol) {
        if (rank % scan_bytes_at_once == 0) job.advance(scan_bytes_at_once);
        zeros_ += symbol == 0 ? 1 : 0;
        largest_code_ = std::max(largest_code_, symbol);
        if (distinct > max_symbols) return;
        entry& slot = slot_of(symbol);
        if (slot.code_plus_one == 0 && ++distinct <= max_symbols) slot = {symbol, 1};
    });
    if (distinct > max_symbols) table_ = {};
}

void symbol_codes::assign_codes(io::memory_budget& budget) {
    const auto is_used = [](const entry& slot) { return slot.code_plus_one != 0; };
    const io::buffer<entry> sorted(budget, static_cast<size_t>(std::count_if(table_.begin(), table_.end(), is_used)));
    std::copy_if(table_.begin(), table_.end(), sorted.begin(), is_used);
    std::sort(sorted.begin(), sorted.end(), [](const entry& a, const entry& b) { return a.symbol < b.symbol; });
    table_ = {};
    table_ = io::buffer<entry>(budget, slots_for(sorted.size()));
    for (u64 code = 0; code < sorted.size(); ++code) slot_of(sorted[code].symbol) = {sorted[code].symbol, code + 1};
    sigma_ = sorted.size();
    largest_code_ = sorted.size() - 1;
}

std::array<u8, 256> symbol_codes::byte_codes() const {
    std::array<u8, 256> codes{};
    for (u64 symbol = 0; symbol < 256; ++symbol) codes[symbol] = static_cast<u8>(find(symbol).value_or(0));
    return codes;
}

}  // namespace plcp_em::lf
