// The support of balanced parentheses, serialized.
#pragma once

#include <algorithm>
#include <array>
#include <sdsl/bp_support.hpp>
#include <sdsl/plcp_em/bit_vectors.hpp>

namespace plcp_em::detail {

template <class t_support>
struct parentheses_support {
    static std::vector<part_recipe> recipes(const sdsl::bit_vector& bits) { return {support_of<t_support>(bits)}; }
};

/// How the opened parentheses outnumber the closed ones, along some of them.
struct excess_range {
    std::int64_t last = 0, least = 1, most = -1;

    constexpr void append(const excess_range& next) {
        least = std::min(least, last + next.least);
        most = std::max(most, last + next.most);
        last += next.last;
    }
    constexpr void append_bit(std::uint64_t bit) {
        const std::int64_t step = bit != 0 ? 1 : -1;
        append({step, step, step});
    }
};

inline excess_range excess_of(const sdsl::bit_vector& bits, std::uint64_t first, std::uint64_t end) {
    static constexpr auto of_byte = [] {
        std::array<excess_range, 256> table{};
        for (std::size_t i = 0; i < 8 * table.size(); ++i) table[i / 8].append_bit(i / 8 >> i % 8 & 1);
        return table;
    }();
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(bits.data());
    excess_range range;
    for (; first % 8 == 0 && first + 8 <= end; first += 8) range.append(of_byte[bytes[first / 8]]);
    for (; first < end; ++first) range.append_bit(bits[first]);
    return range;
}

/// The members of `bp_support_sada`, whose own constructor goes bit by bit.
template <std::uint32_t t_block_bits, std::uint32_t t_blocks_per_leaf, class t_rank, class t_select>
struct parentheses_support<sdsl::bp_support_sada<t_block_bits, t_blocks_per_leaf, t_rank, t_select>> {
    static std::vector<part_recipe> recipes(const sdsl::bit_vector& bits) {
        const std::uint64_t size = bits.size(), blocks = (size - 1) / t_block_bits + 1;
        const std::uint64_t leaves = (blocks - 1) / t_blocks_per_leaf + 1;
        std::uint64_t inner = 0;
        while (inner + 1 < leaves) inner = 2 * inner + 1;
        const auto write_front = [=, &bits](std::ostream& out) {
            for (const std::uint64_t member : {size, blocks, leaves, inner}) sdsl::write_member(member, out);
            t_rank(&bits).serialize(out);
        };
        return {write_front, support_of<t_select>(bits),
                [=, &bits](std::ostream& out) { write_extremes(bits, blocks, leaves, inner, out); }};
    }

    static void write_extremes(const sdsl::bit_vector& bits, std::uint64_t blocks, std::uint64_t leaves,
                               std::uint64_t inner, std::ostream& out) {
        const std::uint64_t size = bits.size();
        // Two entries for each block, and for each node of a heap over the leaves: how low the excess goes, and how
        // high.
        sdsl::int_vector<> of_blocks(2 * blocks, 0, static_cast<std::uint8_t>(sdsl::bits::hi(t_block_bits + 2) + 1));
        sdsl::int_vector<> of_nodes(2 * (leaves + inner), 0,
                                    static_cast<std::uint8_t>(sdsl::bits::hi(2 * size + 2) + 1));
        const auto raise = [&](std::uint64_t entry, std::uint64_t value) {
            of_nodes[entry] = std::max<std::uint64_t>(of_nodes[entry], value);
        };
        std::int64_t excess = 0;
        for (std::uint64_t block = 0; block < blocks; ++block) {
            const excess_range range =
                excess_of(bits, block * t_block_bits, std::min((block + 1) * t_block_bits, size));
            of_blocks[2 * block] = static_cast<std::uint64_t>(1 - range.least);
            of_blocks[2 * block + 1] = static_cast<std::uint64_t>(1 + range.most);
            const std::uint64_t leaf = inner + block / t_blocks_per_leaf;
            raise(2 * leaf, size - static_cast<std::uint64_t>(excess + range.least));
            raise(2 * leaf + 1, size + static_cast<std::uint64_t>(excess + range.most));
            excess += range.last;
        }
        for (std::uint64_t entry = of_nodes.size(); entry-- > 2;)
            raise((entry / 2 - 1) / 2 * 2 + entry % 2, of_nodes[entry]);
        of_blocks.serialize(out);
        of_nodes.serialize(out);
    }
};

}  // namespace plcp_em::detail
