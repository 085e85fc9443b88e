#include "walk/to_rank/row_merge.hpp"

#include "io/job.hpp"
#include "io/pipeline.hpp"

namespace plcp_em::walk {
namespace {

/// The drops of one column, on their way through the slots of a merge.
struct column_reader {
    drops* from;
    column row_block::*to;
    std::optional<lf::per_worker<drops::block_reader>> slots = std::nullopt;
    std::optional<rank_lists::reader> in = std::nullopt;
};

}  // namespace

row_merger::row_merger(workspace& work, slice_drops& dropped, std::optional<format::packed_array> symbols,
                       const row_receiver& receiver)
    : work_(&work), dropped_(&dropped), symbols_(std::move(symbols)), receiver_(&receiver) {
    if (dropped.positions && work.samples->ends) ends_.emplace(work.job, *work.samples->ends);
}

void row_merger::correct(const row_block& rows) {
    // The last walker has started at position n, whatever its id says.
    const walk_grid grid = dropped_->grid;
    const u64 first_of_last = (grid.walkers() - 1) * grid.stride + 1, overshoot = grid.stride - grid.steps_of_last();
    const span<u64> cells = rows.positions.cells;
    for (u64& position : cells) position = position < first_of_last ? position : (position - overshoot) % grid.n;
    // A walker at a terminator is seen in another's rank.
    for (size_t i = 0; i < cells.size() && rows.at.first_rank + rows.positions.place_of(i) < work_->terminator_ranks();
         ++i)
        cells[i] = ends_->end_of(rows.at.first_rank + rows.positions.place_of(i));
    for (size_t i = 0; i < rows.strings.cells.size() && rows.at.first_rank + i < work_->terminator_ranks(); ++i)
        rows.strings.cells[i] = rows.at.first_rank + i;
}

void row_merger::merge(const slice& some) {
    run_series(some);
    if (receiver_->end) receiver_->end();
}

void row_merger::run_series(const slice& some) {
    const lf::geometry& shape = work_->shape();
    const lf::chunk_range range = some.positions.empty() ? some.values : some.positions;
    const io::key_range ranks{shape.first_rank(range), shape.end_rank(range)};
    const u64 blocks = ceil_div(ranks.end - ranks.first, shape.block_ranks);
    std::vector<column_reader> columns;
    if (!some.positions.empty()) columns.push_back({&*dropped_->positions, &row_block::positions});
    if (!some.values.empty() && dropped_->values) columns.push_back({&*dropped_->values, &row_block::values});
    if (!some.values.empty() && dropped_->strings) columns.push_back({&*dropped_->strings, &row_block::strings});
    std::optional<format::array_reader> symbols_in;
    if (symbols_) symbols_in.emplace(work_->job, *symbols_, shape.stream_bytes).announce(ranks.first, ranks.end);
    const size_t slot_symbols = symbols_ ? shape.block_ranks : 0;

    u64 slot_bytes = receiver_->slot_bytes + slot_symbols * sizeof(u64);
    for (const column_reader& each : columns) slot_bytes += drops::block_reader::size_bytes(*each.from);
    work_->space.make_room(2 * slot_bytes * shape.workers + receiver_->shared_bytes);
    const u64 ram_bytes = (work_->memory().free_bytes() - receiver_->shared_bytes) / 5 * 3;
    std::vector<row_block> rows(std::min(io::pipeline_slots(shape.workers, slot_bytes, ram_bytes), blocks));
    for (column_reader& each : columns) each.slots.emplace(static_cast<unsigned>(rows.size()), *each.from);
    const io::buffer<u64> symbols(work_->memory(), rows.size() * slot_symbols);
    if (receiver_->begin) receiver_->begin(rows.size(), ranks);
    const u64 list_bytes = share::drop_lists.of(work_->memory().free_bytes()) / columns.size();
    for (column_reader& each : columns) each.in.emplace(work_->job, each.from->lists(), list_bytes).announce(range);

    const auto decode = [&](row_block& own) {
        for (column_reader& each : columns) own.*each.to = (*each.slots)[own.slot].decode(own.at);
        correct(own);
    };
    const auto has_terminators = [&](const row_block& own) {
        return ends_ && own.at.first_rank < work_->terminator_ranks();
    };
    const u64 blocks_between_holes = ceil_div(work_->n(), 32 * shape.block_ranks);
    io::pipeline_stages stages;
    stages.fetch = [&](size_t slot, u64 index) {
        row_block& own = rows[slot] = {shape.block_of(0, ranks.first + index * shape.block_ranks), slot};
        for (column_reader& each : columns) (*each.slots)[slot].fetch(*each.in, own.at);
        if (symbols_in) {
            own.symbols.cells = symbols.all().subspan(slot * slot_symbols, own.at.ranks);
            symbols_in->read(own.at.first_rank, own.symbols.cells);
        }
        if (has_terminators(own)) decode(own);  // their positions are read in order
        if (receiver_->fetch) receiver_->fetch(slot, own.at);
    };
    stages.work = [&](size_t slot, u64) {
        if (!has_terminators(rows[slot])) decode(rows[slot]);
        if (receiver_->prepare) receiver_->prepare(rows[slot]);
        if (rows[slot].at.first_rank / shape.block_ranks % blocks_between_holes == 0)
            work_->space.punch_holes();  // makes room for the output
    };
    stages.deliver = [&](size_t slot, u64) {
        receiver_->deliver(rows[slot]);
        work_->job.advance(rows[slot].at.ranks);
    };
    io::run_pipeline(work_->job, shape.workers, rows.size(), blocks, stages);
}

}  // namespace plcp_em::walk
