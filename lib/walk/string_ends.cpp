#include "walk/string_ends.hpp"

#include "io/job.hpp"
#include "walk/plan.hpp"

namespace plcp_em::walk {
namespace {

constexpr size_t buffer_bytes = 8 * kib;

}  // namespace

template <class t_visit>
void string_ends::scan(io::job& job, const part_start& from, u64 end_byte, t_visit visit) const {
    io::read_ahead ahead = io::read_ahead::within(job, share::string_ends.of(job.memory().free_bytes()) / parts());
    lengths_->announce(from.byte, end_byte - from.byte, ahead);
    std::array<u8, buffer_bytes> buffer;
    u64 string = from.string, start = from.position, length = 0;
    for (u64 at = from.byte; at < end_byte; at += buffer.size()) {
        const bytes some = bytes(buffer).first(std::min<u64>(buffer.size(), end_byte - at));
        lengths_->read(at, some, &ahead);
        for (const u8 byte : some) {
            length = length << 7 | (byte & 127U);
            if (byte >= 128) continue;
            visit(string++, start, length);
            start += std::exchange(length, 0) + 1;
        }
    }
}

void string_ends::for_each_length(io::job& job, const std::function<void(u64)>& visit) const {
    scan(job, parts_[0], lengths_->size(), [&](u64, u64, u64 length) { visit(length); });
}

format::packed_array string_ends::string_numbers(io::scratch_space& space) const {
    constexpr u64 every_other = 0x5555555555555555;
    const auto file = std::make_shared<io::scratch_file>(space);
    io::writer out(space.memory(), space.owner().request_bytes(), *file);
    io::bit_writer bits(out);
    for_each_length(space.owner(), [&](u64 length) {
        for (; length >= 32; length -= 32) bits.put(every_other, 64);
        bits.put(every_other & low_mask(2 * length), static_cast<unsigned>(2 * length));
        bits.put(1, 3);
    });
    bits.finish();
    out.flush();
    return {file, 0, 2 * n_ + strings_, 1};
}

void string_ends::for_each_at(io::job& job, size_t part, u64 stride, u64 residue,
                              const std::function<void(u64, u64)>& visit) const {
    const u64 end_byte = part + 1 < parts() ? parts_[part + 1].byte : lengths_->size();
    scan(job, parts_[part], end_byte, [&](u64 string, u64 start, u64 length) {
        if (((start + length) & (stride - 1)) == residue) visit(string, start + length);
    });
}

std::optional<u64> string_ends::string_ending_at(u64 position) const {
    if (position == 0) return starts_with_end_ ? std::optional<u64>(0) : std::nullopt;
    const u64 later = last_ends_ & low_mask(n_ - position);
    return later >> (n_ - 1 - position) == 1 ? std::optional(strings_ - count_ones(later)) : std::nullopt;
}

void string_ends::describe(io::archive& saved) {
    saved.contents(lengths_);
    saved.list(parts_, [&](part_start& each) { saved.numbers(each.byte, each.string, each.position); });
    saved.numbers(n_, strings_, longest_, last_ends_, starts_with_end_);
}

string_ends::cursor::cursor(io::job& job, const string_ends& ends) : in_(job.memory(), buffer_bytes) {
    in_.open(*ends.lengths_);
}

u64 string_ends::cursor::end_of(u64 string) {
    for (u64 length = 0; strings_ <= string;) {
        const u8 byte = in_.get<u8>();
        length = length << 7 | (byte & 127U);
        if (byte >= 128) continue;
        positions_ += std::exchange(length, 0) + 1;
        ++strings_;
    }
    return positions_ - 1;
}

string_ends::writer::writer(io::scratch_space& space, u64 strings, unsigned parts)
    : file_(std::make_shared<io::scratch_file>(space)),
      out_(space.memory(), space.owner().write_bytes(buffer_bytes), *file_),
      part_strings_(ceil_div(strings, parts)) {
    made_.lengths_ = file_;
}

void string_ends::writer::add(u64 position) {
    const u64 length = position - made_.n_;
    if (made_.strings_ % part_strings_ == 0) made_.parts_.push_back({bytes_, made_.strings_, made_.n_});
    for (u64 digits = ceil_div(bit_width(length | 1), 7); digits-- > 0; ++bytes_) {
        out_.put(static_cast<u8>((length >> 7 * digits & 127) | (digits > 0 ? 128 : 0)));
    }
    made_.starts_with_end_ = made_.starts_with_end_ || position == 0;
    made_.last_ends_ = (length < 63 ? made_.last_ends_ << (length + 1) : 0) | 1;
    made_.longest_ = std::max(made_.longest_, length);
    made_.n_ = position + 1;
    ++made_.strings_;
}

string_ends string_ends::writer::finish() {
    out_.flush();
    return made_;
}

}  // namespace plcp_em::walk
