// Naming LMS substrings through a hash table. Real texts have few different ones, so one scan of the text finds them
// in the cache, and only those few are sorted.
#pragma once

#include <optional>

#include "bwt/leaves/buckets.hpp"

namespace plcp_em::bwt {

template <class t_symbol, class t_row>
class substring_table {
  public:
    /// It lives in the first half of `rows`. A word behind `text` is read, and may be any.
    substring_table(io::job& job, span<const t_symbol> text, span<t_row> rows)
        : job_(&job),
          text_(text),
          rows_(rows),
          slots_(reinterpret_cast<slot*>(rows.data()), std::min<size_t>(text.size() / symbols_per_slot, 1U << 31)) {}

    /// Writes the names to the end of the rows and returns them, unless more than one substring in ten or so is new.
    std::optional<span<t_row>> name_all() {
        if (slots_.size() < 2) return std::nullopt;
        fill(*job_, slots_);
        const std::optional<span<t_row>> names = find_all();
        if (!names) return std::nullopt;
        rank_slots();
        for_each_stretch(*job_, names->size(), [&](size_t first, size_t end) {
            for (size_t i = first; i < end; ++i) {
                __builtin_prefetch(&slots_[(*names)[std::min(i + prefetch_lead, end - 1)]]);
                (*names)[i] = slots_[(*names)[i]].count;
            }
        });
        return names;
    }

  private:
    /// Its key is 0 if it is free. A short substring's key is its bytes, and their number in the highest byte. A long
    /// one's is the highest bit, some of its hash, and its length.
    struct slot {
        u64 key;
        t_row position, count;
    };
    struct sorted_slot {
        u64 head;
        size_t number;
    };
    static constexpr size_t symbols_per_slot = 16;
    static_assert(sizeof(slot) + sizeof(sorted_slot) / 2 <= symbols_per_slot / 2 * sizeof(t_row));
    static constexpr u64 is_long = u64{1} << 63, length_mask = low_mask(io::max_symbol_bits + 1);

    static size_t length_of(u64 key) { return key >= is_long ? key & length_mask : (key >> 56) / sizeof(t_symbol); }
    const u8* bytes_at(size_t position) const { return reinterpret_cast<const u8*>(text_.data() + position); }
    size_t home_of(u64 hash) const { return (hash >> 32) * slots_.size() >> 32; }

    /// Returns the key and the hash.
    [[gnu::always_inline]] std::pair<u64, u64> key_of(size_t position, size_t length) const {
        constexpr u64 odd = 0x9e3779b97f4a7c15;
        const u8* const first = bytes_at(position);
        const size_t size = length * sizeof(t_symbol);
        if (size < 8) {
            const u64 key = (load_word(first) & ((u64{1} << 8 * size) - 1)) | size << 56;
            return {key, (key ^ key >> 29) * odd};
        }
        u64 hash = (load_word(first + size - 8) + size) * odd;
        for (size_t done = 0; done + 8 < size; done += 8) hash = (hash ^ hash >> 32 ^ load_word(first + done)) * odd;
        hash = (hash ^ hash >> 32) * odd;
        return {is_long | (hash << 32 & ~length_mask) | length, hash};
    }

    /// Writes each substring's slot.
    std::optional<span<t_row>> find_all() {
        struct lookup {
            u64 key;
            t_row position, home;
        };
        std::array<lookup, 2 * prefetch_lead + 64 / 2> batch{};
        size_t filled = 0, next = text_.size(), room = slots_.size() / 2;
        t_row* name = rows_.end();
        const auto flush = [&] {
            for (const lookup& each : span<lookup>(batch.data(), std::exchange(filled, 0))) {
                size_t at = each.home;
                while (!holds(slots_[at], each.key, each.position) && slots_[at].key != 0)
                    at = at + 1 == slots_.size() ? 0 : at + 1;
                if (slots_[at].count++ == 0) {
                    if (room-- == 0) return false;
                    slots_[at] = {each.key, each.position, 1};
                }
                *--name = static_cast<t_row>(at);
            }
            return true;
        };
        bool fits = true;
        for_each_type_word(*job_, text_, [&](size_t end, u64, u64 is_lms) {
            for (; fits && is_lms != 0; is_lms &= is_lms - 1) {
                const size_t position = end - lowest_one(is_lms), length = std::exchange(next, position) + 1 - position;
                // The last substring takes in the end of the text, and so equals no other.
                const auto [key, hash] =
                    position + length > text_.size() ? std::pair{is_long | length, u64{0}} : key_of(position, length);
                batch[filled++] = {key, static_cast<t_row>(position), static_cast<t_row>(home_of(hash))};
                __builtin_prefetch(&slots_[home_of(hash)]);
            }
            if (filled >= 2 * prefetch_lead) fits = flush();
        });
        if (!fits || !flush()) return std::nullopt;
        return span<t_row>(name, static_cast<size_t>(rows_.end() - name));
    }

    [[gnu::always_inline]] bool holds(const slot& known, u64 key, size_t position) const {
        if (known.key != key || key < is_long) return known.key == key;
        const size_t length = key & length_mask;
        return known.position + length <= text_.size() &&
               std::memcmp(bytes_at(known.position), bytes_at(position), length * sizeof(t_symbol)) == 0;
    }

    /// Where one substring ends in type S and another goes on, that has the same symbol with type L, and is smaller.
    bool is_smaller(const slot& a, const slot& b) const {
        const size_t length_a = length_of(a.key), length_b = length_of(b.key);
        const size_t room = text_.size() - std::max(a.position, b.position), most = std::min(length_a, length_b);
        const t_symbol* const end = &text_[a.position] + std::min(room, most);
        const auto [in_a, in_b] = std::mismatch(&text_[a.position], end, &text_[b.position]);
        if (in_a != end) return *in_a < *in_b;
        return room < most ? a.position > b.position : length_a > length_b;
    }

    /// The first symbols, as a number that never contradicts `is_smaller`.
    u64 head_of(const slot& known) const {
        constexpr size_t bits = 8 * sizeof(t_symbol);
        u64 head = 0;
        for (size_t i = 0; i < 64 / bits && known.position + i < text_.size() + 1; ++i) {
            const bool has_ended = i >= length_of(known.key);
            if (!has_ended && known.position + i == text_.size()) break;
            if (has_ended) return head | low_mask(64 - bits * i);
            head |= u64{text_[known.position + i]} << (64 - bits * (i + 1));
        }
        return head;
    }

    /// Replaces each count by the sum of those of all smaller substrings.
    void rank_slots() const {
        auto* const sorted = reinterpret_cast<sorted_slot*>(slots_.end());
        size_t count = 0, comparisons = 0;
        for_each_stretch(*job_, slots_.size(), [&](size_t first, size_t end) {
            for (size_t number = first; number < end; ++number) {
                if (slots_[number].key != 0) sorted[count++] = {head_of(slots_[number]), number};
            }
        });
        std::sort(sorted, sorted + count, [&](const sorted_slot& a, const sorted_slot& b) {
            if (++comparisons % turns_per_poll == 0) job_->poll();
            return a.head != b.head ? a.head < b.head : is_smaller(slots_[a.number], slots_[b.number]);
        });
        t_row sum = 0;
        for_each_stretch(*job_, count, [&](size_t first, size_t end) {
            for (size_t i = first; i < end; ++i) sum += std::exchange(slots_[sorted[i].number].count, sum);
        });
    }

    io::job* job_;
    span<const t_symbol> text_;
    span<t_row> rows_;
    span<slot> slots_;
};

}  // namespace plcp_em::bwt
