#include "bwt/planner.hpp"

#include <algorithm>
#include <limits>

#include "bwt/leaves/leaves.hpp"
#include "bwt/merge/gap_array.hpp"
#include "bwt/merge/merge.hpp"
#include "bwt/merge/search_kernel.hpp"
#include "bwt/sort_cost.hpp"
#include "io/checkpoint/saved_state.hpp"
#include "io/files/access.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::bwt {
namespace {

constexpr u64 sa_sample_distance = 256;
constexpr u64 least_worker_bytes = mib, least_direct_worker_bytes = 16 * mib;
/// The first two workers pay in any budget. Each more shortens the leaves and the blocks, so it must bring this much.
constexpr u64 further_worker_bytes = 16 * mib;
constexpr u64 least_search_symbols = 512 * kib;
constexpr u64 least_worker_symbols = 64 * kib, symbols_per_least_byte = 480;
/// With a checkpoint, a leaf has at most so many pages times a power of two. So a run in a smaller budget finds
/// shorter leaves that divide it.
constexpr u64 most_odd_leaf_pages = 16;
constexpr u64 max_page_symbols = 512 * kib, max_cached_lane_bytes = 16 * kib, max_request_bytes = 4 * mib;
/// Of the pages of a long text. They keep the table short, and their numbers fit it, with those that a merge adds.
constexpr u64 least_long_page_symbols = 16 * kib;
static_assert(2 * io::max_symbols / least_long_page_symbols <= page_file::most_pages);
/// For the table of search ranges, and what each structure rounds up.
constexpr u64 slack_bytes_per_worker = 20 * kib;

/// Rounds down, but not below one unit.
u64 whole_units(u64 amount, u64 unit) {
    return std::max(amount / unit, u64{1}) * unit;
}

/// Past the page cache, a tile fills a unit of the disk.
tile_layout tiles_for(const text_shape& text, const sort_means& means) {
    const auto of = [&](u64 samples) {
        return tile_layout(samples * sa_sample_distance, sa_sample_distance, text.sampled, text.size);
    };
    u64 samples = 1;
    if (means.direct_request_bytes == 0) return of(samples);
    while (of(samples + 1).size_bytes <= io::direct_unit_bytes) ++samples;
    tile_layout padded = of(samples);
    padded.size_bytes = io::direct_unit_bytes;
    return padded;
}

/// The longest leaf that a worker has the RAM and the time for.
u64 leaf_capacity(u64 worker_bytes, const tile_layout& tile, const text_shape& text, const sort_means& means) {
    const auto fits = [&](u64 symbols) {
        return leaf_bytes(symbols, tile, text.holds_byte_255) <= worker_bytes &&
               (!means.seconds_per_run || is_sorted_in_time(symbols, *means.seconds_per_run));
    };
    u64 symbols = 0;
    for (u64 step = floor_pow2(std::min(worker_bytes, io::max_symbols)); step > 0; step /= 2)
        symbols += fits(symbols + step) ? step : 0;
    return symbols;
}

/// The most leaves for which `fits(rows)` holds, and at least one.
template <class t_fits>
u64 most_leaves(const sort_plan& plan, u64 size, t_fits fits) {
    u64 leaves = 1;
    for (u64 step = floor_pow2(size); step > 0; step /= 2) {
        if (leaves + step <= ceil_div(size, plan.leaf_symbols) && fits((leaves + step) * plan.leaf_symbols))
            leaves += step;
    }
    return leaves;
}

void size_blocks(sort_plan& plan, const text_shape& text, u64 ram_bytes) {
    const u64 distance = plan.tile.sa_sample_distance;
    plan.merge_bytes = std::min(ram_bytes, ample_merge_bytes(text.size / 2 + plan.leaf_symbols, text.sigma, distance));
    plan.safe_block_leaves = most_leaves(
        plan, text.size, [&](u64 rows) { return most_merge_bytes(rows, text.sigma, distance) <= plan.merge_bytes; });
    // DNA takes 0.8 bytes a row, and prose or code 1.1.
    const u64 likely_rows = plan.merge_bytes / (text.is_like_dna() ? 17 : 22) * 20;
    plan.likely_block_symbols = std::max(likely_rows, plan.safe_block_leaves * plan.leaf_symbols);
}

sort_plan tuned_plan(const text_shape& text, const sort_means& means, const sort_tuning& overrides) {
    const u64 distance = *overrides.sa_sample_distance;
    sort_plan plan{tile_layout(distance * overrides.sa_samples_per_tile, distance, text.sampled, text.size),
                   means.threads};
    plan.page_symbols = plan.tile.symbols * overrides.tiles_per_page;
    plan.leaf_symbols = plan.page_symbols * overrides.pages_per_leaf;
    plan.lane_symbols = plan.tile.symbols * overrides.tiles_per_lane;
    plan.lane_text_symbols = plan.tile.symbols * ceil_div(overrides.tiles_per_lane, 2);
    plan.chunk_bytes = 16;
    size_blocks(plan, text, means.ram_bytes / 2);
    return plan;
}

/// The budget, as the parts of a plan take from it.
class planner {
  public:
    planner(const text_shape& text, const sort_means& means, const tile_layout& tile)
        : text_(&text),
          means_(means),
          plan_{tile},
          ahead_bytes_(io::read_ahead::window_requests * means.direct_request_bytes),
          ram_bytes_(means.ram_bytes - gap_array::overflow_bytes(2 * text.size)) {
        // The tables of pages and leaves take about half of what the least budget has for each symbol.
        const u64 affordable = (means.ram_bytes - text.size / symbols_per_least_byte / 2) /
                               (is_direct() ? least_direct_worker_bytes : least_worker_bytes);
        plan_.workers = static_cast<unsigned>(std::clamp<u64>(
            std::min({affordable, 2 + means.ram_bytes / further_worker_bytes, text.size / least_worker_symbols}), 1,
            means.threads));
        ram_bytes_ -= plan_.workers * (slack_bytes_per_worker + ahead_bytes_);
        // A write-behind for each of three files, and the pool's huge page.
        if (is_direct())
            ram_bytes_ -= 3 * io::write_behind::window_requests * means.direct_request_bytes + io::huge_page_bytes;
    }

