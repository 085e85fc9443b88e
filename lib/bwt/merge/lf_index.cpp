#include "bwt/merge/lf_index.hpp"

#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

/// Where the tables lie in the index's memory. A rank may equal the number of rows, so there is a band for that too.
struct table_layout {
    table_layout(u64 rows, u64 columns)
        : bands(rows / rows_per_band + 1),
          groups(rows / rows_per_group + 1),
          targets(bands * sizeof(u64)),
          entries(targets + groups * columns * sizeof(u64)),
          end(round_up(entries + bands * columns * sizeof(symbol_entry), sizeof(occ_line))),
          lines_end(columns <= most_line_columns ? end + (rows / rows_per_line + 1) * sizeof(occ_line) : ~u64{0}) {}

    u64 bands, groups;
    u64 targets, entries, end;  ///< The places of the trees come first.
    u64 lines_end;              ///< The bands come last, as lines if there is room for those.
};

band_form form_within(const sort_state& work, const table_layout& at, u64 room) {
    return at.lines_end <= room && !work.sizes.has_only_trees ? band_form::lines : band_form::tree;
}

}  // namespace

u64 lf_index::most_bytes(u64 rows, unsigned sigma) {
    const table_layout at(rows, sigma);
    return at.end + at.bands * digit_tree_builder::most_bytes(sigma);
}

u64 lf_index::table_bytes(u64 rows, unsigned sigma) {
    return table_layout(rows, sigma).end;
}

u64 lf_index::bytes_within(const sort_state& work, u64 rows, u64 room) {
    const table_layout at(rows, size_of(work.alphabet));
    return form_within(work, at, room) == band_form::lines ? at.lines_end : most_bytes(rows, size_of(work.alphabet));
}

u64 lf_index::buffer_bytes(const sort_plan& plan) {
    return plan.workers *
           (buffer_cutter::bytes_for(digit_tree_builder::ram_bytes) + round_up(plan.page_symbols, rows_per_band));
}

lf_index::lf_index(const sort_state& work, section sorted, bytes memory) : end_rank_(work.ends_of(sorted).end_rank) {
    const u64 rows = sorted.size(), columns = size_of(work.alphabet);
    const table_layout at(rows, columns);
    assert(at.end <= memory.size());
    const span<u64> trees(reinterpret_cast<u64*>(memory.data()), at.bands);
    const span<u64> targets(reinterpret_cast<u64*>(&memory[at.targets]), at.groups * columns);
    const span<symbol_entry> entries(reinterpret_cast<symbol_entry*>(&memory[at.entries]), at.bands * columns);
    tables_ = {trees.data(), trees.data(), entries.data(), targets.data(), columns, work.ends_of(sorted).first_row};
    choose_columns(work, sorted);
    const band_form form = form_within(work, at, memory.size());
    auto* const lines = reinterpret_cast<occ_line*>(memory.data() + at.end);
    if (form == band_form::lines) tables_.lines = lines;
    const std::vector<search_kernel> kernels = kernels_for(rows, form);
    kernel_ = kernels[std::min(work.sizes.best_kernel, kernels.size() - 1)];

    std::atomic<u64> used_bytes{at.end};
    const auto add_band = [&](digit_tree_builder& builder, u64 number, const_bytes symbols) {
        const u64 size = builder.shape(symbols), offset = used_bytes.fetch_add(size);
        if (form == band_form::lines) {
            fill_lines(symbols, tables_.column_of, columns, lines + number * (rows_per_band / rows_per_line));
        } else if (offset + size <= memory.size()) {
            builder.build(symbols, reinterpret_cast<digit_unit*>(&memory[offset]));
        }
        trees[number] = offset / sizeof(u64);
        symbol_entry* entry = &entries[number * columns];
        for (unsigned symbol = 0; symbol < 256; ++symbol) {
            const u32 count = builder.count(static_cast<u8>(symbol)), code = builder.code(static_cast<u8>(symbol));
            if (work.alphabet[symbol]) {
                *entry++ = count << count_shift | code;
            } else if (count > 0) {
                format::throw_changed(work.text.text.name());
            }
        }
    };
    const auto addresses = [&](section portion) {
        return section{sorted.begin + portion.begin, sorted.begin + std::min(portion.end, rows)};
    };
    const u64 step = round_up(work.sizes.page_symbols, rows_per_band);
    buffer_cutter buffers(work.merge_buffers.all());
    work.for_each_range(
        {0, rows + 1}, step,
        [&](section portion, io::read_ahead& ahead) { work.bwt.announce(addresses(portion), ahead); },
        [&](io::read_ahead& ahead) {
            return [&, builder = digit_tree_builder(buffers.cut(digit_tree_builder::ram_bytes)),
                    buffer = buffers.cut(step)](section portion) mutable {
                const bytes symbols = buffer.first(addresses(portion).size());
                work.bwt.read(addresses(portion).begin, symbols, &ahead);
                for (u64 done = 0; done < portion.size(); done += rows_per_band) {
                    add_band(builder, (portion.begin + done) / rows_per_band,
                             symbols.subspan(done, std::min(rows_per_band, symbols.size() - done)));
                }
            };
        });
    size_bytes_ = form == band_form::lines ? std::min<u64>(used_bytes, at.lines_end) : used_bytes.load();
    sum_counts(work, entries, targets);
}

