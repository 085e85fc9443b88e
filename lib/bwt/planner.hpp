// Makes the `sort_plan` for a text and a budget.
#pragma once

#include "bwt/storage/sort_plan.hpp"
#include "bwt/transform.hpp"

namespace plcp_em::bwt {

/// The string to sort, as far as it bears on memory.
struct text_shape {
    u64 size;
    unsigned sigma;
    sampling sampled;
    bool holds_byte_255 = true;  ///< Then a leaf takes a byte more for each symbol.

    bool is_like_dna() const { return sigma <= 16; }
};

/// What a job has to spend.
struct sort_means {
    u64 ram_bytes = 0;
    unsigned threads = 1;
    u64 direct_request_bytes = 0;  ///< 0 unless it bypasses the page cache.
    /// Set for a job with a checkpoint. No save can be made within a leaf, so its sort must take only a part of this.
    std::optional<double> seconds_per_run = std::nullopt;
};

/// The least RAM for a text of this size.
u64 least_sort_bytes(u64 size);
sort_plan make_sort_plan(const text_shape& text, const sort_means& means, const sort_tuning& overrides = {});

/// A plan with the layout of an earlier run, if at least half of the usual workers have the RAM for that.
/// Its leaves divide those of that run.
std::optional<sort_plan> plan_with_layout(const text_shape& text, const sort_means& means, const sort_layout& earlier,
                                          u64 earlier_leaf_symbols);

/// Chooses the job's access to the disk, plans for its free budget, and tells it what to expect. Throws a
/// `budget_error` if the text is hundreds of times as large as that.
sort_plan prepare_sort(io::job& job, const text_shape& text, const sort_tuning& overrides);

}  // namespace plcp_em::bwt
