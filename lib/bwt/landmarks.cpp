#include "bwt/landmarks.hpp"

namespace plcp_em::bwt {

landmarks::landmarks(const sort_state& work, section sorted, const lf_index& index, bytes memory)
    : work_(&work),
      index_(&index),
      table_(reinterpret_cast<landmark*>(memory.data()),
             ram_bytes(sorted.size(), work.sizes.tile.landmark_distance) / sizeof(landmark)) {
    std::fill(table_.begin(), table_.end(), landmark{no_row, 0});
    const tile_layout& layout = work.sizes.tile;
    const u64 step = work.sizes.page_symbols;
    buffer_cutter buffers(work.merge_buffers.all());
    const tile_buffer tiles(buffers, layout, step);
    io::read_ahead ahead(work.job);
    work.tiles.announce(sorted, ahead);
    for (u64 position = sorted.begin; position < sorted.end;) {
        work.tiles.read({position, position + step}, tiles, &ahead);
        for (size_t i = 0; i < step / layout.symbols; ++i) {
            for (size_t slot = 0; slot < layout.landmarks; ++slot, position += layout.landmark_distance) {
                const u64 row = tiles[i].row(slot);
                find(row) = {row, position};
            }
        }
    }
}

landmarks::landmark& landmarks::find(u64 row) const {
    size_t at = mix(row) % table_.size();
    while (table_[at].row != row && table_[at].row != no_row) at = at + 1 == table_.size() ? 0 : at + 1;
    return table_[at];
}

u64 landmarks::position_of(u64 row) const {
    for (u64 steps = 0; steps < work_->sizes.tile.landmark_distance; ++steps, row = index_->row_before(row)) {
        if (const landmark& found = find(row); found.row == row) return found.position + steps;
    }
    format::throw_changed(work_->text.text.name());
}

}  // namespace plcp_em::bwt
