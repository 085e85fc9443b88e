#include "bwt/leaves/word_sort.hpp"

#include <algorithm>
#include <array>

#include "bwt/leaves/suffix_types.hpp"

namespace plcp_em::bwt {
namespace {

constexpr size_t most_inserted_words = 24;
/// The counters of a wide digit stay in the first cache. A narrow one has few enough places to swap with.
constexpr unsigned wide_digit_bits = 13, narrow_digit_bits = 8;

/// The highest bits in which some words differ.
class top_digit {
  public:
    top_digit(u64 least, u64 greatest, unsigned bits)
        : least_(least),
          shift_(std::max(bit_width(greatest - least), bits) - bits),
          values_(((greatest - least) >> shift_) + 1) {}

    size_t operator()(u64 word) const { return (word - least_) >> shift_; }
    size_t values() const { return values_; }

  private:
    u64 least_;
    unsigned shift_;
    size_t values_;
};

void sort_by_insertion(span<u64> words, u64 value_mask) {
    u64* const first = words.data();
    for (u64* next = first + 1; next < words.end(); ++next) {
        const u64 word = *next, limit = word | value_mask;
        u64* to = next;
        for (; to > first && to[-1] > limit; --to) *to = to[-1];
        *to = word;
    }
}

/// Most buckets get a word or two, and one pass of insertion then orders them all.
void sort_through_spare(io::job& job, span<u64> words, unsigned value_bits, span<u64> spare, top_digit digit) {
    std::array<u16, size_t{1} << wide_digit_bits> next;
    const span<u16> used(next.data(), digit.values());
    std::fill(used.begin(), used.end(), 0);
    std::copy(words.begin(), words.end(), spare.begin());
    for (const u64 word : words) ++next[digit(word)];
    u16 start = 0, largest = 0;
    for (u16& count : used) {
        largest = std::max(largest, count);
        start = static_cast<u16>(start + std::exchange(count, start));
    }
    for (const u64 word : spare.first(words.size())) words[next[digit(word)]++] = word;
    for (size_t i = 0, begin = 0; largest > most_inserted_words && i < used.size(); begin = used[i++]) {
        if (used[i] - begin > most_inserted_words)
            sort_words(job, words.subspan(begin, used[i] - begin), value_bits, spare);
    }
    sort_by_insertion(words, low_mask(value_bits));
}

/// Each swap puts one word in its bucket. What it brings back waits for the next round, so no swap waits for another.
void sort_in_place(io::job& job, span<u64> words, unsigned value_bits, span<u64> spare, top_digit digit) {
    std::array<u32, size_t{1} << narrow_digit_bits> next{}, ends{};
    for_each_stretch(job, words.size(), [&](size_t first, size_t end) {
        for (const u64 word : words.subspan(first, end - first)) ++ends[digit(word)];
    });
    for (u32 i = 0, start = 0; i < digit.values(); ++i) start = ends[i] += next[i] = start;
    for (size_t left = words.size(); left > 0;) {
        for (size_t i = 0; i < digit.values(); ++i) {
            const span<u64> unplaced = words.subspan(next[i], std::min<size_t>(ends[i] - next[i], turns_per_poll));
            for (u64& word : unplaced) std::swap(word, words[next[digit(word)]++]);
            if (left / turns_per_poll != (left - unplaced.size()) / turns_per_poll) job.poll();
            left -= unplaced.size();
        }
    }
    for (size_t i = 0, begin = 0; i < digit.values(); begin = ends[i++])
        sort_words(job, words.subspan(begin, ends[i] - begin), value_bits, spare);
}

}  // namespace

void sort_words(io::job& job, span<u64> words, unsigned value_bits, span<u64> spare) {
    static_assert(most_spare_words < u64{1} << 16);
    assert(spare.size() <= most_spare_words);
    if (words.size() <= most_inserted_words) return sort_by_insertion(words, low_mask(value_bits));
    u64 least = ~u64{0}, greatest = 0;
    for (size_t first = 0; first < words.size(); first += turns_per_poll) {
        if (first > 0) job.poll();
        for (const u64 word : words.subspan(first, std::min(turns_per_poll, words.size() - first))) {
            least = std::min(least, word);
            greatest = std::max(greatest, word);
        }
    }
    if ((least ^ greatest) >> value_bits == 0) return;
    least &= ~low_mask(value_bits);
    if (words.size() > spare.size())
        return sort_in_place(job, words, value_bits, spare, {least, greatest, narrow_digit_bits});
    sort_through_spare(job, words, value_bits, spare,
                       {least, greatest, std::min(bit_width(words.size()) + 1, wide_digit_bits)});
}

}  // namespace plcp_em::bwt
