// Between small values as bytes and their unary codes: so many zeros, then a one.
#pragma once

#include <array>

#include "io/scratch/stream.hpp"
#include "lf/kernels/kernels.hpp"

namespace plcp_em::walk {

/// The largest value whose code fits a word.
constexpr u8 max_small_value = 63;

/// Writes the codes of small values, and of any value by itself.
class unary_encoder {
  public:
    unary_encoder(const lf::kernels& cpu, io::writer& out) : cpu_(&cpu), out_(&out) {}

    /// May load seven bytes past the values.
    void put(const_bytes values);
    void put(u64 value);
    /// The bits since the last `finish`.
    u64 size() const { return 64 * (flushed_words_ + filled_) + state_.bits; }
    /// Pads the last word with zeros, and hands all to the writer.
    void finish();

  private:
    static constexpr size_t batch_values = 512;

    void push_word();
    void flush();

    const lf::kernels* cpu_;
    io::writer* out_;
    lf::unary_state state_;
    std::array<u64, 2 * batch_values + 1> words_{};
    size_t filled_ = 0;  // below `batch_values` between calls
    u64 flushed_words_ = 0;
};

/// Decodes words into bytes, eight bits at a time.
class unary_decoder {
  public:
    /// Writes up to eight bytes past the last value.
    explicit unary_decoder(u8* out) : first_(out), out_(out) {}

    /// A value above `max_small_value` is stored as that, after a call of `on_large(index, excess)`.
    template <class t_on_large>
    void decode(const_bytes words, t_on_large on_large) {
        const table& codes = byte_table();
        u8* out = out_;
        u64 zeros = zeros_;
        for (size_t at = 0; at < words.size(); at += sizeof(u64)) {
            const u64 word = load_word(&words[at]);
            if (word == 0) {
                zeros += 64;
                continue;
            }
            if (const u64 value = zeros + lowest_one(word); value > max_small_value) {
                on_large(static_cast<size_t>(out - first_), value - max_small_value);
                zeros -= value - max_small_value;
            }
#pragma GCC unroll 8
            for (size_t i = 0; i < sizeof(u64); ++i) {
                const entry& code = codes[words[at + i]];
                store_word(out, code.values + zeros);
                out += code.count;
                zeros = (code.count == 0 ? zeros : 0) + code.last_zeros;
            }
        }
        out_ = out;
        zeros_ = zeros;
    }

  private:
    /// The codes that end in one byte.
    struct entry {
        u64 values;
        u32 count, last_zeros;
    };
    using table = std::array<entry, 256>;
    static const table& byte_table();

    u8 *first_, *out_;
    u64 zeros_ = 0;  // since the last one
};

}  // namespace plcp_em::walk
