#include "walk/to_rank/drop_codec.hpp"

namespace plcp_em::walk {
namespace {

constexpr unsigned max_gap_bits = 12, max_value_bits = io::max_symbol_bits;
static_assert(7 + max_gap_bits + max_value_bits < 64, "a drop's low bits and the seven before them must fit a word");
static_assert(max_value_bits + 1 + 16 <= 64, "a value or a position must fit a word above its place");
/// A class takes up to four bits in unary, and the gaps' high parts take five on average.
constexpr unsigned max_unary_bits = 4 + 5;

}  // namespace

value_widths choose_widths(const width_counts& counts, u64 largest) {
    const unsigned widest = bit_width(largest);
    std::array<u64, 66> below{};
    for (size_t width = 0; width < counts.size(); ++width) below[width + 1] = below[width] + counts[width];
    const auto bits_of = [&](const value_widths& widths) {
        u64 bits = 0, passed = 0;
        for (unsigned i = 0; i < widths.size(); ++i) {
            bits += (below[widths[i] + 1] - std::exchange(passed, below[widths[i] + 1])) * (i + 1 + widths[i]);
        }
        return bits;
    };
    value_widths best{widest, widest, widest, widest};
    for (unsigned third = 0; third <= widest; ++third) {
        for (unsigned second = 0; second <= third; ++second) {
            for (unsigned first = 0; first <= second; ++first) {
                if (const value_widths tried{first, second, third, widest}; bits_of(tried) < bits_of(best))
                    best = tried;
            }
        }
    }
    return best;
}

size_t max_drop_bytes(size_t drops, size_t groups, const value_widths& widths) {
    return drops * (max_unary_bits + max_gap_bits + widths.back()) / 8 + groups * 3 * sizeof(u64) + lf::slack_bytes;
}

drop_encoder::drop_encoder(io::memory_budget& budget, const lf::kernels& cpu, size_t max_drops)
    : cpu_(&cpu),
      small_(budget, 2 * max_drops + 8),
      low_bits_(budget, max_drops * (max_gap_bits + max_value_bits) / 8 + 16),
      group_(budget, max_drop_bytes(max_drops, 1, {0, 0, 0, max_value_bits}) / sizeof(u64)) {}

const_bytes drop_encoder::encode(span<const lf::walker> walkers, const u64* values, const value_widths& widths) {
    const size_t count = walkers.size();
    const unsigned average_bits = std::min(bit_width(lf::place_of(walkers[count - 1]) / count / 3), max_gap_bits);
    const std::array<u64, 3> most{low_mask(widths[0]), low_mask(widths[1]), low_mask(widths[2])};

    // Tried again, with more low bits, in the rare case that a gap's high part is too large for a byte's code.
    for (unsigned gap_bits = average_bits;; ++gap_bits) {
        const u64 gap_mask = low_mask(gap_bits);
        const value_widths lengths{gap_bits + widths[0], gap_bits + widths[1], gap_bits + widths[2],
                                   gap_bits + widths[3]};
        u8 *const small = small_.data(), *next = low_bits_.data();
        u64 place = 0, all_gaps = 0, open = 0, open_bits = 0;
        for (size_t i = 0; i < count; ++i) {
            const u64 gap = lf::place_of(walkers[i]) - std::exchange(place, lf::place_of(walkers[i])),
                      value = values[i];
            const size_t width = size_t{value > most[0]} + size_t{value > most[1]} + size_t{value > most[2]};
            const auto codes = static_cast<u16>(gap >> gap_bits << 8 | width);
            std::memcpy(small + 2 * i, &codes, sizeof codes);
            all_gaps |= gap;
            open |= ((gap & gap_mask) | value << gap_bits) << open_bits;
            open_bits += lengths[width];
            store_word(next, open);
            next += open_bits / 8;
            open >>= open_bits & 56;
            open_bits %= 8;
        }
        if (all_gaps >> gap_bits > max_small_value) continue;

        lf::unary_state state;
        size_t words = cpu_->encode_unary({small, 2 * count}, state, &group_[1]);
        if (state.bits > 0) group_[++words] = state.word;
        const drop_group_head head{static_cast<u16>(count), static_cast<u16>(gap_bits), static_cast<u32>(words)};
        std::memcpy(group_.data(), &head, sizeof head);
        const bytes group = as_bytes(group_.all());
        const u8* end = std::copy(low_bits_.data(), next + (open_bits > 0 ? 1 : 0), &group[(1 + words) * sizeof(u64)]);
        return group.first(static_cast<size_t>(end - group.data()));
    }
}

}  // namespace plcp_em::walk
