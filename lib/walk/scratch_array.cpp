#include "walk/scratch_array.hpp"

#include "io/job.hpp"
#include "io/scratch/concatenation.hpp"

namespace plcp_em::walk {

format::packed_array write_array(io::scratch_space& space, u64 size, unsigned width, unsigned workers,
                                 const std::function<void(io::key_range, io::bit_writer&)>& put) {
    const u64 part_size = round_up(ceil_div(size, workers), 64);  // so that each part is whole words
    std::vector<io::scratch_file> parts(ceil_div(size, part_size));
    const u64 buffer_bytes = floor_pow2(std::min({share::array_writers.of(space.memory().free_bytes()) / parts.size(),
                                                  8 * size, space.owner().write_bytes(64 * kib)}));
    space.owner().parallel(static_cast<unsigned>(parts.size()), [&](unsigned worker) {
        io::writer out(space.memory(), buffer_bytes, parts[worker] = io::scratch_file(space, worker));
        io::bit_writer bits(out);
        put({worker * part_size, std::min((worker + 1) * part_size, size)}, bits);
        bits.finish();
        out.flush();
    });
    return {std::make_shared<io::concatenation>(std::move(parts)), 0, size, width};
}

format::packed_array to_array(io::sorter& records, u64 size, unsigned width, unsigned workers) {
    records.finish();
    const u64 ram_bytes = share::sorter_readers.of(records.space().memory().free_bytes()) / workers;
    return write_array(records.space(), size, width, workers, [&](io::key_range keys, io::bit_writer& out) {
        io::scatter<u64>(records, keys, ram_bytes, [&](span<const u64> values) {
            for (const u64 value : values) out.put(value, width);
        });
    });
}

array_cursor::array_cursor(io::job& job, format::packed_array array)
    : array_(std::move(array)),
      window_(job.memory(), std::min(window_bytes, array_.data_bytes()) + 16),
      ahead_(io::read_ahead::within(job, share::array_cursors.of(job.memory().total_bytes()) / job.threads())) {}

void array_cursor::slide_to(u64 index) {
    const u64 first_byte = index * array_.width / 8;
    const size_t kept = first_byte >= first_byte_ && first_byte < end_byte_ ? end_byte_ - first_byte : 0;
    // A short step is taken for a scan, of which all the rest is announced.
    if (first_byte >= end_byte_ + far_bytes || first_byte < first_byte_) {
        ahead_.clear();
        is_scanning_ = false;
    } else if (!std::exchange(is_scanning_, true)) {
        array_.announce(index, array_.size, ahead_);
    }
    if (kept > 0) std::memmove(window_.data(), &window_[first_byte - first_byte_], kept);
    first_byte_ = first_byte;
    end_byte_ = std::min(first_byte + window_bytes, array_.data_bytes());
    array_.source->read(array_.offset_bytes + first_byte + kept, window_.first(end_byte_ - first_byte).subspan(kept),
                        &ahead_);
}

}  // namespace plcp_em::walk
