#include "bwt/storage/text.hpp"

#include <algorithm>

#include "format/byte_order.hpp"
#include "format/text/symbol_files.hpp"
#include "io/job.hpp"
#include "lf/trees/alphabet.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::bwt {
namespace {

constexpr size_t buffer_bytes = 64 * kib;

void read_unwrapped(const format::packed_array& text, u64 position, bytes out, io::read_ahead* ahead) {
    constexpr size_t most_read_bytes = 16 * mib;  // between two polls
    for (size_t done = 0; text.width == 8; done += most_read_bytes) {
        if (done >= out.size()) return;
        text.source->read(text.offset_bytes + position + done,
                          out.subspan(done, std::min(most_read_bytes, out.size() - done)), ahead);
    }
    std::array<u16, 4096> values;
    for (size_t done = 0; done < out.size(); done += values.size()) {
        const span<u16> part(values.data(), std::min(values.size(), out.size() - done));
        text.source->read(text.offset_bytes + 2 * (position + done), as_bytes(part), ahead);
        std::transform(part.begin(), part.end(), &out[done], [](u16 value) { return static_cast<u8>(value - 1); });
    }
}

/// How often each value occurs. One of width 16 is at most 256.
std::array<u64, 257> count_values(io::job& job, const format::packed_array& text) {
    job.begin_phase("scan text", text.size);
    const format::split_scan scan(job, text.size);
    std::array<u64, 257> counts{};
    if (text.width == 8) {
        const format::byte_histogram all = format::sum_of(lf::count_bytes(job, text, scan));
        std::copy(all.begin(), all.end(), counts.begin());
        return counts;
    }
    std::mutex mutex;
    scan.run([&](unsigned, u64 first, u64 end) {
        std::array<u64, 257> own{};
        format::array_reader(job, text, buffer_bytes).scan(first, end, [&](u64, u64 value) {
            ++own[std::min<u64>(value, 256)];
        });
        job.advance(end - first);
        const auto lock = job.lock(mutex);
        std::transform(own.begin(), own.end(), counts.begin(), counts.begin(), std::plus());
    });
    return counts;
}

byte_set set_of(const u64* counts) {
    byte_set symbols{};
    std::transform(counts, counts + symbols.size(), symbols.begin(), [](u64 count) { return count > 0; });
    return symbols;
}

/// Reads a text that is repeated for ever. It is fast where positions mostly ascend.
class cursor {
  public:
    cursor(io::job& job, const format::packed_array& text)
        : job_(&job), view_{text, text.size}, window_(job.memory(), std::min(text.size, buffer_bytes)) {}

    u8 operator[](u64 position) {
        if (position - first_ >= filled_) load(position);
        return window_[position - first_];
    }

  private:
    void load(u64 position) {
        job_->poll();
        view_.shift = position % view_.size;
        view_.read(0, window_.all());
        first_ = position;
        filled_ = window_.size();
    }

    io::job* job_;
    text_view view_;
    io::buffer<u8> window_;
    u64 first_ = 0, filled_ = 0;
};

}  // namespace

unsigned size_of(const byte_set& symbols) {
    return static_cast<unsigned>(std::count(symbols.begin(), symbols.end(), true));
}

void text_view::announce(section range, io::read_ahead& ahead) const {
    const u64 first = (range.begin + shift) % size, head = std::min(range.size(), size - first);
    text.announce(first, first + head, ahead);
    text.announce(0, range.size() - head, ahead);
}

void text_view::read(u64 position, bytes out, io::read_ahead* ahead) const {
    if (out.empty()) return;
    const u64 first = (position + shift) % size;
    const size_t head = std::min(out.size(), size - first);
    read_unwrapped(text, first, out.first(head), ahead);
    if (head < out.size()) read_unwrapped(text, 0, out.subspan(head), ahead);
}

u8 text_view::before(u64 position) const {
    u8 symbol = 0;
    read(position + size - 1, bytes_of(symbol));
    return symbol;
}

byte_set survey_terminated(io::job& job, const format::packed_array& text) {
    assert(text.width == 8 || text.width == 16);
    if (text.size == 0)
        throw input_error(text.name() + ": the text has no symbol, not even its terminator; append a 0");
    format::packed_array body = text;
    --body.size;
    const std::array<u64, 257> counts = count_values(job, body);
    if (counts[0] > 0) {
        throw input_error(text.name() + ": the text holds a 0 at offset " +
                          std::to_string(format::find_symbol(job, body, 0).value_or(0)) +
                          ", but 0 is the terminator and may only stand last; replace the zero bytes, or give the raw "
                          "text to the program plcp-em, which accepts them");
    }
    if (const u64 last = text.at(text.size - 1); last != 0) {
        throw input_error(text.name() + ": the text has no terminator: its last symbol, at offset " +
                          std::to_string(text.size - 1) + ", is " + std::to_string(last) + "; append a 0");
    }
    return set_of(&counts[text.width == 8 ? 0 : 1]);
}

byte_set survey(io::job& job, const format::packed_array& text) {
    assert(text.width == 8);
    return set_of(count_values(job, text).data());
}

text_view lyndon_root(io::job& job, const format::packed_array& text) {
    const u64 n = text.size;
    job.begin_phase("find least rotation", n);
    cursor at_i(job, text), at_j(job, text);
    // Below the larger of the candidates i and j, only the other one may start a least rotation.
    u64 i = 0, j = 1, matched = 0, reported = 0;
    while (i < n && j < n && matched < n) {
        const u8 a = at_i[i + matched], b = at_j[j + matched];
        ++matched;
        if (a == b) continue;
        (a > b ? i : j) += std::exchange(matched, 0);
        if (i == j) ++j;
        if (j - reported >= buffer_bytes) job.advance(j - std::exchange(reported, j));
    }
    const auto [first, second] = std::minmax(i, j);
    return {text, matched == n ? second - first : n, first};
}

}  // namespace plcp_em::bwt