    /// Longer leaves save merges, but take longer to sort, and fill a block less well. The model of the cost decides.
    sort_plan finish() {
        size_pages();
        const u64 longest = std::min(planner(*this).pay_for_leaves(capacity()).capacity(),
                                     round_up(ceil_div(text_->size, plan_.workers), plan_.page_symbols));
        sort_plan best = with_leaves_of(longest);
        for (u64 most = longest; most > longest / 16 && most > plan_.page_symbols;) {
            most -= ceil_div(most, 8);
            const planner shorter = planner(*this).pay_for_leaves(even_leaf(most));
            if (shorter.capacity() < even_leaf(most) || shorter.ram_bytes_ < ram_bytes_ / 16 * 15) break;
            const sort_plan other = with_leaves_of(most);
            if (sort_cost(*text_, other) < sort_cost(*text_, best)) best = other;
        }
        return best;
    }

    /// With the pages of an earlier run, and leaves that divide its own. Nothing if they do not fit.
    std::optional<sort_plan> finish(const sort_layout& earlier, u64 earlier_leaf_symbols) {
        plan_.page_symbols = earlier.page_symbols;
        ram_bytes_ -= std::min(page_table_bytes(), ram_bytes_);
        if (plan_.page_symbols > worker_bytes() / 16) return std::nullopt;
        const u64 pages = earlier_leaf_symbols / plan_.page_symbols;
        for (u64 own = std::min(pages, capacity() / plan_.page_symbols); own > 0; --own) {
            if (pages % own != 0) continue;
            planner fitted = planner(*this).pay_for_leaves(own * plan_.page_symbols);
            if (fitted.longest_leaf() >= own * plan_.page_symbols) return fitted.size_merges();
        }
        return std::nullopt;
    }

