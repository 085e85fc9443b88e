// The ISA samples that a walk starts from, and the checks of those that the user gives.
#pragma once

#include "lf/trees/levels.hpp"
#include "walk/bwt_arrays.hpp"
#include "walk/plan.hpp"
#include "walk/string_ends.hpp"

namespace plcp_em::walk {

/// ISA[0], ISA[rate], ... of the primitive root.
struct root_samples {
    format::packed_array stored;
    u64 rate = least_stride;
    u64 every = 1;     ///< Only each so many of `stored` is used.
    u64 exponent = 1;  ///< `stored` holds ranks of this power of the root.

    /// Calls `visit(i, rank)` for the samples from `first` up to `end`.
    template <class t_visit>
    void for_each(io::job& job, u64 first, u64 end, t_visit visit) const {
        if (first >= end) return;
        format::array_reader in(job, stored, 16 * kib);
        u64 wanted = first * every;
        in.scan(wanted, (end - 1) * every + 1, [&](u64 index, u64 rank) {
            if (index != wanted) return;
            wanted += every;
            visit(first++, exponent == 1 ? rank : rank / exponent);
        });
    }
};

struct walk_samples {
    root_samples starts;
    /// The user's samples, if they were too coarse to start from. The walk checks them as it passes.
    std::optional<root_samples> coarse;
    /// The file that is to blame if the walk fails on a valid BWT.
    std::string given_name;
    std::optional<string_ends> ends = std::nullopt;  ///< Of a collection.
};

/// Throws an `input_error` if the samples or the suffix array have the wrong length or an entry out of range.
void check_positions(io::job& job, const bwt_arrays& from);

/// Whether the samples can be walked from, with at most some thinning out.
bool has_fit_samples(const bwt_arrays& from);

}  // namespace plcp_em::walk
