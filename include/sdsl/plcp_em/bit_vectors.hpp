// The large bit vectors of an index and their select structures, made on all threads.
#pragma once

#include <plcp_em/detail/index_job.hpp>
#include <sdsl/plcp_em/cache.hpp>
#include <sdsl/select_support_mcl.hpp>

namespace plcp_em::detail {

inline sdsl::bit_vector zero_bits(index_job& work, std::uint64_t size) {
    sdsl::bit_vector bits;
    bits.bit_resize(size);
    work.clear(bits.data(), (size + 63) / 64);
    return bits;
}

/// The recipe for `bits`, serialized. They must outlive it.
template <class t_bits>
part_recipe recipe_of(const t_bits& bits) {
    if constexpr (std::is_same_v<t_bits, sdsl::bit_vector>) {
        return bits_recipe{bits.data(), bits.size()};
    } else {
        return [&bits](std::ostream& out) { bits.serialize(out); };
    }
}

/// The recipe for `t_support(&bits)`, serialized. `bits` must outlive it.
template <class t_support, class t_bits>
part_recipe support_of(const t_bits& bits) {
    if constexpr (std::is_same_v<t_support, sdsl::select_support_mcl<1>>) {
        return select_recipe{bits.data(), bits.size(), 1};
    } else {
        if constexpr (std::is_same_v<t_support, sdsl::select_support_mcl<0>>) {
            // Near the end of a superblock of 4,096 zeros, sdsl 2 stores something of the last word's padding too.
            const std::uint64_t zeros = bits.size() - sdsl::util::cnt_one_bits(bits);
            if (-zeros % 4096 >= 128) return select_recipe{bits.data(), bits.size(), 0};
        }
        return [&bits](std::ostream& out) { t_support(&bits).serialize(out); };
    }
}

}  // namespace plcp_em::detail
