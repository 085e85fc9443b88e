#include "io/pipeline.hpp"

#include "io/job.hpp"

namespace plcp_em::io {
namespace {

class pipeline {
  public:
    pipeline(job& owner, size_t slots, u64 items, const pipeline_stages& stages)
        : job_(&owner), stages_(&stages), items_(items), worked_(slots) {}

    void lead() {
        for (u64 item = 0; item < items_; announce([&] { delivered_ = ++item; })) {
            while (work_unless([&] { return worked_[slot_of(item)] == item + 1; })) {
            }
            if (stages_->deliver) stages_->deliver(slot_of(item), item);
        }
    }

    void follow() {
        while (work_unless([&] { return fetched_ >= items_; })) {
        }
    }

  private:
    size_t slot_of(u64 item) const { return item % worked_.size(); }
    bool can_fetch() const { return !is_fetching_ && fetched_ < std::min<u64>(delivered_ + worked_.size(), items_); }

    template <class t_change>
    void announce(t_change change) {
        {
            const std::lock_guard lock(mutex_);
            change();
        }
        changed_.notify_all();
    }

    /// Waits until `is_done` or until there is an item to work on. Returns whether it has worked on one.
    template <class t_is_done>
    bool work_unless(t_is_done is_done) {
        std::unique_lock lock = job_->lock(mutex_);
        const auto has_news = [&] { return is_done() || can_fetch(); };
        while (!has_news()) {
            job_->wait_for_others([&] { changed_.wait_for(lock, patience, has_news); });
            lock.unlock();
            job_->poll();  // another may have failed, and then nothing more comes
            lock.lock();
        }
        if (is_done()) return false;
        const u64 item = fetched_;
        is_fetching_ = true;  // and stays so if that fails, or another worker would fetch on from a torn state
        lock.unlock();

        job_->poll();
        if (stages_->fetch) stages_->fetch(slot_of(item), item);
        announce([&] {
            if (stages_->is_last && stages_->is_last(slot_of(item))) items_ = item + 1;
            fetched_ = item + 1;
            is_fetching_ = false;
        });
        if (stages_->work) stages_->work(slot_of(item), item);
        announce([&] { worked_[slot_of(item)] = item + 1; });
        return true;
    }

    static constexpr auto patience = std::chrono::milliseconds(5);

    job* job_;
    const pipeline_stages* stages_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::atomic<u64> items_;
    u64 fetched_ = 0, delivered_ = 0;
    bool is_fetching_ = false;
    std::vector<u64> worked_;  // for each slot, one more than its last item
};

}  // namespace

void run_pipeline(job& owner, unsigned workers, size_t slots, u64 most_items, const pipeline_stages& stages) {
    pipeline line(owner, slots, most_items, stages);
    owner.parallel(static_cast<unsigned>(std::min<u64>({workers, slots, most_items})),
                   [&](unsigned worker) { worker == 0 ? line.lead() : line.follow(); });
}

}  // namespace plcp_em::io
