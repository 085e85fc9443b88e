#include "walk/to_rank/drops.hpp"

#include "lf/walk.hpp"

namespace plcp_em::walk {

void drops::describe(io::archive& saved) {
    constexpr size_t data_files = 8;  // which go one by one as the merge uses them up
    for (unsigned& width : widths_) saved.numbers(width);
    saved.numbers(covered_);
    saved.list(scales_, [&](list_scale& each) { saved.numbers(each.factor, each.offset); });
    lists_.describe(saved, ceil_div(work_->shape().chunks(), data_files));
}

size_t drops::block_reader::group_bytes(const drops& from) {
    const lf::geometry& shape = from.work_->shape();
    const size_t groups = from.scales_.size() + 2 * shape.block_ranks / lf::max_batch_walkers(shape);
    return max_drop_bytes(shape.block_ranks, groups, from.widths_);
}

u64 drops::block_reader::size_bytes(const drops& from) {
    const lf::geometry& shape = from.work_->shape();
    const u64 sparse_bytes = from.covered_ == coverage::some_ranks ? shape.block_ranks / 8 * 17 : 0;
    return shape.block_ranks * sizeof(u64) + sparse_bytes + group_bytes(from) + 2 * lf::max_batch_walkers(shape) + 8;
}

drops::block_reader::block_reader(const drops& from)
    : from_(&from),
      cells_(from.work_->memory(), from.work_->shape().block_ranks),
      stored_(from.work_->memory(), group_bytes(from)),
      decoder_(from.work_->memory(), lf::max_batch_walkers(from.work_->shape())) {
    if (from.covered_ == coverage::all_ranks) return;
    dropped_ = io::buffer<u64>(from.work_->memory(), cells_.size() / 64);
    places_ = io::buffer<u16>(from.work_->memory(), cells_.size());
}

void drops::block_reader::fetch(rank_lists::reader& in, const lf::block& at) {
    groups_.clear();
    bytes room = stored_.all();
    for (size_t list = 0; list < from_->scales_.size(); ++list) {
        for (bytes group; !(group = in.next_group(list, at, room)).empty(); room = room.subspan(group.size()))
            groups_.push_back({group, from_->scales_[list]});
    }
}

column drops::block_reader::decode(const lf::block& at) {
    u64 *const cells = cells_.data(), *const dropped = dropped_.data();
    if (from_->covered_ == coverage::all_ranks) {
        for (const scaled_group& each : groups_) {
            decoder_.decode(each.group, from_->widths_, [=, scale = each.scale](u64 place, u64 value) {
                cells[place] = value * scale.factor + scale.offset;
            });
        }
        return {cells_.first(at.ranks), {}};
    }
    for (const scaled_group& each : groups_) {
        decoder_.decode(each.group, from_->widths_, [=, scale = each.scale](u64 place, u64 value) {
            cells[place] = value * scale.factor + scale.offset;
            dropped[place / 64] |= u64{1} << place % 64;
        });
    }
    size_t count = 0;
    for (size_t i = 0; i < dropped_.size(); ++i) {
        for (; dropped[i] != 0; dropped[i] &= dropped[i] - 1, ++count)
            cells[count] = cells[places_[count] = static_cast<u16>(64 * i + lowest_one(dropped[i]))];
    }
    return {cells_.first(count), places_.first(count)};
}

}  // namespace plcp_em::walk
