#include "walk/to_rank/rank_order.hpp"

#include "io/job.hpp"
#include "walk/to_rank/row_merge.hpp"
#include "walk/to_rank/slice_walk.hpp"

namespace plcp_em::walk {
namespace {

class row_scanner {
  public:
    row_scanner(workspace& work, const row_scan& scan, row_columns& wanted, const row_receiver& receiver)
        : work_(&work),
          scan_(&scan),
          wanted_(&wanted),
          receiver_(&receiver),
          rest_{all_if(wanted.positions), all_if(wanted.values || wanted.strings)},
          dropped_(work),
          state_(work.job, receiver.describe ? scan.name : "", [this](io::archive& saved) {
              rest_.describe(saved);
              receiver_->describe(saved);
              dropped_.describe(saved);
          }) {}
    row_scanner(const row_scanner&) = delete;
    ~row_scanner() { io::withdraw_result(work_->job, scan_->name); }

    void run() {
        if (state_.load()) {
            work_->is_text_checked = true;
        } else {
            walk();
        }
        for (merge(); !rest_.empty(); merge()) walk();
    }

  private:
    template <class t_wanted>
    lf::chunk_range all_if(const t_wanted& wanted) const {
        return {wanted ? 0 : work_->shape().chunks(), work_->shape().chunks()};
    }

    void walk() {
        drop_room room = scan_->room;
        if (walks_++ > 0) room.start_bits = 0;
        const bool has_room = receiver_->describe || walks_ <= walks_in_checkpoint;
        const std::string name = scan_->name + "/drops from chunks " + std::to_string(rest_.positions.first) + " and " +
                                 std::to_string(rest_.values.first);
        // A receiver that cannot be saved needs each walk's drops again, so those are a result of their own.
        io::saved_state drops(work_->job, has_room && !receiver_->describe ? name : "",
                              [this](io::archive& saved) { dropped_.describe(saved); });
        if (!drops.load()) {
            dropped_ =
                walk_slice(*work_, *wanted_, {rest_, room, receiver_->held_bytes, has_room ? name + "/walk" : ""});
            drops.offer_result();
            io::withdraw_result(work_->job, name);
        }
        work_->is_text_checked = true;
        rest_.positions.first = dropped_.served.positions.end;
        rest_.values.first = dropped_.served.values.end;
        state_.offer_result();
    }

    void merge() {
        if (rest_.empty() && scan_->later == further_walks::none) {
            work_->levels.reset();
            work_->samples->starts.stored = {};
        }
        work_->space.keep_in_ram(work_->layout.during_encoding);
        if (receiver_->start && !std::exchange(has_started_, true)) receiver_->start();
        if (rest_.empty()) wanted_->values = wanted_->strings = std::nullopt;
        if (dropped_.served.empty()) return;

        work_->job.begin_phase("merge", dropped_.served.size(wanted_->order) * work_->shape().chunk_ranks);
        row_merger merger(*work_, dropped_, wanted_->symbols, *receiver_);
        while (!dropped_.served.empty()) {
            state_.offer();
            merger.merge(dropped_.served.take_front(state_.can_be_saved() ? 1 : ~size_t{0}, wanted_->order));
        }
        dropped_.positions.reset();
        dropped_.values.reset();
        dropped_.strings.reset();
        state_.offer_result();
    }

    workspace* work_;
    const row_scan* scan_;
    row_columns* wanted_;
    const row_receiver* receiver_;
    slice rest_;           // what no walk has served yet
    slice_drops dropped_;  // what is still to be merged of the last walk
    io::saved_state state_;
    size_t walks_ = 0;
    bool has_started_ = false;
};

}  // namespace

void scan_rows(workspace& work, const row_scan& scan, row_columns wanted, const row_receiver& receiver) {
    row_scanner(work, scan, wanted, receiver).run();
}

}  // namespace plcp_em::walk
