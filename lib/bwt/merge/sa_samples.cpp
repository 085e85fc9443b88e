#include "bwt/merge/sa_samples.hpp"

namespace plcp_em::bwt {

sa_samples::sa_samples(const sort_state& work, section sorted, const lf_index& index, bytes memory)
    : work_(&work),
      index_(&index),
      table_(reinterpret_cast<sa_sample*>(memory.data()),
             ram_bytes(sorted.size(), work.sizes.tile.sa_sample_distance) / sizeof(sa_sample)) {
    std::fill(table_.begin(), table_.end(), sa_sample{no_row, 0});
    const tile_layout& layout = work.sizes.tile;
    const u64 step = work.sizes.page_symbols;
    buffer_cutter buffers(work.merge_buffers.all());
    const auto announce = [&](section portion, io::read_ahead& ahead) { work.tiles.announce(portion, ahead); };
    work.for_each_range(sorted, step, announce, [&](io::read_ahead& ahead) {
        return [&, tiles = tile_buffer(buffers, layout, step)](section portion) {
            work.tiles.read(portion, tiles, &ahead);
            u64 position = portion.begin;
            for (size_t i = 0; i < step / layout.symbols; ++i) {
                for (size_t slot = 0; slot < layout.sa_samples; ++slot, position += layout.sa_sample_distance)
                    insert({tiles[i].row(slot), position});
            }
        };
    });
}

void sa_samples::insert(sa_sample sample) const {
    size_t at = mix(sample.row) % table_.size();
    for (u64 seen = no_row;
         !__atomic_compare_exchange_n(&table_[at].row, &seen, sample.row, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
         seen = no_row)
        at = at + 1 == table_.size() ? 0 : at + 1;
    table_[at].position = sample.position;
}

sa_samples::sa_sample& sa_samples::find(u64 row) const {
    size_t at = mix(row) % table_.size();
    while (table_[at].row != row && table_[at].row != no_row) at = at + 1 == table_.size() ? 0 : at + 1;
    return table_[at];
}

u64 sa_samples::position_of(u64 row) const {
    for (u64 steps = 0; steps < work_->sizes.tile.sa_sample_distance; ++steps, row = index_->row_before(row)) {
        if (const sa_sample& found = find(row); found.row == row) return found.position + steps;
    }
    format::throw_changed(work_->text.text.name());
}

}  // namespace plcp_em::bwt
