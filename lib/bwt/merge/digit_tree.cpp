#include "bwt/merge/digit_tree.hpp"

#include <algorithm>

namespace plcp_em::bwt {
namespace {

size_t nodes_for(size_t symbols) {
    return std::max<size_t>((symbols + 1) / 3, 1);
}

std::array<u32, 256> histogram_of(const_bytes symbols) {
    std::array<std::array<u16, 256>, 8> parts{};  // so that a run does not wait for one counter
    size_t i = 0;
    for (; i + 8 <= symbols.size(); i += 8) {
#pragma GCC unroll 8
        for (size_t k = 0; k < 8; ++k) ++parts[k][symbols[i + k]];
    }
    for (; i < symbols.size(); ++i) ++parts[0][symbols[i]];
    std::array<u32, 256> counts{};
    for (const auto& part : parts)
        std::transform(part.begin(), part.end(), counts.begin(), counts.begin(), std::plus());
    return counts;
}

/// Packs up to 64 digits and zeros behind them, and adds all to `counts`.
std::array<u64, 2> pack(const u8* digits, size_t count, std::array<u16, 4>& counts) {
    u64 low = 0, high = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < 64; i += 8) {
        low |= low_bits_of_bytes(load_word(digits + i)) << i;
        high |= low_bits_of_bytes(load_word(digits + i) >> 1) << i;
    }
    low &= low_mask(count);
    high &= low_mask(count);
    const unsigned threes = count_ones(low & high), ones = count_ones(low) - threes, twos = count_ones(high) - threes;
    const std::array added{64 - ones - twos - threes, ones, twos, threes};
    for (size_t digit = 0; digit < 4; ++digit) counts[digit] = static_cast<u16>(counts[digit] + added[digit]);
    return {low, high};
}

}  // namespace

u64 digit_tree_builder::most_bytes(unsigned sigma) {
    // No Huffman code is worse than one of fixed length.
    const u64 levels = ceil_div(bit_width(std::max(sigma, 2U) - 1), 2);
    return (levels * root_units + nodes_for(sigma) - 1) * sizeof(digit_unit);
}

size_t digit_tree_builder::shape(const_bytes symbols) {
    counts_ = histogram_of(symbols);
    std::array<u32, 256> keys{};  // count << 8 | symbol
    size_t sigma = 0;
    for (u32 symbol = 0; symbol < 256; ++symbol) {
        if (counts_[symbol] > 0) keys[sigma++] = counts_[symbol] << 8 | symbol;
    }
    std::sort(keys.begin(), keys.begin() + sigma);
    for (u32 least_weight = 1; !make_nodes({keys.data(), sigma}, least_weight);) least_weight *= 2;
    return unit_count_ * sizeof(digit_unit);
}

bool digit_tree_builder::make_nodes(span<const u32> by_count, u32 least_weight) {
    // Huffman's method with two queues. The nodes are made from the last to the root, and only the first may not be
    // full.
    node_count_ = nodes_for(by_count.size());
    std::array<u32, std::tuple_size_v<decltype(nodes_)>> weights{};
    size_t next_symbol = 0, waiting_end = node_count_;
    for (size_t number = node_count_; number-- > 0;) {
        node& made = nodes_[number] = node{};
        const size_t degree = number + 1 == node_count_ ? by_count.size() - 3 * number : 4;
        while (made.degree < degree) {
            const bool has_symbol = next_symbol < by_count.size();
            const bool has_node = waiting_end > number + 1;
            const u32 count = has_symbol ? by_count[next_symbol] >> 8 : 0, weight = std::max(count, least_weight);
            if (has_symbol && (!has_node || weight <= weights[waiting_end - 1])) {
                made.children[made.degree++] = by_count[next_symbol++] & 255;
                made.size += count;
                weights[number] += weight;
            } else {
                made.children[made.degree++] = static_cast<u16>(inner_node + --waiting_end);
                made.size += nodes_[waiting_end].size;
                weights[number] += weights[waiting_end];
            }
        }
    }

    unit_count_ = 0;
    for (node& parent : span<node>(nodes_.data(), node_count_)) {
        if (parent.depth == max_code_digits) return false;
        // Below the root a place may equal the node's size, so there is a unit for that too.
        parent.first_unit = static_cast<u32>(unit_count_);
        unit_count_ += parent.depth == 0 ? root_units : parent.size / digits_per_unit + 1;
        for (unsigned digit = 0; digit < parent.degree; ++digit) {
            const auto code = static_cast<u16>(parent.code | digit << 2 * parent.depth);
            const u16 child = parent.children[digit];
            if (child < inner_node) {
                codes_[child] = static_cast<u16>(code | 4 << 2 * parent.depth);
            } else {
                nodes_[child - inner_node].code = code;
                nodes_[child - inner_node].depth = static_cast<u16>(parent.depth + 1);
            }
        }
    }
    return true;
}