void lf_index::choose_columns(const sort_state& work, section sorted) {
    // A text that changes meanwhile may show a new symbol, which then counts as a known one.
    for (size_t symbol = 0, seen = 0; symbol < 256; ++symbol) {
        seen += work.alphabet[symbol] ? 1U : 0U;
        tables_.column_of[symbol] = static_cast<u8>(std::max<size_t>(seen, 1) - 1);
    }
    u8 outside = 0;
    work.bwt.read(sorted.begin + tables_.first_row, bytes_of(outside));
    tables_.outside_column = tables_.column_of[outside];
    tables_.last_column = tables_.column_of[work.text.before(sorted.end)];
}

void lf_index::sum_counts(const sort_state& work, span<symbol_entry> entries, span<u64> targets) const {
    const u64 columns = tables_.columns, per_group = rows_per_group / rows_per_band * columns;
    for (u64 first = 0; first < entries.size(); first += per_group) {
        std::array<u32, 256> sums{};
        for (u64 row = first; row < std::min(first + per_group, entries.size()); row += columns) {
            for (u64 column = 0; column < columns; ++column) {
                const symbol_entry own = entries[row + column];
                entries[row + column] = sums[column] << count_shift | (own & code_mask);
                sums[column] += own >> count_shift;
            }
        }
        std::copy_n(sums.begin(), columns, &targets[first / per_group * columns]);
        work.job.poll();
    }
    u64 row = 0;
    for (u64 column = 0; column < columns; ++column) {
        for (u64 i = column; i < targets.size(); i += columns) targets[i] = std::exchange(row, row + targets[i]);
    }
}

u64 lf_index::step(u64 rank, u8 symbol, side of_string) const {
    const u64 column = tables_.column_of[symbol],
              base = tables_.base_at(rank, column, of_string == side::smaller ? 1 : 0);
    if (tables_.lines != nullptr) return base + count_before(tables_.lines, rank, column);
    symbol_code code = tables_.entry_at(rank, column) & code_mask;
    if (code == empty_code) return base;
    const digit_unit* const tree = tables_.tree_at(rank);
    u32 place = descend(tree, static_cast<u32>(rank % rows_per_band), code & 3);
    while ((code >>= 2) != empty_code) place = descend(tree + root_units, place, code & 3);
    return base + place;
}

u64 lf_index::row_before(u64 row) const {
    const auto base_of = [&](u32 column) { return tables_.base_at(row, column, row < end_rank_ ? 1 : 0); };
    if (tables_.lines != nullptr) {
        const u32 column = tables_.lines[row / rows_per_line].column_at(row);
        return base_of(column) + count_before(tables_.lines, row, column);
    }
    const digit_unit* const tree = tables_.tree_at(row);
    const span<const symbol_entry> entries(&tables_.entries[row / rows_per_band * tables_.columns], tables_.columns);
    auto place = static_cast<u32>(row % rows_per_band);
    for (u32 shift = 0, digits = 0;; shift += 2) {
        const digit_unit* const units = shift == 0 ? tree : tree + root_units;
        const digit_unit& unit = units[place / digits_per_unit];
        const std::array<u64, 2>& half = place % digits_per_unit < 64 ? unit.front : unit.back;
        const auto digit = static_cast<u32>((half[0] >> place % 64 & 1) | (half[1] >> place % 64 & 1) << 1);
        place = descend(units, place, digit);
        digits |= digit << shift;
        u32 found = 0;  // the column that has this code, plus 1; a sum, since that is vectorized
        for (u32 column = 0; column < entries.size(); ++column)
            found += (entries[column] & code_mask) == (digits | 4U << shift) ? column + 1 : 0;
        if (found != 0) return base_of(found - 1) + place;
    }
}

}  // namespace plcp_em::bwt
