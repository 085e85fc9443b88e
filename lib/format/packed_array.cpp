#include "format/packed_array.hpp"

#include <array>

namespace plcp_em::format {
namespace {

constexpr size_t slack_bytes = 24;  // a shifted element, and what `load_bits` touches behind it

void read_covering_bytes(const packed_array& array, u64 first, u64 count, u8* out) {
    assert(first + count <= array.size);
    const u64 begin = first * array.width / 8;
    array.source->read(array.offset_bytes + begin, {out, ceil_div((first + count) * array.width, 8) - begin});
}

}  // namespace

u64 packed_array::at(u64 index) const {
    std::array<u8, slack_bytes> raw{};
    read_covering_bytes(*this, index, 1, raw.data());
    return load_bits(raw.data(), index * width % 8) & low_mask(width);
}

array_reader::array_reader(io::memory_budget& budget, packed_array array, size_t buffer_bytes)
    : array_(std::move(array)),
      buffer_(budget, std::max<u64>(std::min(buffer_bytes, array_.data_bytes()), 8) + slack_bytes) {}

u64 array_reader::load(u64 first, u64 most) {
    const u64 count = std::min(most, (buffer_.size() - slack_bytes) * 8 / array_.width);
    read_covering_bytes(array_, first, count, buffer_.data());
    return count;
}

void array_reader::read(u64 first, span<u64> out) {
    for_each(first, first + out.size(), [&](u64 index, u64 value) { out[index - first] = value; });
}

}  // namespace plcp_em::format
