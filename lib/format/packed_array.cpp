#include "format/packed_array.hpp"

#include <array>

#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::format {
namespace {

constexpr size_t slack_bytes = 80;  // a shifted element, and what may be loaded behind it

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
    throw input_error(name + ": it, or a file beside it, has changed while it was read; run again");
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
