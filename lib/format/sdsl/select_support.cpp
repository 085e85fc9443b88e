#include "format/sdsl/select_support.hpp"

#include <algorithm>

// sdsl has one constructor for short vectors and one for long ones. Their results differ in details that do not change
// any answer, and are followed here so that our files are sdsl's, byte for byte.

namespace plcp_em::format {
namespace {

constexpr u64 miniblock_ones = 64;
constexpr u64 least_fast_bits = 100000;

}  // namespace

select_builder::select_builder(io::memory_budget& budget, u64 bits, std::function<void(const superblock&)> emit)
    : bits_(bits),
      position_width_(bit_width(round_up(bits, 64))),
      emit_(std::move(emit)),
      held_(budget, std::min(superblock_ones, words_for(bits)) + 1),
      entries_(budget, superblock_ones) {}

void select_builder::add(const_bytes words) {
    while (!words.empty()) {
        words = add_within_superblock(words);
        if (words.empty()) return;
        // Its first word holds the last ones of this superblock, if any, and the first of the next.
        const u64 word = load_word(words.data());
        const unsigned bit = select_one(word, -ones_ % miniblock_ones);
        if ((word & low_mask(bit)) != 0) held_[held_count_++] = {position_, word & low_mask(bit)};
        // On long vectors, sdsl measures a superblock up to the first one of the next.
        emit_superblock(bits_ >= least_fast_bits ? position_ + bit : last_held_position());
        entries_[miniblocks_++] = position_ + bit;
        held_[held_count_++] = {position_, word & ~low_mask(bit)};
        ones_ += count_ones(word);
        position_ += 64;
        words = words.subspan(sizeof(u64));
    }
}

/// Whether a word starts a miniblock cannot be predicted, so each is treated as if it did.
const_bytes select_builder::add_within_superblock(const_bytes words) {
    u64 ones = ones_, position = position_, *entry = &entries_[miniblocks_];
    held_word* held = held_.data() + held_count_;
    const u64 limit = std::max(round_up(ones, superblock_ones), superblock_ones);
    size_t at = 0;
    for (; at < words.size(); at += sizeof(u64), position += 64) {
        const u64 word = load_word(&words[at]), count = count_ones(word), skipped = -ones % miniblock_ones;
        if (ones + count > limit) break;
        const u64 starts_miniblock = skipped < count ? 1 : 0;
        *entry = position + select_one(word | (starts_miniblock - 1), skipped);
        entry += starts_miniblock;
        *held = {position, word};
        held += word != 0 ? 1 : 0;
        ones += count;
    }
    ones_ = ones;
    position_ = position;
    miniblocks_ = static_cast<size_t>(entry - entries_.data());
    held_count_ = static_cast<size_t>(held - held_.data());
    return words.subspan(at);
}

void select_builder::finish() {
    if (miniblocks_ == 0) return;
    // On long vectors, sdsl stores a last superblock that lacks a miniblock as a long one with no first position.
    if (bits_ >= least_fast_bits && miniblocks_ < superblock_ones / miniblock_ones) {
        return emit_long(0, bit_width(bits_ - 1));
    }
    emit_superblock(last_held_position());
}

u64 select_builder::last_held_position() const {
    const held_word& last = held_[held_count_ - 1];
    return last.position + bit_width(last.bits) - 1;
}

void select_builder::emit_superblock(u64 last_position) {
    const u64 first = entries_[0], log = position_width_;
    if (last_position - first > log * log * log * log) return emit_long(first, bit_width(last_position));
    const span<u64> entries = entries_.first(superblock_ones / miniblock_ones);
    for (size_t i = 0; i < entries.size(); ++i) entries[i] = i < miniblocks_ ? entries[i] - first : 0;
    emit_({first, true, std::max(bit_width(last_position - first), 1U), entries});
    held_count_ = miniblocks_ = 0;
}

void select_builder::emit_long(u64 first_position, unsigned width) {
    u64* next = entries_.data();
    for (const held_word& word : held_.first(held_count_)) {
        for (u64 rest = word.bits; rest != 0; rest &= rest - 1) *next++ = word.position + lowest_one(rest);
    }
    std::fill(next, entries_.end(), 0);
    emit_({first_position, false, width, entries_.all()});
    held_count_ = miniblocks_ = 0;
}

}  // namespace plcp_em::format
