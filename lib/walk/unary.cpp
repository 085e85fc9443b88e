#include "walk/unary.hpp"

namespace plcp_em::walk {

void unary_encoder::put(const_bytes values) {
    while (!values.empty()) {
        const size_t count = std::min(values.size(), batch_values);
        filled_ += cpu_->encode_unary(values.first(count), state_, &words_[filled_]);
        if (filled_ >= batch_values) flush();
        values = values.subspan(count);
    }
}

void unary_encoder::put(u64 value) {
    for (state_.bits += value; state_.bits >= 64; state_.bits -= 64) push_word();
    state_.word |= u64{1} << state_.bits;
    if (++state_.bits < 64) return;
    push_word();
    state_.bits = 0;
}

void unary_encoder::finish() {
    if (std::exchange(state_.bits, 0) > 0) push_word();
    flush();
    flushed_words_ = 0;
}

void unary_encoder::push_word() {
    words_[filled_++] = std::exchange(state_.word, 0);
    if (filled_ >= batch_values) flush();
}

void unary_encoder::flush() {
    out_->write(as_bytes(span<const u64>(words_.data(), filled_)));
    flushed_words_ += std::exchange(filled_, 0);
}

const unary_decoder::table& unary_decoder::byte_table() {
    static constexpr table codes = [] {
        table made{};
        for (size_t byte = 0; byte < made.size(); ++byte) {
            entry& code = made[byte];
            for (size_t bit = 0; bit < 8; ++bit) {
                const bool one = (byte >> bit & 1) != 0;
                if (one) code.values |= u64{code.last_zeros} << 8 * code.count++;
                code.last_zeros = one ? 0 : code.last_zeros + 1;
            }
        }
        return made;
    }();
    return codes;
}

}  // namespace plcp_em::walk