  private:
    u64 page_table_bytes() const { return text_->size / plan_.page_symbols * page_file::table_bytes; }

    sort_plan size_merges() {
        plan_.least_search_symbols = least_search_symbols;
        size_merge_buffers();
        size_blocks(plan_, *text_, ram_bytes_);
        return plan_;
    }

    bool is_direct() const { return ahead_bytes_ > 0; }
    u64 worker_bytes() const { return ram_bytes_ / plan_.workers; }

    void size_pages() {
        // A merge needs a few pages more than it frees, so they are kept short against the text.
        const u64 most = std::min({worker_bytes() / 32, text_->size / plan_.workers / 64, max_page_symbols});
        const u64 unit = plan_.tile.symbols * (is_direct() ? io::direct_unit_bytes / sa_sample_distance : 1);
        plan_.page_symbols =
            whole_units(std::max(floor_pow2(most), std::min(text_->size / 8192, least_long_page_symbols)), unit);
        ram_bytes_ -= page_table_bytes();
    }

    u64 longest_leaf() const { return leaf_capacity(worker_bytes(), plan_.tile, *text_, means_); }
    u64 capacity() const { return whole_units(longest_leaf(), plan_.page_symbols); }

    /// Sets their length, and takes their table from the budget.
    planner& pay_for_leaves(u64 symbols) {
        plan_.leaf_symbols = symbols;
        ram_bytes_ -= std::min(2 * text_->size / symbols * sizeof(section_ends), ram_bytes_);
        return *this;
    }

    /// A length of at most `most` that gives all workers equally many leaves.
    u64 even_leaf(u64 most) const {
        const u64 pages = std::max<u64>(most / plan_.page_symbols, 1);
        const u64 unit =
            plan_.page_symbols * (means_.seconds_per_run ? ceil_pow2(ceil_div(pages, most_odd_leaf_pages)) : 1);
        const u64 leaves = round_up(ceil_div(text_->size, whole_units(most, unit)), plan_.workers);
        return round_up(ceil_div(text_->size, leaves), unit);
    }

    sort_plan with_leaves_of(u64 most) const { return planner(*this).pay_for_leaves(even_leaf(most)).size_merges(); }

    void size_merge_buffers() {
        // A lane has as many bytes of tiles as of text. The text's read-ahead holds two turns of all lanes.
        const tile_layout& tile = plan_.tile;
        const u64 lane_bytes = is_direct() ? ahead_bytes_ / 2 / lanes_per_worker
                                           : std::min(worker_bytes() / 16 / lanes_per_worker, max_cached_lane_bytes);
        plan_.lane_text_symbols = whole_units(lane_bytes, tile.symbols);
        plan_.lane_symbols = whole_units(lane_bytes / tile.size_bytes * tile.symbols + plan_.lane_text_symbols / 2,
                                         plan_.lane_text_symbols);
        plan_.chunk_bytes =
            std::clamp(floor_pow2(ram_bytes_ / 2048), is_direct() ? io::direct_unit_bytes : kib, 128 * kib);
        ram_bytes_ -= merge_buffer_bytes(plan_) + plan_.workers * ahead_bytes_ / 2 +
                      (gap_counters::most_buckets(2 * ram_bytes_) + plan_.workers) * plan_.chunk_bytes;
    }

