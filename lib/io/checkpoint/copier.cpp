#include "io/checkpoint/copier.hpp"

#include "io/checkpoint/checksum.hpp"
#include "io/files/read_ahead.hpp"
#include "io/job.hpp"

namespace plcp_em::io {
namespace {

constexpr fraction copier_share{1, 64};
constexpr u64 most_copier_bytes = 32 * mib, least_copy_worker_bytes = 128 * kib;
/// A worker takes so many buffers of the file at a time.
constexpr u64 buffers_per_portion = 16;
/// A copy has to reach the device anyway, and writers through the page cache take turns. But in requests smaller than
/// the least, the device's latency costs more than that.
constexpr u64 least_direct_bytes = 128 * kib, most_buffer_bytes = 4 * mib;

}  // namespace

copier::copier(job& owner)
    : job_(&owner),
      ram_bytes_(std::clamp(copier_share.of(owner.memory().total_bytes()), checksum::block_bytes, most_copier_bytes)),
      reserved_(owner.memory(), ram_bytes_) {}

u64 copier::scan(const source& from, file* to) {
    const u64 workers = std::clamp<u64>(ram_bytes_ / least_copy_worker_bytes, 1, job_->threads());
    const u64 buffers = job_->access() == disk_access::direct ? 2 : 1;  // the second for reading ahead
    const u64 step = std::clamp(floor_pow2(ram_bytes_ / workers / buffers), checksum::block_bytes, most_buffer_bytes);
    const u64 portion_bytes = buffers_per_portion * step, portions = ceil_div(from.size(), portion_bytes);
    std::atomic<u64> sum{0}, next{0};
    reserved_.resize(0);
    job_->parallel(static_cast<unsigned>(std::min(workers, portions)), [&](unsigned) {
        const buffer<u8> held(job_->memory(), step);
        read_ahead ahead = read_ahead::within(*job_, ram_bytes_ / workers - step);
        for (u64 portion = next++; portion < portions; portion = next++) {
            const u64 first = portion * portion_bytes, end = std::min(first + portion_bytes, from.size());
            from.announce(first, end - first, ahead);
            checksum own(first);
            for (u64 at = first; at < end; at += step) {
                const bytes some = held.first(std::min(step, end - at));
                from.read(at, some, &ahead);
                own.add(some);
                if (to == nullptr) continue;
                if (some.size() == step && step >= least_direct_bytes) {
                    to->write_through(at, some);
                } else {
                    to->write(at, some);
                }
            }
            sum += own.value();
            if (to == nullptr) continue;
            to->start_writeback(first, end - first);
            if (job_->access() != disk_access::cached) to->finish_writeback(first, end - first);
        }
    });
    reserved_.resize(ram_bytes_);
    return sum;
}

}  // namespace plcp_em::io
