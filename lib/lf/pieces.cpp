#include "lf/pieces.hpp"

#include <cmath>

#include "io/job.hpp"

namespace plcp_em::lf {

void describe_pieces(io::archive& saved, std::vector<piece>& of_chunk) {
    saved.list(of_chunk, [&](piece& each) {
        saved.numbers(each.first_rank);
        saved.file(each.data);
    });
}

void announce(const pieces_by_chunk& pieces, chunk_range range, io::reader& in) {
    in.forget_announced();
    for (size_t chunk = range.first; chunk < range.end && in.reads_ahead(); ++chunk) {
        for (const piece& each : pieces[chunk]) in.announce(each.data);
    }
}

void piece_collector::add(piece done, const_bytes tail) {
    if (!tails_) tails_.emplace(*space_, worker_, life_);
    // Tails are freed together, and longer pieces one by one. So those share only what would not fill a unit.
    if (life_ == io::lifetime::longer && tail.size() >= space_->unit_bytes()) done.data.append(std::exchange(tail, {}));
    done.data.append_tail(tail, *tails_);
    if (done.data.size() > 0) pieces_.push_back(std::move(done));
}

void piece_collector::flush() {
    if (tails_) tails_->flush();
    tails_.reset();
}

void piece_collector::deliver(const geometry& shape, pieces_by_chunk& chunks) {
    flush();
    for (piece& each : pieces_) {
        std::vector<piece>& list = chunks[each.first_rank / shape.chunk_ranks];
        const auto is_before = [](u64 rank, const piece& other) { return rank < other.first_rank; };
        list.insert(std::upper_bound(list.begin(), list.end(), each.first_rank, is_before), std::move(each));
    }
    pieces_.clear();
}

void piece_writer::close() {
    if (open_) pieces_->add(*std::exchange(open_, std::nullopt), buffer_.first(std::exchange(filled_, 0)));
}

void piece_writer::write(const_bytes data) {
    while (!data.empty()) {
        const size_t count = std::min(data.size(), room_bytes());
        std::memcpy(next(), data.data(), count);
        advance(count);
        data = data.subspan(count);
    }
}

void piece_writer::spill() {
    open_->data.append(buffer_);
    filled_ -= buffer_.size();
    std::memcpy(buffer_.data(), buffer_.end(), filled_);
}

buffer_limits piece_buffer_limits(const io::job& job) {
    const bool direct = job.access() == disk_access::direct;
    return {direct ? io::direct_unit_bytes : 32, job.write_bytes(64 * kib), piece_writer::overhang_bytes};
}

std::vector<bytes> share_among_digits(const level& digits, bytes memory, buffer_limits limits) {
    // Shares that go with the square root of the frequency make for the fewest writes.
    const auto weight = [&](size_t digit) {
        return static_cast<u64>(std::sqrt(static_cast<double>(digits.count(digit))));
    };
    u64 weight_left = 1;
    for (size_t digit = 0; digit < digits.fan_out; ++digit) weight_left += weight(digit);
    const u64 least_bytes =
        std::min(limits.least_bytes, floor_pow2(memory.size() / digits.fan_out - limits.overhang_bytes));
    std::vector<bytes> buffers;
    for (size_t digit = 0; digit < digits.fan_out; ++digit) {
        const u64 spare = memory.size() - (digits.fan_out - digit) * (least_bytes + limits.overhang_bytes);
        // To the nearest power of two; the later digits make up for the difference.
        const u64 share = std::min(spare * weight(digit) / weight_left * 4 / 3, spare);
        weight_left -= weight(digit);
        buffers.push_back(
            memory.first(floor_pow2(std::min(least_bytes + share, limits.most_bytes)) + limits.overhang_bytes));
        memory = memory.subspan(buffers.back().size());
    }
    return buffers;
}

}  // namespace plcp_em::lf