void digit_tree_builder::pack_node(const node& full, const u8* digits, digit_unit* units) const {
    std::array<u16, 4> onward{};
    for (size_t digit = 0; digit < full.degree; ++digit) {
        if (full.children[digit] < inner_node) continue;
        onward[digit] =
            static_cast<u16>((nodes_[full.children[digit] - inner_node].first_unit - root_units) * digits_per_unit);
    }
    const auto half_from = [&](size_t first) {
        first = std::min<size_t>(first, full.size);
        return pack(digits + first, full.size - first, onward);
    };
    const size_t end = std::min<size_t>(full.size + 1, full.depth == 0 ? rows_per_band : ~size_t{0});
    for (size_t first = 0; first < end; first += digits_per_unit) {
        digit_unit& unit = units[full.first_unit + first / digits_per_unit];
        unit.front = half_from(first);
        unit.onward = onward;
        unit.back = half_from(first + 64);
    }
}

void digit_tree_builder::build(const_bytes symbols, digit_unit* units) const {
    u8* const sorted = buffer_.data();
    u8* const going_on = sorted + rows_per_band;
    u8* const digits = going_on + rows_per_band + 1;
    std::array<u8, 256> node_of{}, digit_of{}, goes_on{};
    for (size_t depth = 0, first = 0, end = 0; first < node_count_; ++depth, first = end) {
        while (end < node_count_ && nodes_[end].depth == depth) ++end;
        for (size_t symbol = 0; symbol < 256; ++symbol) {
            if (counts_[symbol] == 0 || (depth > 0 && goes_on[symbol] == 0)) continue;
            digit_of[symbol] = codes_[symbol] >> 2 * depth & 3;
            const u16 child = nodes_[node_of[symbol]].children[digit_of[symbol]];
            goes_on[symbol] = child >= inner_node ? 1 : 0;
            node_of[symbol] = static_cast<u8>(child);
        }
        if (end == node_count_) {
            std::transform(symbols.begin(), symbols.end(), digits, [&](u8 symbol) { return digit_of[symbol]; });
        } else {
            size_t count = 0;
#pragma GCC unroll 4
            for (size_t i = 0; i < symbols.size(); ++i) {
                const u8 symbol = symbols[i];
                digits[i] = digit_of[symbol];
                going_on[count] = symbol;
                count += goes_on[symbol];
            }
            std::array<u32, std::tuple_size_v<decltype(nodes_)>> next{};
            for (size_t number = end + 1; number < node_count_; ++number)
                next[number] = next[number - 1] + nodes_[number - 1].size;
            for (const u8 symbol : const_bytes(going_on, count)) sorted[next[node_of[symbol]]++] = symbol;
            symbols = {sorted, count};
        }
        for (size_t number = first, done = 0; number < end; done += nodes_[number++].size)
            pack_node(nodes_[number], digits + done, units);
    }
}

}  // namespace plcp_em::bwt
