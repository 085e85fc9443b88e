#include "lf/trees/squeezed_bits.hpp"

namespace plcp_em::lf {
namespace {

/// A byte for each word of a frame, with slack.
using frame_map = std::array<u64, (frame_words + slack_bytes) / 8>;

static_assert(io::reader::padding_bytes >= slack_bytes);

}  // namespace

frame::frame(const kernels& cpu, span<const u64> words) {
    const size_t map_words = ceil_div(words.size(), 8), plain_bytes = words.size() * sizeof(u64);
    frame_map map, outer_map, kept_of_map;
    map[map_words - 1] = 0;
    const size_t kept = cpu.squeeze(words, bytes_of(map).data(), &data_[header_room]);
    const size_t map_bytes =
        cpu.squeeze({map.data(), map_words}, bytes_of(outer_map).data(), bytes_of(kept_of_map).data());
    const bool pays = map_words + map_bytes + kept < plain_bytes - plain_bytes / 16;

    first_ = header_room;
    const auto prepend = [this](const_bytes part) {
        std::copy(part.begin(), part.end(), &data_[first_ -= part.size()]);
    };
    if (pays) {
        prepend(bytes_of(kept_of_map).first(map_bytes));
        prepend(bytes_of(outer_map).first(map_words));
    } else {
        std::memcpy(&data_[header_room], words.data(), plain_bytes);
    }
    const auto header = static_cast<u16>(pays ? map_words + map_bytes + kept : 0);
    prepend(bytes_of(header));
    size_ = sizeof header + (pays ? header : plain_bytes);
}

void read_squeezed(const kernels& cpu, io::reader& in, span<u64> words) {
    for (size_t at = 0; at < words.size(); at += frame_words) {
        const span<u64> some = words.subspan(at, std::min(frame_words, words.size() - at));
        const size_t stored_bytes = in.get<u16>(), map_words = ceil_div(some.size(), 8);
        if (stored_bytes == 0) {
            in.read(as_bytes(some));
            continue;
        }
        const u8* outer_map = in.peek(stored_bytes).data();
        frame_map map;
        const size_t map_bytes = cpu.unsqueeze(outer_map, outer_map + map_words, {map.data(), map_words});
        cpu.unsqueeze(bytes_of(map).data(), outer_map + map_words + map_bytes, some);
        in.drop(stored_bytes);
    }
}

void skip_squeezed(io::reader& in, size_t words) {
    for (size_t at = 0; at < words; at += frame_words) {
        const size_t stored_bytes = in.get<u16>();
        in.skip(stored_bytes != 0 ? stored_bytes : std::min(frame_words, words - at) * sizeof(u64));
    }
}

}  // namespace plcp_em::lf
