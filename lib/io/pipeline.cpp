#include "io/pipeline.hpp"

#include "io/job.hpp"

namespace plcp_em::io {
namespace {

class pipeline {
  public:
    pipeline(job& owner, size_t slots, u64 items, const pipeline_stages& stages)
        : job_(&owner), stages_(&stages), items_(items), worked_(slots) {}

    void lead() {
        for (u64 item = 0; item < items_; delivered_ = ++item) {
            while (worked_[slot_of(item)] != item + 1) work_or_wait();
            stages_->deliver(slot_of(item), item);
        }
    }

    void follow() {
        while (fetched_ < items_) work_or_wait();
    }

  private:
    size_t slot_of(u64 item) const { return item % worked_.size(); }

    void work_or_wait() {
        std::unique_lock lock(fetching_, std::try_to_lock);
        const u64 item = fetched_;
        if (lock && item < std::min(delivered_ + worked_.size(), items_)) {
            job_->poll();
            // A failure must be known before the lock is free, or another worker would fetch on from a torn state.
            job_->guard([&] { stages_->fetch(slot_of(item), item); });
            fetched_ = item + 1;
            lock.unlock();
            job_->poll();
            stages_->work(slot_of(item), item);
            worked_[slot_of(item)] = item + 1;
            return;
        }
        lock = {};
        job_->poll();  // another may have failed, and then nothing more comes
        std::this_thread::sleep_for(std::chrono::microseconds(20));
    }

    job* job_;
    const pipeline_stages* stages_;
    u64 items_;
    std::mutex fetching_;
    std::atomic<u64> fetched_{0}, delivered_{0};
    std::vector<std::atomic<u64>> worked_;  // for each slot, one more than its last item
};

}  // namespace

void run_pipeline(job& owner, unsigned workers, size_t slots, u64 items, const pipeline_stages& stages) {
    pipeline line(owner, slots, items, stages);
    owner.parallel(static_cast<unsigned>(std::min<size_t>(workers, slots)),
                   [&](unsigned worker) { worker == 0 ? line.lead() : line.follow(); });
}

}  // namespace plcp_em::io
