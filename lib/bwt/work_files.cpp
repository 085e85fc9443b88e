#include "bwt/work_files.hpp"

#include <algorithm>

namespace plcp_em::bwt {
namespace {

using packed_flags = std::array<u8, 8 * kib>;

/// Bit i of `byte` becomes byte i of the result.
u64 spread(u8 byte) {
    return (((byte * 0x0101010101010101U & 0x8040201008040201U) + 0x7f7f7f7f7f7f7f7fU) >> 7) & 0x0101010101010101U;
}

/// The inverse of `spread`.
u8 gather(u64 flags) {
    return static_cast<u8>(flags * 0x0102040810204080U >> 56);
}

}  // namespace

template <class t_span, class t_transfer>
void symbol_file::for_each_page(u64 position, t_span data, t_transfer transfer) const {
    while (!data.empty()) {
        const u64 page_end = std::min(round_up(position + 1, page_bytes_), size_);
        const size_t count = std::min(data.size(), page_end - position);
        transfer(size_ - page_end + position % page_bytes_, data.first(count));
        position += count;
        data = data.subspan(count);
    }
}

void symbol_file::read(u64 position, bytes out) const {
    for_each_page(position, out, [this](u64 offset, bytes part) { file_->read(offset, part); });
}

void symbol_file::write(u64 position, const_bytes data) {
    for_each_page(position, data, [this](u64 offset, const_bytes part) { file_->write(offset, part); });
}

void symbol_file::drop_before(u64 position) {
    file_->truncate(position == size_ ? 0 : size_ - position / page_bytes_ * page_bytes_);
}

flag_file::flag_file(io::job& job, u64 size) : file_(io::open_temporary(job)) {
    const u8 zero = 0;
    file_->write(size / 8, bytes_of(zero));
}

void flag_file::read(u64 position, bytes out) const {
    packed_flags packed;
    while (!out.empty()) {
        const size_t skipped = position % 8;
        const size_t count = std::min(out.size(), 8 * packed.size() - skipped);
        file_->read(position / 8, {packed.data(), ceil_div(skipped + count, 8)});
        size_t i = 0;
        for (; skipped == 0 && i + 8 <= count; i += 8) store_word(&out[i], spread(packed[i / 8]));
        for (; i < count; ++i) out[i] = packed[(skipped + i) / 8] >> (skipped + i) % 8 & 1;
        position += count;
        out = out.subspan(count);
    }
}

bool flag_file::at(u64 position) const {
    u8 flag = 0;
    read(position, bytes_of(flag));
    return flag != 0;
}

void flag_file::write(u64 position, const_bytes flags) {
    packed_flags packed;
    while (!flags.empty()) {
        size_t count = std::min(flags.size() / 8, packed.size()) * 8;
        if (position % 8 != 0 || count == 0) {
            count = std::min(flags.size(), 8 - position % 8);
            write_within_byte(position, flags.first(count));
        } else {
            for (size_t i = 0; i < count; i += 8) packed[i / 8] = gather(load_word(&flags[i]));
            file_->write(position / 8, {packed.data(), count / 8});
        }
        position += count;
        flags = flags.subspan(count);
    }
}

void flag_file::write_within_byte(u64 position, const_bytes flags) {
    const std::lock_guard lock(shared_byte_mutex_);
    std::array<u8, 8> all{};
    read(position / 8 * 8, all);
    std::copy(flags.begin(), flags.end(), &all[position % 8]);
    const u8 byte = gather(load_word(all.data()));
    file_->write(position / 8, bytes_of(byte));
}

}  // namespace plcp_em::bwt
