#include "io/scratch/stream.hpp"

namespace plcp_em::io {

void reader::open(const source& from, u64 offset, u64 end) {
    owned_ = scratch_file();
    borrowed_ = &from;
    offset_ = offset;
    end_ = end;
    next_ = filled_ = 0;
}

void reader::consume(scratch_file from) {
    open(from);
    borrowed_ = nullptr;
    owned_ = std::move(from);
}

void reader::fetch(bytes out) {
    if (out.empty()) return;
    from().read(offset_, out, ahead_.get());
    offset_ += out.size();
    owned_.release_before(offset_);
}

void reader::refill(size_t wanted) {
    const u8* const rest = window_ + next_;
    filled_ -= std::exchange(next_, 0);
    const u64 position = offset_ - filled_;
    const const_bytes held = reads_in_place_ ? from().in_ram(position) : const_bytes();
    // The padding must be this file's own, since other threads write what lies behind it.
    if (held.size() >= wanted + padding_bytes) {
        window_ = held.data();
        filled_ = std::min(held.size() - padding_bytes, end_ - position);
        offset_ = position + filled_;
        return owned_.release_before(position);
    }
    std::memmove(buffer_.data(), rest, filled_);
    window_ = buffer_.data();
    // Between two extents in RAM, only the seam is copied.
    const bool is_seam = !held.empty() && !from().in_ram(position + held.size()).empty();
    const size_t most = is_seam ? std::min(capacity(), wanted + 2 * padding_bytes) : capacity();
    const size_t count = std::min(most - filled_, end_ - offset_);
    fetch(buffer_.all().subspan(filled_, count));
    filled_ += count;
}

void reader::skip(u64 count) {
    assert(count <= remaining_bytes());
    const size_t buffered = std::min(count, filled_ - next_);
    next_ += buffered;
    offset_ += count - buffered;
}

void reader::read(bytes out) {
    assert(out.size() <= remaining_bytes());
    while (!out.empty()) {
        if (next_ == filled_ && out.size() >= capacity()) return fetch(out);
        const const_bytes ready = peek(1);
        const size_t count = std::min(ready.size(), out.size());
        std::memcpy(out.data(), ready.data(), count);
        drop(count);
        out = out.subspan(count);
    }
}

void writer::write(const_bytes data) {
    while (!data.empty()) {
        if (filled_ == 0 && data.size() >= buffer_.size()) {
            const size_t whole = data.size() - data.size() % buffer_.size();
            sink_->append(data.first(whole));
            data = data.subspan(whole);
            continue;
        }
        const size_t count = std::min(buffer_.size() - filled_, data.size());
        std::memcpy(buffer_.data() + filled_, data.data(), count);
        filled_ += count;
        data = data.subspan(count);
        if (filled_ == buffer_.size()) spill();
    }
}

void writer::spill() {
    if (filled_ > 0) sink_->append(buffer_.first(std::exchange(filled_, 0)));
}

void writer::flush() {
    spill();
    if (sink_ != nullptr) sink_->flush();
}

namespace {

/// Moves all bits up by `shift`, which is below 64, with `low` below them. Returns those that no longer fit.
u64 shift_up(span<u64> words, unsigned shift, u64 low) {
    if (shift == 0 || words.empty()) return low;
    const u64 high = words[words.size() - 1] >> (64 - shift);
    for (size_t i = words.size() - 1; i > 0; --i) words[i] = words[i] << shift | words[i - 1] >> (64 - shift);
    words[0] = words[0] << shift | low;
    return high;
}

}  // namespace

void bit_writer::put_words(span<u64> words) {
    word_ = shift_up(words, filled_, word_);
    out_->write(as_bytes(words));
}

void bit_reader::get_words(span<u64> out) {
    in_->read(as_bytes(out));
    word_ = shift_up(out, left_, word_);
}

void copy(reader& in, writer& out) {
    while (in.remaining_bytes() > 0) {
        const const_bytes ready = in.peek(1);
        out.write(ready);
        in.drop(ready.size());
    }
}

}  // namespace plcp_em::io
