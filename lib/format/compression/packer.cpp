#include "format/compression/packer.hpp"

#include "format/compression/containers.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::format {

packer::packer(io::job& job, const origin& like, io::sink& to)
    : job_(&job),
      to_(&to),
      encoder_(like.compression.empty() ? nullptr : container_named(like.compression).packer),
      block_bytes_(std::clamp(floor_pow2(job.memory().total_bytes() / 64), 16 * kib, 2 * mib)) {
    if (encoder_ == nullptr && !like.compression.empty())
        throw input_error(like.name + ": is packed with " + like.compression +
                          ", which plcp-em does not write; pack it with xz instead");
    const u64 packed_bytes = encoder_ != nullptr ? packed_bound(block_bytes_) : 0,
              encoder_bytes = encoder_ != nullptr ? encoder_->ram_bytes(block_bytes_) : 0,
              worker_bytes = block_bytes_ + packed_bytes + encoder_bytes;
    if (const u64 free_bytes = job.memory().free_bytes(); worker_bytes > free_bytes) {
        throw budget_error(like.name + ": " + like.compression +
                           " cannot pack its output here; raise `options::ram_bytes` by " +
                           std::to_string(ceil_div(worker_bytes - free_bytes, mib)) + " MiB or more");
    }
    // A decoder may yet need the other half.
    blocks_.resize(
        std::clamp<u64>(job.memory().free_bytes() / 2 / worker_bytes, 1, encoder_ != nullptr ? job.threads() : 1));
    encoders_ = {job.memory(), blocks_.size() * encoder_bytes};
}

packer::~packer() {
    if (encoder_ != nullptr) io::trim_heap();
}

void packer::append(const_bytes data) {
    while (!data.empty()) {
        if (filled_bytes_ == blocks_.size() * block_bytes_) flush();
        io::buffer<u8>& plain = blocks_[filled_bytes_ / block_bytes_].plain;
        if (plain.size() == 0) plain = {job_->memory(), block_bytes_};
        const size_t offset = filled_bytes_ % block_bytes_, count = std::min(data.size(), block_bytes_ - offset);
        std::copy_n(data.begin(), count, &plain[offset]);
        filled_bytes_ += count;
        data = data.subspan(count);
    }
}

void packer::flush() {
    const size_t size = std::exchange(filled_bytes_, 0);
    if (encoder_ == nullptr) return to_->append(blocks_[0].plain.first(size));
    if (std::exchange(has_written_, true) && size == 0) return;
    const auto count = static_cast<unsigned>(std::max<u64>(ceil_div(size, block_bytes_), 1));
    job_->parallel(count, [&](unsigned worker) {
        block& own = blocks_[worker];
        const size_t plain_bytes = std::min(size - worker * block_bytes_, block_bytes_);
        if (own.packed.size() < packed_bound(plain_bytes)) {
            own.packed = {};
            own.packed = {job_->memory(), packed_bound(plain_bytes)};
        }
        // No library takes a null pointer, even for no bytes.
        own.packed_bytes = encoder_->pack((size == 0 ? own.packed : own.plain).first(plain_bytes), own.packed.all());
    });
    for (unsigned worker = 0; worker < count; ++worker)
        to_->append(blocks_[worker].packed.first(blocks_[worker].packed_bytes));
}

}  // namespace plcp_em::format
