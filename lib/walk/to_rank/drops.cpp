#include "walk/to_rank/drops.hpp"

#include "io/job.hpp"
#include "io/pipeline.hpp"
#include "lf/walk.hpp"

namespace plcp_em::walk {

/// One slot.
class drops::merger {
  public:
    static u64 size_bytes(const drops& from) {
        const lf::geometry& shape = from.work_->shape();
        return shape.block_ranks * sizeof(u64) / 64 * 65 + group_bytes(from) + 2 * lf::max_batch_walkers(shape) + 8;
    }

    explicit merger(const drops& from)
        : from_(&from),
          values_(from.work_->memory(), from.work_->shape().block_ranks),
          dropped_(from.work_->memory(), from.work_->shape().block_ranks / 64),
          stored_(from.work_->memory(), group_bytes(from)),
          decoder_(from.work_->memory(), lf::max_batch_walkers(from.work_->shape())) {}

    span<u64> values() const { return values_.first(count_); }

    void fetch(rank_lists::reader& in, const lf::block& at) {
        groups_.clear();
        bytes room = stored_.all();
        for (size_t list = 0; list < from_->scales_.size(); ++list) {
            for (bytes group; !(group = in.next_group(list, at, room)).empty(); room = room.subspan(group.size())) {
                groups_.push_back({group, from_->scales_[list]});
            }
        }
    }

    void decode(const lf::block& at) {
        u64 *const values = values_.data(), *const dropped = dropped_.data();
        if (from_->covered_ == coverage::all_ranks) {
            for (const scaled_group& each : groups_) {
                decoder_.decode(each.group, from_->widths_, [values](u64 place, u64 value) { values[place] = value; });
            }
            count_ = at.ranks;
            return;
        }
        for (const scaled_group& each : groups_) {
            decoder_.decode(each.group, from_->widths_, [=, scale = each.scale](u64 place, u64 value) {
                values[place] = (value * scale.factor + scale.offset) << 16 | place;
                dropped[place / 64] |= u64{1} << place % 64;
            });
        }
        count_ = 0;
        for (size_t i = 0; i < dropped_.size(); ++i) {
            for (; dropped[i] != 0; dropped[i] &= dropped[i] - 1)
                values[count_++] = values[64 * i + lowest_one(dropped[i])];
        }
    }

  private:
    struct scaled_group {
        const_bytes group;
        list_scale scale;
    };

    /// Each list has one group of a block that is not a full batch.
    static size_t group_bytes(const drops& from) {
        const lf::geometry& shape = from.work_->shape();
        const size_t groups = from.scales_.size() + 2 * shape.block_ranks / lf::max_batch_walkers(shape);
        return max_drop_bytes(shape.block_ranks, groups, from.widths_);
    }

    const drops* from_;
    io::buffer<u64> values_, dropped_;
    size_t count_ = 0;
    io::buffer<u8> stored_;
    std::vector<scaled_group> groups_;
    drop_decoder decoder_;
};

void drops::describe(io::archive& saved) {
    for (unsigned& width : widths_) saved.numbers(width);
    saved.numbers(covered_);
    saved.list(scales_, [&](list_scale& each) { saved.numbers(each.factor, each.offset); });
    lists_.describe(saved, chunks_per_save());
}

void drops::merge(lf::chunk_range range, const block_handlers& handlers) {
    if (range.first >= range.end) return;
    const lf::geometry& shape = work_->shape();
    const io::key_range ranks{shape.first_rank(range), shape.end_rank(range)};
    const u64 blocks = ceil_div(ranks.end - ranks.first, shape.block_ranks);
    const u64 slot_bytes = merger::size_bytes(*this) + handlers.slot_bytes;
    work_->space.make_room(2 * slot_bytes * shape.workers + handlers.shared_bytes);
    const u64 ram_bytes = (work_->memory().free_bytes() - handlers.shared_bytes) / 5 * 3;
    const size_t slots = std::min(io::pipeline_slots(shape.workers, slot_bytes, ram_bytes), blocks);
    lf::per_worker<merger> mergers(static_cast<unsigned>(slots), *this);
    if (handlers.begin) handlers.begin(slots, ranks);
    rank_lists::reader in(work_->job, lists_, share::drop_lists.of(work_->memory().free_bytes()));
    in.announce(range);

    const auto block_at = [&](u64 index) { return shape.block_of(0, ranks.first + index * shape.block_ranks); };
    const u64 blocks_between_shrinks = std::max(blocks / 16, mib / shape.block_ranks);
    io::pipeline_stages stages;
    stages.fetch = [&](size_t slot, u64 index) {
        mergers[slot].fetch(in, block_at(index));
        if (handlers.fetch) handlers.fetch(slot, block_at(index));
    };
    stages.work = [&](size_t slot, u64 index) {
        const lf::block at = block_at(index);
        mergers[slot].decode(at);
        if (handlers.prepare) handlers.prepare(slot, at, mergers[slot].values());
        if (index % blocks_between_shrinks == 0) work_->space.punch_holes();  // makes room for the output
    };
    stages.deliver = [&](size_t slot, u64 index) {
        const lf::block at = block_at(index);
        handlers.deliver(slot, at, mergers[slot].values());
        work_->job.advance(at.ranks);
    };
    io::run_pipeline(work_->job, shape.workers, slots, blocks, stages);
    if (handlers.end) handlers.end();
}

}  // namespace plcp_em::walk
