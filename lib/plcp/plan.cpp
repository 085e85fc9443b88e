#include "plcp/plan.hpp"

#include <algorithm>

// The walk needs the most RAM, so it sets the shares of the budget:
//
//   16%  cursors              12%  blocks and their trees         4%  notes
//    3%  the levels' tables   65%  columns, and what they leave of it up to 45% for resident scratch

namespace plcp_em::plcp {
namespace {

constexpr u64 least_worker_bytes = 768 * kib;
constexpr u64 least_cursor_bytes = 2 * kib;  // on average; below this another pass is cheaper than more system calls
constexpr u64 chunks_per_worker = 16;

u64 percent(u64 whole, u64 parts) {
    return whole / 100 * parts;
}

u64 ceil_pow2(u64 value) {
    return floor_pow2(2 * value - 1);
}

/// The fewest passes that the cursors allow, then the narrowest digit that does with those.
unsigned choose_digit_bits(u64 largest_code, u64 cursor_bytes) {
    const u64 cursors = std::clamp<u64>(cursor_bytes / least_cursor_bytes, 2, 256);
    const unsigned code_bits = std::max(bit_width(largest_code), 1U);
    if (largest_code < cursors) return code_bits;
    return static_cast<unsigned>(ceil_div(code_bits, ceil_div(code_bits, bit_width(cursors) - 1)));
}

lf::geometry make_geometry(u64 ram_bytes, unsigned threads, const problem& size, const tuning& overrides) {
    lf::geometry shape;
    shape.n = size.n;
    shape.cpu = overrides.cpu != nullptr ? overrides.cpu : &lf::best_kernels();
    const u64 workers = std::clamp<u64>(ram_bytes / least_worker_bytes, 1, threads);
    const u64 worker_bytes = ram_bytes / workers;

    const u64 affordable_ranks = std::min<u64>(floor_pow2(worker_bytes / 40), lf::geometry::max_block_ranks);
    shape.block_ranks = overrides.block_ranks.value_or(std::clamp<u64>(ceil_pow2(size.n), 64, affordable_ranks));
    shape.zone_ranks = overrides.zone_ranks.value_or(shape.zone_ranks);
    shape.stream_bytes = std::min(shape.block_ranks, affordable_ranks / 2);

    const u64 cursor_bytes = percent(worker_bytes, 16);
    shape.digit_bits = overrides.digit_bits.value_or(choose_digit_bits(size.largest_code, cursor_bytes));
    const u64 fan_out = std::min(size.largest_code, low_mask(shape.digit_bits)) + 1;
    const u64 useful_bytes = std::min(size.n, 256 * kib * fan_out);
    shape.cursor_bytes = std::max(overrides.cursor_bytes.value_or(std::min(cursor_bytes, useful_bytes)), 64 * fan_out);

    const u64 passes = ceil_div(std::max(bit_width(size.largest_code), 1U), shape.digit_bits);
    const u64 affordable_chunks = std::max(percent(ram_bytes, 2) / (passes * fan_out * sizeof(u64)), workers);
    const u64 chunks = workers == 1 ? 1 : std::min(workers * chunks_per_worker, affordable_chunks);
    shape.chunk_ranks = round_up(ceil_div(size.n, chunks), shape.block_ranks);
    shape.workers = static_cast<unsigned>(std::min<u64>(workers, shape.chunks()));
    return shape;
}

}  // namespace

plan make_plan(io::job& job, const problem& size, const tuning& overrides) {
    const u64 ram_bytes = job.memory().free_bytes();
    plan made{};
    made.shape = make_geometry(ram_bytes, job.threads(), size, overrides);
    made.note_bytes = percent(ram_bytes, 4);
    made.max_array_bytes = overrides.max_array_bytes.value_or(~u64{0});

    // A column has a byte for each walker. One that does not fit is sorted externally, in a smaller share.
    const u64 columns = size.has_text ? 1 : 2, whole_column = round_up(ceil_div(size.n, least_stride), 64);
    const u64 copies = columns * whole_column * made.shape.workers <= percent(ram_bytes, 30) ? made.shape.workers : 1;
    const bool columns_fit = columns * whole_column <= percent(ram_bytes, 60);
    made.column_bytes = columns_fit ? std::max(copies * whole_column, percent(ram_bytes, 10)) : percent(ram_bytes, 25);
    const u64 spare_bytes = std::min(percent(ram_bytes, 62) - columns * made.column_bytes, percent(ram_bytes, 45));
    const u64 resident_bytes = ram_bytes < 4 * mib ? 0 : std::min(spare_bytes, 16 * size.n);

    // Pages grow with n, which keeps their tables small. They shrink with the workers, whose open files waste some.
    const u64 page_bytes = std::max(floor_pow2(size.n / 1024 / std::max(made.shape.workers, 2U)), 4 * kib);
    made.scratch = {overrides.page_bytes.value_or(page_bytes), overrides.resident_bytes.value_or(resident_bytes),
                    made.shape.workers};
    if (resident_bytes < size.n / 4) made.scratch.resident_lifetime = io::lifetime::one_pass;

    // A missing value costs two notes of a rank and a position each.
    const u64 allowed_bits = size.n / 6 * (3 + u64{size.has_text ? 3U : 1U} * bit_width(size.largest_code));
    made.max_missing = allowed_bits / (u64{4} * bit_width(size.n));
    return made;
}

u64 least_scratch_bytes(const plan& layout) {
    // Beside the trees, a round holds four bits a rank, and so does the walk if there are no rounds.
    const u64 bytes = layout.shape.n / 2;
    return bytes - std::min(bytes, layout.scratch.resident_bytes);
}

}  // namespace plcp_em::plcp
