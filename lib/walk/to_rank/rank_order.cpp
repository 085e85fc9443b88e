#include "walk/to_rank/rank_order.hpp"

#include "io/checkpoint/saved_state.hpp"
#include "io/job.hpp"
#include "walk/to_rank/slice_walk.hpp"

namespace plcp_em::walk {
namespace {

/// A receiver that cannot be saved needs the drops of each walk again, so those stay in the checkpoint. More walks
/// than these are not saved, since their drops would come to n log n bits.
constexpr size_t most_kept_walks = 2;

/// A sample's value is its position, except that the last walker's id may give one that is too large.
block_handlers sample_handlers(const rank_order_request& request, walk_grid grid) {
    block_handlers handlers;
    handlers.deliver = [&request, grid](size_t, const lf::block& at, span<const u64> values) {
        const u64 first_of_last = (grid.walkers() - 1) * grid.stride + 1,
                  overshoot = grid.stride - grid.steps_of_last();
        for (const u64 sample : values) {
            const u64 position = sample >> 16;
            request.on_sample(at.first_rank + static_cast<u16>(sample),
                              position < first_of_last ? position : (position - overshoot) % grid.n);
        }
    };
    return handlers;
}

class rank_order_streamer {
  public:
    rank_order_streamer(workspace& work, rank_order_request& request)
        : work_(&work),
          request_(&request),
          samples_(sample_handlers(request, grid_of(work))),
          rest_{all_if(request.on_sample), all_if(request.plcp)},
          dropped_(work),
          state_(work.job, request.describe_receiver ? request.name : "", [this](io::archive& saved) {
              rest_.describe(saved);
              request_->describe_receiver(saved);
              dropped_.describe(saved);
          }) {}

    void run() {
        if (!state_.load()) walk();
        for (merge(); !rest_.empty(); merge()) walk();
    }

  private:
    template <class t_wanted>
    lf::chunk_range all_if(const t_wanted& wanted) const {
        return {wanted ? 0 : work_->shape().chunks(), work_->shape().chunks()};
    }

    void walk() {
        const bool is_saved = state_.is_kept() || walks_++ < most_kept_walks;
        const std::string name = request_->name + "/drops from chunks " + std::to_string(rest_.samples.first) +
                                 " and " + std::to_string(rest_.values.first);
        const auto walk_on = [&] { return walk_slice(*work_, *request_, rest_, is_saved ? name + "/walk" : ""); };
        dropped_ = work_->resumable<slice_drops>(is_saved ? name : "", walk_on);
        request_->text = text_state::checked;
        request_->proved_bits = 0;
        rest_.samples.first = dropped_.served.samples.end;
        rest_.values.first = dropped_.served.values.end;
    }

    void merge() {
        if (rest_.empty() && request_->later == further_walks::none) {
            work_->levels.reset();
            work_->samples.reset();
        }
        work_->space.keep_in_ram(work_->layout.during_encoding);
        if (request_->on_proved) std::exchange(request_->on_proved, nullptr)();
        if (rest_.empty()) request_->plcp.reset();

        work_->job.begin_phase("merge", dropped_.served.ranks(work_->shape()));
        if (dropped_.samples) dropped_.samples->merge(dropped_.served.samples, samples_);
        for (lf::chunk_range& left = dropped_.served.values; left.first < left.end; state_.save()) {
            const size_t step = state_.is_kept() ? dropped_.values->chunks_per_save() : left.end;
            const size_t end = std::min(round_up(left.first + 1, step), left.end);
            dropped_.values->merge({std::exchange(left.first, end), end}, request_->values);
        }
        dropped_.samples.reset();
        dropped_.values.reset();
    }

    workspace* work_;
    rank_order_request* request_;
    block_handlers samples_;
    slice rest_;           // what no walk has served yet
    slice_drops dropped_;  // what is still to be merged of the last walk
    io::saved_state state_;
    size_t walks_ = 0;
};

}  // namespace

void stream_rank_order(workspace& work, rank_order_request request) {
    rank_order_streamer(work, request).run();
}

}  // namespace plcp_em::walk
