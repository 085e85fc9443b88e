#include "bwt/lf_index.hpp"

namespace plcp_em::bwt {
namespace {

/// A rank may equal the number of rows, so there is a group for that too.
size_t groups_for(size_t rows) {
    return rows / rows_per_group + 1;
}

const_bytes group_of(const_bytes codes, size_t group) {
    return codes.subspan(group * rows_per_group, std::min(rows_per_group, codes.size() - group * rows_per_group));
}

}  // namespace

lf_index::lf_index(sort_state& work, section sorted, bytes memory, bytes spare)
    : kernel_(work.sizes.portable_kernel ? &portable_kernel() : &best_kernel()) {
    tables_.level_count = levels_for(size_of(work.alphabet));
    choose_codes(work.alphabet, work.text.before(sorted.end));
    const auto code_of = [this](u8 symbol) { return static_cast<u8>(keys_[0][symbol]); };
    tables_.outside = u64{code_of(work.text.before(sorted.begin))} << 32 | work.notes_of(sorted).first_row;

    const size_t rows = sorted.size();
    const bytes codes = spare.first(rows);
    work.for_each_window({0, rows}, [&](section window) {
        const bytes part = codes.subspan(window.begin, window.size());
        work.bwt.read(sorted.begin + window.begin, part);
        if (tables_.level_count == 1) std::transform(part.begin(), part.end(), part.begin(), code_of);
    });
    add_level(work, codes, 0, memory);
    if (tables_.level_count == 1) return;

    const bytes split_codes = spare.subspan(level_bytes(rows), rows);
    split_by_low_digit(work, codes, split_codes);
    add_level(work, split_codes, 1, memory.subspan(level_bytes(rows)));
}

/// With two levels a symbol is its own code.
void lf_index::choose_codes(const byte_set& alphabet, u8 last_symbol) {
    unsigned smaller_symbols = 0;
    for (unsigned symbol = 0; symbol < 256; ++symbol) {
        const unsigned code = tables_.level_count == 1 ? smaller_symbols % 16 : symbol;
        keys_[0][symbol] = static_cast<u16>(code + (symbol >= last_symbol ? 256 : 0));
        keys_[1][symbol] = static_cast<u16>(code + (symbol > last_symbol ? 256 : 0));
        if (alphabet[symbol]) ++smaller_symbols;
    }
}

void lf_index::add_level(const sort_state& work, const_bytes codes, unsigned level, bytes memory) {
    targets_[level] = io::buffer<digit_counts>(work.job.memory(), groups_for(codes.size()));
    const span<digit_line> lines(reinterpret_cast<digit_line*>(memory.data()),
                                 level_bytes(codes.size()) / sizeof(digit_line));
    const span<digit_counts> targets = targets_[level].all();
    tables_.levels[level] = {lines.data(), targets.data()};

    work.job.parallel_for(work.sizes.workers, targets.size(), [&](unsigned, size_t group) {
        constexpr size_t lines_per_group = rows_per_group / rows_per_line;
        const size_t first = group * lines_per_group;
        const size_t count = std::min(lines_per_group, lines.size() - first);
        targets[group] = kernel_->fill_lines(group_of(codes, group), 4 * level, lines.subspan(first, count));
        work.job.poll();
    });
    u32 row = 0;
    for (size_t digit = 0; digit < 16; ++digit) {
        for (digit_counts& group : targets) group[digit] = std::exchange(row, row + group[digit]);
    }
}

void lf_index::split_by_low_digit(const sort_state& work, const_bytes codes, bytes out) const {
    work.job.parallel_for(work.sizes.workers, targets_[0].size(), [&](unsigned, size_t group) {
        digit_counts next = targets_[0][group];
        u8* const target = out.data();
        for (const u8 code : group_of(codes, group)) target[next[code & 15]++] = code;
        work.job.poll();
    });
}

}  // namespace plcp_em::bwt
