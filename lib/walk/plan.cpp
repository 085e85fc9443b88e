#include "walk/plan.hpp"

#include <algorithm>

#include "io/checkpoint/saved_state.hpp"
#include "io/files/access.hpp"
#include "io/job.hpp"
#include "lf/walker_streams.hpp"

// A worker has buffers for its cursors (up to 16% of its share), for blocks and trees, and, where the page cache is too
// small, for the requests in flight (up to 36%). What a phase leaves of the budget holds scratch: first what each pass
// rewrites, which is the marks or the walkers, and then the trees.

namespace plcp_em::walk {
namespace {

constexpr u64 least_worker_bytes = 768 * kib;
constexpr u64 least_cursor_bytes = 2 * kib;  // on average; below this another pass is cheaper than more system calls
constexpr u64 good_chunks_per_worker = 32;

/// With less than this, the requests that a worker could afford are too small to go past the page cache.
constexpr u64 least_direct_worker_bytes = 8 * mib;
constexpr u64 max_request_bytes = 4 * mib, max_cached_request_bytes = 256 * kib;

// Scratch files keep their lists of extents on the heap, outside the budget. So a small budget gets few of both.
/// A chunk has a file for each of a walk's 32 to 64 sweeps, which heaptrack puts at 8 KiB in all.
constexpr u64 chunk_heap_bytes = 8 * kib;
/// What those may take in any budget, of the 8 MiB that the process has beyond it.
constexpr u64 unpaid_chunk_bytes = 256 * kib;
/// The budget that goes with halving the extents of one worker, which then list about 0.5 MiB.
constexpr u64 ram_per_extent_share = 4 * mib;

/// Up to the first number, a table of runs is smaller than the squeezed tree. Up to the second it may be twice as
/// large, but walkers are faster in it and marks are no slower. That pays where it stays in RAM, or where samples are
/// derived, which takes five times the sweeps.
constexpr size_t small_runs_per_100_words = 4, fast_runs_per_100_words = 60;

/// With runs this long, twice the sweeps cost less than the sorting for twice the walkers.
constexpr u64 ranks_per_cheap_run = 40;

/// What a worker holds in one phase, apart from its cursors.
struct worker_needs {
    u64 blocks;    ///< In bytes for each rank of a block.
    u64 writers;   ///< Of a request each.
    u64 requests;  ///< In flight, if the job bypasses the page cache.
};
// These are upper bounds, counted from the buffers that each phase makes; test/api/budgets_test.cpp fails if one is too
// low. A reader has `read_ahead::window_requests` in flight, and a writer `write_behind::window_requests`.
/// A round splits two planes at each depth of a tree. It reads the trees, the marks and the tally, and writes the last
/// two.
constexpr worker_needs needs_of_rounds{8, 3, 18};
/// A sweep holds two trees and a batch of walkers. It reads those, and writes the walkers and the notes.
constexpr worker_needs needs_of_walk{9, 2, 12};
/// List ranking streams one array in and one out.
constexpr worker_needs needs_of_ranking{1, 1, 6};

u64 percent(u64 whole, u64 parts) {
    return whole / 100 * parts;
}

/// Not below 0.
u64 minus(u64 whole, u64 part) {
    return whole - std::min(whole, part);
}

/// The fewest passes that the cursors allow, then the narrowest digit that does with those.
unsigned choose_digit_bits(u64 largest_code, u64 cursor_bytes) {
    const u64 cursors = std::clamp<u64>(cursor_bytes / least_cursor_bytes, 2, 256);
    const unsigned code_bits = std::max(bit_width(largest_code), 1U);
    if (largest_code < cursors) return code_bits;
    return static_cast<unsigned>(ceil_div(code_bits, ceil_div(code_bits, bit_width(cursors) - 1)));
}

u64 walker_bytes(u64 n, u64 stride) {
    const u64 walkers = ceil_div(n, stride);
    return walkers * lf::format_for(n, bit_width(walkers - 1), walkers).bytes / 32 * 33;
}

u64 affordable_workers(const io::job& job, disk_access access, u64 ram_bytes) {
    const u64 least = access == disk_access::direct ? least_direct_worker_bytes : least_worker_bytes;
    return std::clamp<u64>(ram_bytes / least, 1, job.threads());
}

lf::geometry make_geometry(const io::job& job, u64 ram_bytes, const problem& size, const tuning& overrides) {
    lf::geometry shape;
    shape.n = size.n;
    shape.cpu = overrides.cpu != nullptr ? overrides.cpu : &lf::best_kernels();
    // `prepare_access` has counted the workers before the job paid for its transfer memory.
    const u64 paid_bytes = job.access() == disk_access::direct ? 3 * mib : 0;
    const u64 workers = affordable_workers(job, job.access(), ram_bytes + paid_bytes);
    const u64 worker_bytes = ram_bytes / workers;

    const u64 affordable_ranks = std::min<u64>(floor_pow2(worker_bytes / 40), lf::geometry::max_block_ranks);
    shape.block_ranks = overrides.block_ranks.value_or(std::clamp<u64>(ceil_pow2(size.n), 64, affordable_ranks));
    shape.stream_bytes = std::min(shape.block_ranks, floor_pow2(worker_bytes / 64));

    const u64 cursor_bytes = percent(worker_bytes, 16);
    shape.digit_bits = overrides.digit_bits.value_or(choose_digit_bits(size.largest_code, cursor_bytes));
    const u64 fan_out = std::min(size.largest_code, low_mask(shape.digit_bits)) + 1;
    const bool walkers_stay_in_ram = walker_bytes(size.n, least_stride) <= percent(ram_bytes, 55);
    const u64 useful_bytes =
        std::min(size.n, (walkers_stay_in_ram ? 128 * kib : 2 * job.write_bytes(64 * kib)) * fan_out);
    const u64 least_bytes = fan_out * (job.access() == disk_access::direct && !overrides.cursor_bytes ? 6 * kib : 256);
    shape.cursor_bytes = std::max(overrides.cursor_bytes.value_or(std::min(cursor_bytes, useful_bytes)), least_bytes);

    const u64 passes = ceil_div(std::max(bit_width(size.largest_code), 1U), shape.digit_bits);
    const u64 affordable_chunks = std::max(std::min(percent(ram_bytes, 2) / (passes * fan_out * sizeof(u64)),
                                                    (unpaid_chunk_bytes + percent(ram_bytes, 3)) / chunk_heap_bytes),
                                           workers);
    // Short chunks even out the end of a pass. But each has files of its own, which should fill pages and requests.
    const u64 filled_chunks = std::max(size.n / 16 / job.write_bytes(32 * kib), workers * good_chunks_per_worker / 2);
    const u64 useful_chunks = std::clamp(std::min(filled_chunks, size.n / 16 / shape.block_ranks), 2 * workers,
                                         std::max<u64>(workers, 4) * good_chunks_per_worker);
    const u64 chunks = std::min(useful_chunks, affordable_chunks);
    shape.chunk_ranks = round_up(ceil_div(size.n, chunks), shape.block_ranks);
    shape.workers = static_cast<unsigned>(std::min<u64>(workers, shape.chunks()));

    // Each file of trees has a word for each stretch.
    const u64 affordable_stretches = std::max<u64>(percent(ram_bytes, 1) / 2 / ((passes + 1) * sizeof(u64)), 1);
    shape.stretch_ranks = overrides.stretch_ranks.value_or(
        std::max(16 * shape.block_ranks, ceil_pow2(ceil_div(size.n, affordable_stretches))));
    return shape;
}

/// What is left of `ram_bytes` beside the workers' buffers and the levels' tables.
u64 spare_bytes(const io::job& job, u64 ram_bytes, const lf::geometry& shape, worker_needs needs) {
    const u64 requests = needs.writers + (job.access() == disk_access::direct ? needs.requests : 0);
    const u64 worker_bytes =
        shape.cursor_bytes + needs.blocks * shape.block_ranks + requests * job.request_bytes() + 96 * kib;
    return minus(percent(ram_bytes, 96), shape.workers * worker_bytes);
}

void plan_walks(plan& made, const io::job& job, const problem& size, u64 stride) {
    const lf::geometry& shape = made.shape;
    const u64 ram_bytes = made.ram_bytes;
    made.stride = stride;
    made.walker_bytes = walker_bytes(size.n, stride);

    // A column has a byte for each walker. One that does not fit is sorted externally, in a smaller share.
    const u64 whole_column = round_up(ceil_div(size.n, stride), 64);
    const u64 columns = size.has_text ? 1 : 2, walk_bytes = spare_bytes(job, ram_bytes, shape, needs_of_walk);
    // With a copy for each worker, they do not fight for its cache lines. That is worth some walkers in the page cache.
    const u64 left_for_walkers = job.access() == disk_access::cached ? walk_bytes / 2 : made.walker_bytes;
    const u64 copies =
        columns * whole_column * shape.workers + std::min(left_for_walkers, made.walker_bytes) <= walk_bytes
            ? shape.workers
            : 1;
    made.column_bytes = columns * whole_column <= walk_bytes
                            ? std::max(copies * whole_column, percent(ram_bytes, 6))
                            : std::clamp(walk_bytes / columns, percent(ram_bytes, 12), percent(ram_bytes, 22));
    made.during_walk = resident(minus(walk_bytes, columns * made.column_bytes), made.walker_bytes);
    made.walk_bytes = walk_bytes;
}

}  // namespace

io::residency resident(u64 total_bytes, u64 one_pass_bytes) {
    return {total_bytes, minus(total_bytes, one_pass_bytes)};
}

void prepare_access(io::job& job, const format::packed_array& bwt, const tuning& overrides) {
    // Trees, gains and walkers are read again and again, and about half of the budget can hold them.
    const u64 ram_bytes = job.memory().free_bytes();
    const io::access_needs needs{bwt.size * (4 + bwt.width) / 16, ram_bytes / 2, ram_bytes / 2,
                                 2 * least_direct_worker_bytes};
    disk_access access = overrides.access ? *overrides.access : io::choose_access(job, needs);
    // Chunks and blocks follow from the access, and what is saved from those. So our own choice stands in later runs.
    const io::saved_state choice(job, overrides.access || job.settings().access ? "" : "access",
                                 [&](io::archive& saved) {
                                     saved.require(job.memory().total_bytes());
                                     saved.numbers(access);
                                 });
    if (!choice.load()) choice.save_with_next();
    const u64 request_bytes = std::min(floor_pow2(ram_bytes / affordable_workers(job, access, ram_bytes) / 60),
                                       access == disk_access::cached ? max_cached_request_bytes : max_request_bytes);
    io::set_access(job, access, overrides.request_bytes.value_or(request_bytes));
}

plan make_plan(io::job& job, const problem& size, const tuning& overrides) {
    const u64 ram_bytes = job.memory().free_bytes();
    plan made{};
    made.ram_bytes = ram_bytes;
    const lf::geometry& shape = made.shape = make_geometry(job, ram_bytes, size, overrides);
    const bool holds_all_scratch = ram_bytes >= 4 * size.n + 16 * mib;
    made.shape.runs_per_100_words = overrides.runs_per_100_words.value_or(
        holds_all_scratch || size.derives_samples ? fast_runs_per_100_words : small_runs_per_100_words);
    made.max_array_bytes = overrides.max_array_bytes.value_or(~u64{0});
    made.sample_bytes = std::min(percent(ram_bytes, 1), made.max_array_bytes);

    // Two planes of marks squeeze to about a bit a rank.
    made.during_rounds = resident(spare_bytes(job, ram_bytes, shape, needs_of_rounds), size.n / 7);

    plan_walks(made, job, size, least_stride);
    made.ranking_bytes = spare_bytes(job, ram_bytes, shape, needs_of_ranking) + shape.workers * shape.cursor_bytes;

    // Each segment of the text means a scan of the text behind it, so a long text gets all that can be had.
    made.otherwise = resident(std::min(percent(ram_bytes, 45), made.during_rounds.total_bytes));
    const bool text_is_long = size.n > ram_bytes;
    made.segment_bytes = percent(ram_bytes, text_is_long ? 64 : 24);
    // To scan a cached text a few times more is faster than to have the system clear fresh RAM for all of it.
    if (job.access() == disk_access::cached)
        made.segment_bytes = std::min(made.segment_bytes, std::max(size.n / 4, 16 * mib));
    made.during_comparisons = resident(text_is_long ? 0 : std::min(percent(ram_bytes, 40), made.otherwise.total_bytes));
    made.correction_bytes = percent(ram_bytes, 10);
    made.during_encoding = resident(std::min(percent(ram_bytes, text_is_long ? 25 : 45), made.otherwise.total_bytes));

    const u64 max_resident_bytes = ram_bytes < 4 * mib ? 0 : std::min(ram_bytes, 16 * size.n + 64 * kib);
    // Extents grow with n, which keeps their tables small. They shrink with the workers, whose open files waste some.
    const u64 extent_bytes = std::max(
        size.n / 8192 / std::max<u64>(std::min<u64>(shape.workers, ram_bytes / ram_per_extent_share), 2), 4 * kib);
    made.scratch = {overrides.extent_bytes.value_or(extent_bytes),
                    overrides.resident_bytes.value_or(max_resident_bytes), shape.workers};
    return made;
}

void choose_stride(plan& layout, const io::job& job, const problem& size, u64 sweep_cost, const tuning& overrides) {
    const u64 stride = sweep_cost <= size.n / ranks_per_cheap_run ? 2 * least_stride : least_stride;
    if (size.derives_samples) plan_walks(layout, job, size, overrides.derived_stride.value_or(stride));
}

drop_room room_beside_array(unsigned width) {
    return {drop_room().bits, width};
}

drop_room room_beside_index(unsigned code_bits, unsigned plcp_file_bits) {
    return {(11 + 3 * code_bits) / 2, 0, plcp_file_bits};  // the index will take about that much for its own parts
}

u64 least_ram_bytes(u64 n, unsigned width) {
    // A segment gets more than half of the budget.
    return n <= u64{1} << 40 ? 0 : ceil_div(2 * (least_segment_symbols(n) - 1) * width / 8, mib) * mib;
}

u64 least_scratch_bytes(u64 n, u64 resident_bytes) {
    // The PLCP vector passes through scratch, and `verify` drops more than that.
    return minus(n / 4, resident_bytes);
}

}  // namespace plcp_em::walk
