#include "bwt/merge/suffix_comparer.hpp"

namespace plcp_em::bwt {

suffix_comparer::suffix_comparer(const sort_state& work, const section_stack& sorted, const lf_index& index,
                                 buffer_cutter& buffers)
    : work_(&work),
      index_(&index),
      behind_(sorted.data(), sorted.size() - 1),
      earlier_text_(buffers.cut(std::min(work.sizes.page_symbols, 128 * kib))),
      later_text_(buffers.cut(earlier_text_.size())) {}

suffix_comparer::outcome suffix_comparer::compare(u64 earlier, u64 later, u64 common) {
    repeat& known = repeats_[mix(later - earlier) % repeats_.size()];
    if (known.distance == later - earlier && earlier - known.earlier.begin < known.earlier.size()) {
        return {known.earlier_is_smaller, known.earlier.end - earlier};
    }
    const outcome found = read_on(earlier, later, common);
    if (found.common > earlier_text_.size()) {
        known = {later - earlier, {earlier, earlier + found.common}, found.earlier_is_smaller};
    }
    return found;
}

suffix_comparer::outcome suffix_comparer::read_on(u64 earlier, u64 later, u64 common) const {
    const u64 distance = later - earlier, size = work_->text.size;
    const section* judge = &behind_[behind_.size() - 1];
    while (judge->size() <= distance && judge->end < size) --judge;

    const u64 to_start = start_.position - later;
    const bool start_decides =
        round_up(earlier + to_start, work_->sizes.tile.sa_sample_distance) < behind_[behind_.size() - 1].begin;
    const u64 most = start_decides ? to_start : std::min(judge->begin - earlier, size - later);
    for (u64 step = 256; common < most; step = std::min(4 * step, earlier_text_.size())) {
        const size_t count = std::min({step, most - common, earlier_text_.size()});
        const bytes a = earlier_text_.first(count), b = later_text_.first(count);
        work_->text.read(earlier + common, a);
        work_->text.read(later + common, b);
        const int order = std::memcmp(a.data(), b.data(), count);
        if (order != 0) return {order < 0, common};
        common += count;
    }
    if (start_decides) return {row_of(earlier + most) < start_.rank, common};
    return {later + most < size && !work_->tiles.lt_bit(later + most), common};
}

u64 suffix_comparer::row_of(u64 position) const {
    const u64 sample = round_up(position, work_->sizes.tile.sa_sample_distance);
    u64 row = work_->tiles.sa_sample_row(sample);
    for (; position < sample; ++position) row = index_->row_before(row);
    return row;
}

}  // namespace plcp_em::bwt
