// A page holds each number as its difference from that of the row before, and ends in its own size. So the rows of a
// run of one letter, which make the deepest stacks, take three bytes each.
#include "matches/row_stack.hpp"

namespace plcp_em::matches {
namespace {

constexpr std::array row_numbers{&row::position, &row::lcp, &row::symbol};
constexpr size_t max_row_bytes = row_numbers.size() * ceil_div(64, 7);

/// Seven bits to a byte, lowest first, with the sign in the lowest of all.
void put_difference(u8*& out, u64 difference) {
    u64 code = difference << 1 ^ -(difference >> 63);
    for (; code >= 128; code >>= 7) *out++ = static_cast<u8>(code | 128);
    *out++ = static_cast<u8>(code);
}

u64 get_difference(const u8*& in) {
    u64 code = *in & 127U;
    for (unsigned shift = 7; *in++ >= 128; shift += 7) code |= u64{*in & 127U} << shift;
    return code >> 1 ^ -(code & 1);
}

}  // namespace

row_stack::row_stack(io::scratch_space& space, u64 ram_bytes)
    : space_(&space),
      rows_(space.memory(), 2 * std::max<u64>(ram_bytes / (2 * sizeof(row) + max_row_bytes), 1)),
      page_(space.memory(), rows_.size() / 2 * max_row_bytes + sizeof(u64)) {}

void row_stack::spill() {
    const size_t half = size_ / 2;
    u8* out = page_.data();
    row before;
    for (const row& each : rows_.first(half)) {
        for (const auto number : row_numbers) put_difference(out, each.*number - before.*number);
        before = each;
    }
    const auto size_bytes = static_cast<u64>(out - page_.data());
    store_word(out, size_bytes);
    const auto can_grow = [](const page_file& file) {
        return file.pages.host() == nullptr && file.end == file.pages.size();
    };
    if (bottom_.empty() || !can_grow(bottom_.back())) bottom_.push_back({io::scratch_file(*space_)});
    bottom_.back().pages.append(page_.first(size_bytes + sizeof(u64)));
    bottom_.back().end = bottom_.back().pages.size();
    std::copy(rows_.begin() + half, rows_.end(), rows_.begin());
    size_ = half;
}

void row_stack::refill() {
    page_file& last = bottom_.back();
    u64 size_bytes = 0;
    last.pages.read(last.end -= sizeof(u64), bytes_of(size_bytes));
    last.pages.read(last.end -= size_bytes, page_.first(size_bytes));
    if (last.end == 0) bottom_.pop_back();
    row next;
    for (const u8* in = page_.data(); in != page_.data() + size_bytes; rows_[size_++] = next) {
        for (const auto number : row_numbers) next.*number += get_difference(in);
    }
}

void row_stack::describe(io::archive& saved) {
    saved.memory(as_bytes(rows_.all()));
    saved.numbers(size_);
    saved.list(bottom_, [&](page_file& each) {
        saved.file(each.pages);
        saved.numbers(each.end);
    });
}

}  // namespace plcp_em::matches
