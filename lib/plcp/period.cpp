#include "plcp/period.hpp"

#include <array>
#include <numeric>

#include "io/job.hpp"

namespace plcp_em::plcp {
namespace {

constexpr u64 batch_symbols = 16 * kib;

/// Presents the chosen elements as whole bytes or words.
class strided_source final : public io::source {
  public:
    strided_source(format::packed_array array, u64 step) : array_(std::move(array)), step_(step) {}

    size_t element_bytes() const { return array_.width <= 8 ? 1 : 8; }
    std::string name() const override { return array_.name(); }
    u64 size() const override { return ceil_div(array_.size, step_) * element_bytes(); }
    void announce(u64 offset, u64 size, io::read_ahead& ahead) const override {
        const u64 end = std::min(ceil_div(offset + size, element_bytes()) * step_, array_.size);
        if (step_ * array_.width < 8 * window_bytes) array_.announce(offset / element_bytes() * step_, end, ahead);
    }

  private:
    void fetch(u64 offset, bytes out, io::read_ahead* ahead) const override {
        std::array<u8, window_bytes + 16> window{};
        const u64 step_bits = step_ * array_.width;
        while (!out.empty()) {
            const u64 first_bit = offset / element_bytes() * step_bits;
            const u64 wanted = ceil_div(offset % element_bytes() + out.size(), element_bytes());
            const u64 count = std::min(wanted, 8 * (window_bytes - 9) / step_bits + 1);
            const u64 span_bits = first_bit % 8 + (count - 1) * step_bits + array_.width;
            array_.source->read(array_.offset_bytes + first_bit / 8, {window.data(), ceil_div(span_bits, 8)}, ahead);
            for (u64 i = 0; i < count; ++i) {
                const u64 value = load_bits(window.data(), first_bit % 8 + i * step_bits) & low_mask(array_.width);
                const u64 skipped = offset % element_bytes(), taken = std::min(element_bytes() - skipped, out.size());
                std::copy_n(bytes_of(value).begin() + skipped, taken, out.begin());
                offset += taken;
                out = out.subspan(taken);
            }
        }
    }

    static constexpr size_t window_bytes = 8 * kib;
    format::packed_array array_;
    u64 step_;
};

/// The largest e for which the string is w^e. Its BWT is then that of w with each symbol written e times, so e is the
/// greatest common divisor of the run lengths.
u64 find_exponent(io::job& job, const format::packed_array& bwt) {
    // Run ends serve as well as run lengths.
    format::array_reader symbols(job, bwt, batch_symbols);
    symbols.announce(0, bwt.size);
    u64 exponent = bwt.size, previous = bwt.at(0);
    for (u64 first = 0; first < bwt.size && exponent > 1; first += batch_symbols) {
        symbols.for_each(first, std::min(first + batch_symbols, bwt.size), [&](u64 rank, u64 symbol) {
            if (symbol != std::exchange(previous, symbol)) exponent = std::gcd(exponent, rank);
        });
    }
    return exponent;
}

/// A view, which needs no disk.
format::packed_array every_nth(const format::packed_array& array, u64 step) {
    if (step == 1) return array;
    const auto view = std::make_shared<strided_source>(array, step);
    return {view, 0, ceil_div(array.size, step), static_cast<unsigned>(8 * view->element_bytes())};
}

}  // namespace

format::packed_array primitive_root(io::job& job, const walk::bwt_arrays& from) {
    return every_nth(from.bwt, from.shape == string_shape::circular ? find_exponent(job, from.bwt) : 1);
}

}  // namespace plcp_em::plcp
