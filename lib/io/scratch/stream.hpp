// Buffered, sequential reading and writing of bytes and of bits.
#pragma once

#include "io/memory.hpp"
#include "io/scratch/scratch.hpp"

namespace plcp_em::io {

/// Reads a source from front to back. It can be opened again, so that one buffer serves many files.
class reader {
  public:
    static constexpr size_t padding_bytes = 64;

    reader(memory_budget& budget, size_t buffer_bytes) : buffer_(budget, buffer_bytes + padding_bytes) {}
    reader(memory_budget& budget, size_t buffer_bytes, read_ahead ahead) : reader(budget, buffer_bytes) {
        if (!ahead.is_idle()) ahead_ = std::make_unique<read_ahead>(std::move(ahead));
    }

    /// Lets `peek` show scratch that is in RAM where it lies, with no copy. So the reader must be opened again after
    /// each `scratch_space::keep_in_ram`.
    void read_in_place() { reads_in_place_ = true; }
    size_t capacity() const { return buffer_.size() - padding_bytes; }
    bool reads_ahead() const { return ahead_ != nullptr; }
    /// For other reads, while this one has none left. It may be null.
    read_ahead* lend_read_ahead() {
        forget_announced();
        return ahead_.get();
    }
    /// Says what will be opened, after all that was announced before. See `read_ahead`.
    void announce(const source& from) { announce(from, 0, from.size()); }
    void announce(const source& from, u64 offset, u64 end) {
        if (ahead_) from.announce(offset, end - offset, *ahead_);
    }
    void start_fetching() {
        if (ahead_) ahead_->start();
    }
    void forget_announced() {
        if (ahead_) ahead_->clear();
    }

    /// Reads `from`, which must outlive the reading, starting at `offset`.
    void open(const source& from, u64 offset = 0) { open(from, offset, from.size()); }
    void open(const source& from, u64 offset, u64 end);
    /// Takes `from`, and frees its pages as they are read.
    void consume(scratch_file from);

    u64 remaining_bytes() const { return end_ - offset_ + (filled_ - next_); }

    /// The buffered bytes: at least `count`, which must fit the buffer, unless the source ends first.
    /// `padding_bytes` more behind them may be loaded, and hold anything.
    const_bytes peek(size_t count) {
        if (filled_ - next_ < count) refill(count);
        return {window_ + next_, filled_ - next_};
    }
    /// Passes over bytes that `peek` has shown.
    void drop(size_t count) { next_ += count; }

    /// Passes over any bytes.
    void skip(u64 count);

    void read(bytes out);
    template <class T>
    T get() {
        T value;
        std::memcpy(&value, peek(sizeof value).first(sizeof value).data(), sizeof value);
        drop(sizeof value);
        return value;
    }

  private:
    const source& from() const { return borrowed_ != nullptr ? *borrowed_ : owned_; }
    void refill(size_t wanted);
    void fetch(bytes out);

    buffer<u8> buffer_;
    std::unique_ptr<read_ahead> ahead_;
    bool reads_in_place_ = false;
    const u8* window_ = buffer_.data();  // or resident scratch
    size_t next_ = 0, filled_ = 0;
    const source* borrowed_ = nullptr;  // null while `owned_` is read
    scratch_file owned_;
    u64 offset_ = 0, end_ = 0;
};

/// Writes to a sink in whole buffers. Nothing flushes it but `flush`, since a destructor could not report failure.
class writer {
  public:
    writer(memory_budget& budget, size_t buffer_bytes) : buffer_(budget, buffer_bytes) {}
    writer(memory_budget& budget, size_t buffer_bytes, sink& to) : buffer_(budget, buffer_bytes), sink_(&to) {}

    /// Turns a flushed writer to another sink.
    void open(sink& to) {
        assert(filled_ == 0);
        sink_ = &to;
    }
    void write(const_bytes data);
    template <class T>
    void put(const T& value) {
        if (buffer_.size() - filled_ < sizeof value) return write(bytes_of(value));
        std::memcpy(buffer_.data() + filled_, &value, sizeof value);
        filled_ += sizeof value;
    }
    void flush();

  private:
    void spill();

    buffer<u8> buffer_;
    size_t filled_ = 0;
    sink* sink_ = nullptr;
};

/// Packs fields of 0 to 64 bits into words.
class bit_writer {
  public:
    explicit bit_writer(writer& out) : out_(&out) {}

    /// `value` must be below 2^width.
    void put(u64 value, unsigned width) {
        word_ |= value << filled_;
        filled_ += width;
        if (filled_ < 64) return;
        out_->put(word_);
        filled_ -= 64;
        word_ = filled_ == 0 ? 0 : value >> (width - filled_);
    }
    /// The same as `put(word, 64)` for each. It overwrites them.
    void put_words(span<u64> words);
    void put_zeros(u64 count) {
        for (; count > 64; count -= 64) put(0, 64);
        put(0, static_cast<unsigned>(count));
    }
    /// Pads the last word with zeros and hands it to the writer.
    void finish() {
        if (filled_ > 0) put(0, 64 - filled_);
    }
    /// The bits that the writer does not have yet, for an `archive`.
    template <class t_archive>
    void describe(t_archive& saved) {
        saved.numbers(word_, filled_);
    }

  private:
    writer* out_;
    u64 word_ = 0;
    unsigned filled_ = 0;
};

/// Reads what a `bit_writer` wrote, a word at a time.
class bit_reader {
  public:
    explicit bit_reader(reader& in) : in_(&in) {}

    u64 get(unsigned width) {
        u64 value = word_;
        if (width <= left_) {  // left_ is below 64
            word_ >>= width;
            left_ -= width;
        } else {
            const u64 next = in_->get<u64>();
            value |= next << left_;
            word_ = next >> 1 >> (width - left_ - 1);
            left_ += 64 - width;
        }
        return value & low_mask(width);
    }
    /// The same as `get(64)` for each.
    void get_words(span<u64> out);

  private:
    reader* in_;
    u64 word_ = 0;
    unsigned left_ = 0;
};

/// Appends all that is left in `in` to `out`.
void copy(reader& in, writer& out);

}  // namespace plcp_em::io
