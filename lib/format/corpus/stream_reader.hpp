// A `byte_stream` that can be looked into across the ends of its chunks.
#pragma once

#include "format/byte_stream.hpp"
#include "io/checkpoint/checksum.hpp"
#include "io/job.hpp"

namespace plcp_em::format {

class stream_reader {
  public:
    static constexpr size_t max_peek_bytes = 16;
    static constexpr int end_of_file = -1;

    stream_reader(io::job& job, std::unique_ptr<byte_stream> stream)
        : stream_(std::move(stream)),
          buffer_(job.memory(), std::min(stream_->peek().size(), chunk_bytes) + max_peek_bytes) {}

    origin from() const { return stream_->from(); }
    const std::string& name() const { return stream_->name(); }
    u64 offset() const { return fetched_bytes_ - unread_.size(); }
    /// Of the bytes so far, and of those ahead that it may have looked at.
    u64 checksum() {
        peek(max_peek_bytes);
        return sum_.value();
    }

    /// At least `count` bytes, unless the stream ends first.
    const_bytes peek(size_t count = 1) {
        if (unread_.size() < count) refill();
        return unread_;
    }
    int next() { return peek().empty() ? end_of_file : unread_[0]; }
    /// Passes over bytes that `peek` has shown.
    void drop(size_t count) { unread_ = unread_.subspan(count); }
    /// Passes over `word`, if that comes next.
    bool accept(std::string_view word) {
        const bool is_next = as_chars(peek(word.size())).substr(0, word.size()) == word;
        if (is_next) drop(word.size());
        return is_next;
    }
    /// Passes over up to `count` bytes, and gives them to `to` unless that is null.
    void pass(u64 count, io::sink* to) {
        for (const_bytes some; count > 0 && !(some = peek()).empty(); count -= some.size()) {
            some = some.first(std::min(some.size(), count));
            if (to != nullptr) to->append(some);
            drop(some.size());
        }
    }

  private:
    void refill() {
        const const_bytes more = stream_->next();
        if (more.empty()) return;
        sum_.add(more);
        fetched_bytes_ += more.size();
        if (!unread_.empty()) std::memmove(buffer_.data(), unread_.data(), unread_.size());
        std::copy(more.begin(), more.end(), &buffer_[unread_.size()]);
        unread_ = buffer_.first(unread_.size() + more.size());
    }

    std::unique_ptr<byte_stream> stream_;
    io::buffer<u8> buffer_;
    const_bytes unread_;
    u64 fetched_bytes_ = 0;
    io::checksum sum_;
};

}  // namespace plcp_em::format
