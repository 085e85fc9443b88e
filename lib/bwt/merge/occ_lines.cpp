#include "bwt/merge/occ_lines.hpp"

#include <algorithm>

#include "bwt/merge/digit_tree.hpp"

namespace plcp_em::bwt {

static_assert(sizeof(occ_line) == 64 && rows_per_band < u64{1} << 16);

u32 occ_line::column_at(u64 row) const {
    u64 column = 0;
    for (size_t k = 0; k < planes.size(); ++k) column |= (planes[k] >> row % rows_per_line & 1) << k;
    return static_cast<u32>(column);
}

void fill_lines(const_bytes symbols, const std::array<u8, 256>& column_of, u64 columns, occ_line* lines) {
    occ_line line{};
    for (size_t first = 0; first < std::min(symbols.size() + 1, rows_per_band); first += rows_per_line) {
        line.planes = {};
        for (size_t row = first; row < std::min(first + rows_per_line, symbols.size()); row += 8) {
            u64 eight = 0;
            for (size_t i = 0; i < std::min<size_t>(8, symbols.size() - row); ++i)
                eight |= u64{column_of[symbols[row + i]]} << 8 * i;
            for (size_t k = 0; k < 4; ++k) line.planes[k] |= low_bits_of_bytes(eight >> k) << row % rows_per_line;
        }
        for (size_t column = 0; column < columns; ++column)
            line.counts[column] = static_cast<u16>(line.counts[column] + count_ones(line.rows_with(column)));
        *lines++ = line;
    }
}

}  // namespace plcp_em::bwt
