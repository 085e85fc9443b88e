#include "format/packed_array.hpp"

#include <array>

#include "io/bad_input.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::format {
namespace {

constexpr size_t slack_bytes = 80;  // a shifted element, and what may be loaded behind it
constexpr u64 least_part_elements = 32 * kib;

u64 part_bytes(const io::job& job) {
    return mib + (job.access() == disk_access::direct ? io::read_ahead::window_requests * job.request_bytes() : 0);
}

void read_covering_bytes(const packed_array& array, u64 first, u64 count, u8* out, io::read_ahead* ahead) {
    assert(first + count <= array.size);
    const u64 begin = first * array.width / 8;
    array.source->read(array.offset_bytes + begin, {out, ceil_div((first + count) * array.width, 8) - begin}, ahead);
}

}  // namespace

u64 packed_array::at(u64 index) const {
    std::array<u8, slack_bytes> raw{};
    read_covering_bytes(*this, index, 1, raw.data(), nullptr);
    return load_bits(raw.data(), index * width % 8) & low_mask(width);
}

void packed_array::announce(u64 first, u64 end, io::read_ahead& ahead) const {
    const u64 begin = first * width / 8;
    if (first < end) source->announce(offset_bytes + begin, ceil_div(end * width, 8) - begin, ahead);
}

void throw_changed(const std::string& name) {
    throw io::bad_input(name + ": it, or a file beside it, has changed while it was read; run again");
}

split_scan::split_scan(io::job& job, u64 size)
    : job_(&job),
      size_(size),
      parts_(static_cast<unsigned>(std::clamp<u64>(
          std::min(job.memory().free_bytes() / part_bytes(job), size / least_part_elements), 1, job.threads()))) {}

void split_scan::run(const std::function<void(unsigned, u64, u64)>& visit) const {
    job_->parallel(parts_, [&](unsigned part) { visit(part, size_ * part / parts_, size_ * (part + 1) / parts_); });
}

const_bytes pack_in_place(span<u64> values, unsigned width) {
    u64 open = 0;
    size_t bit = 0;
    for (const u64 value : values) {
        const size_t shift = bit % 64;
        values[bit / 64] = open |= value << shift;
        open = shift + width < 64 ? open : value >> 1 >> (63 - shift);
        bit += width;
    }
    if (bit % 64 != 0) values[bit / 64] = open;
    return as_bytes(values).first(ceil_div(bit, 8));
}

array_reader::array_reader(io::memory_budget& budget, packed_array array, size_t buffer_bytes)
    : array_(std::move(array)),
      buffer_(budget, std::max<u64>(std::min(buffer_bytes, array_.data_bytes()), 8) + slack_bytes) {}

array_reader::array_reader(io::job& job, packed_array array, size_t buffer_bytes)
    : array_reader(job.memory(), std::move(array), buffer_bytes) {
    ahead_ = std::make_unique<io::read_ahead>(job);
}

void array_reader::announce(u64 first, u64 end) {
    if (ahead_) array_.announce(first, end, *ahead_);
}

void array_reader::forget_announced() {
    if (ahead_) ahead_->clear();
}

u64 array_reader::load(u64 first, u64 most) {
    const u64 count = std::min(most, (buffer_.size() - slack_bytes) * 8 / array_.width);
    read_covering_bytes(array_, first, count, buffer_.data(), ahead_.get());
    return count;
}

void array_reader::read(u64 first, span<u64> out) {
    for_each(first, first + out.size(), [&](u64 index, u64 value) { out[index - first] = value; });
}

}  // namespace plcp_em::format