    const text_shape* text_;
    sort_means means_;
    sort_plan plan_;
    u64 ahead_bytes_, ram_bytes_;
};

bool allows_direct_access(const sort_layout& earlier) {
    return earlier.tile_bytes % io::direct_unit_bytes == 0;
}

void prepare_access(io::job& job, u64 size, const sort_layout& earlier, const sort_tuning& overrides) {
    const u64 ram_bytes = job.memory().free_bytes();
    const u64 workers = std::clamp<u64>(ram_bytes / least_direct_worker_bytes, 1, job.threads());
    // The text, the BWT and the tiles are all read again and again.
    const io::access_needs needs{size / 4 * 9, 0, std::min(ram_bytes, 4 * size), 2 * least_direct_worker_bytes,
                                 size >= 4 * least_direct_worker_bytes * workers && allows_direct_access(earlier)};
    io::set_access(job, overrides.access ? *overrides.access : io::choose_access(job, needs),
                   std::clamp(floor_pow2(ram_bytes / workers / 80), 64 * kib, max_request_bytes));
}

std::optional<double> seconds_per_run(const io::job& job) {
    if (job.saves() == nullptr) return std::nullopt;
    return job.settings().time_limit ? job.settings().time_limit->count() : std::numeric_limits<double>::infinity();
}

}  // namespace

u64 least_sort_bytes(u64 size) {
    return size / symbols_per_least_byte + 512 * kib;
}

sort_plan make_sort_plan(const text_shape& text, const sort_means& means, const sort_tuning& overrides) {
    const text_shape shape{std::max<u64>(text.size, 1), text.sigma, text.sampled, text.holds_byte_255};
    sort_plan plan = overrides.sa_sample_distance ? tuned_plan(shape, means, overrides)
                                                  : planner(shape, means, tiles_for(shape, means)).finish();
    plan.has_fixed_blocks = overrides.leaves_per_block.has_value();
    plan.safe_block_leaves = overrides.leaves_per_block.value_or(plan.safe_block_leaves);
    plan.buckets_per_range = overrides.buckets_per_range;
    plan.best_kernel = overrides.best_kernel;
    plan.has_only_trees = overrides.has_only_trees;
    plan.has_wide_rows = overrides.has_wide_rows;
    return plan;
}

std::optional<sort_plan> plan_with_layout(const text_shape& text, const sort_means& means, const sort_layout& earlier,
                                          u64 earlier_leaf_symbols) {
    if (earlier_leaf_symbols == 0 || (means.direct_request_bytes > 0 && !allows_direct_access(earlier)))
        return std::nullopt;
    tile_layout tile(earlier.tile_symbols, sa_sample_distance, text.sampled, text.size);
    tile.size_bytes = earlier.tile_bytes;
    const unsigned usual = make_sort_plan(text, means).workers;
    for (unsigned workers = usual; 2 * workers >= usual; --workers) {
        sort_means fewer = means;
        fewer.threads = workers;
        if (std::optional<sort_plan> plan = planner(text, fewer, tile).finish(earlier, earlier_leaf_symbols))
            return plan;
    }
    return std::nullopt;
}

sort_plan prepare_sort(io::job& job, const text_shape& text, const sort_tuning& overrides) {
    const u64 free_bytes = job.memory().free_bytes();
    if (least_sort_bytes(text.size) > free_bytes) {
        throw budget_error("the BWT of " + std::to_string(text.size) + " symbols needs at least " +
                           std::to_string(least_sort_bytes(text.size) + job.memory().total_bytes() - free_bytes) +
                           " bytes of RAM, and is slow with so little; raise `options::ram_bytes`");
    }
    // The sections of an earlier run are of use only in its layout.
    sort_layout layout;
    u64 leaf_symbols = 0;
    const io::saved_state state(job, overrides.sa_sample_distance ? "" : "bwt/layout", [&](io::archive& saved) {
        saved.numbers(layout.tile_symbols, layout.tile_bytes, layout.page_symbols, leaf_symbols);
    });
    state.load();
    prepare_access(job, text.size, layout, overrides);
    const sort_means means{free_bytes, job.threads(), job.access() == disk_access::direct ? job.request_bytes() : 0,
                           seconds_per_run(job)};
    const sort_plan plan =
        plan_with_layout(text, means, layout, leaf_symbols).value_or(make_sort_plan(text, means, overrides));
    layout = plan.layout();
    leaf_symbols = plan.leaf_symbols;
    state.save_with_next();
    expect_phases(job, text, means, plan);
    return plan;
}

}  // namespace plcp_em::bwt
