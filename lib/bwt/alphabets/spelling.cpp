#include "bwt/alphabets/spelling.hpp"

#include "bwt/alphabets/distinct_symbols.hpp"
#include "format/byte_stream.hpp"
#include "format/views.hpp"
#include "io/files/disk_space.hpp"
#include "io/files/file.hpp"
#include "io/job.hpp"
#include "io/scratch/stream.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::bwt {
namespace {

constexpr u64 least_number_radix = 16;

/// The digits that `largest` takes.
u64 digits_for(u64 largest, u64 radix) {
    u64 digits = 1;
    for (; largest >= radix; largest /= radix) ++digits;
    return digits;
}

}  // namespace

spelling::spelling(io::job& job, const format::packed_array& text, string_shape shape)
    : job_(&job), text_(&text), shape_(shape), first_letter_(shape == string_shape::collection ? 2 : 1) {
    if (shape != string_shape::circular && (text.size == 0 || text.at(text.size - 1) != 0)) {
        throw input_error(text.name() + ": the text does not end in the terminator 0; append it");
    }
    choose_places(survey());
    if (shape != string_shape::collection) return;
    // The builder is faster on up to 16 different bytes. That is worth some digits, unless the strings are short.
    const u64 letters = places_ * radix_;
    const bool stays_narrow =
        letters <= 8 && terminators_ * digits_for(terminators_ - 1, 15 - letters) <= text.size / 4;
    number_radix_ = stays_narrow ? 15 - letters : 256 - first_letter_ - letters;
    number_places_ = digits_for(terminators_ - 1, number_radix_);
}

u64 spelling::survey() {
    job_->begin_phase("scan text", 0);
    std::array<bool, 256> occurs{};
    u64 largest = 0;
    format::array_reader(*job_, *text_, format::chunk_bytes).scan(0, text_->size, [&](u64 position, u64 symbol) {
        largest = std::max(largest, symbol);
        occurs[symbol % 256] = true;
        if (symbol != 0 || shape_ == string_shape::circular) return;
        ++terminators_;
        if (shape_ == string_shape::collection || position + 1 == text_->size) return;
        throw input_error(text_->name() + ": symbol " + std::to_string(position) +
                          " is 0, but 0 is the terminator and may only stand last; renumber the symbols");
    });
    sigma_ = largest < 256 ? static_cast<u64>(std::count(occurs.begin(), occurs.end(), true))
                           : count_distinct(*job_, *text_);
    is_dense_ = largest < 256 && sigma_ + first_letter_ + least_number_radix <= 256;
    u64 digits = 0;
    for (u64 symbol = terminators_ > 0 ? 1 : 0; is_dense_ && symbol <= largest; ++symbol) {
        if (occurs[symbol]) symbol_of_[digit_of_[symbol] = static_cast<u8>(digits++)] = static_cast<u8>(symbol);
    }
    radix_ = std::max<u64>(digits, 1);
    return largest;
}

void spelling::choose_places(u64 largest) {
    if (is_dense_) return;
    const u64 room = 256 - first_letter_ - (shape_ == string_shape::collection ? least_number_radix : 0);
    while (digits_for(largest, radix_ = room / places_) > places_) ++places_;
}

format::packed_array spelling::spell(std::array<u64, 256>& counts) const {
    job_->begin_phase("spell symbols", 0);
    io::require_disk(job_->scratch_dir(), 2 * ((text_->size - terminators_) * places_ + terminators_ * number_places_));
    const std::shared_ptr<io::file> file = io::open_temporary(*job_);
    io::writer out(job_->memory(), format::chunk_bytes, *file);
    std::array<u8, 64> digits{};
    const auto put_digits = [&](u64 value, u64 places, u64 radix, u64 first_byte, u64 bytes_per_place) {
        for (u64 place = places; place-- > 0; value /= radix) {
            ++counts[digits[place] = static_cast<u8>(first_byte + place * bytes_per_place + value % radix)];
        }
        out.write({digits.data(), places});
    };
    u64 string = 0;
    format::array_reader(*job_, *text_, format::chunk_bytes).scan(0, text_->size, [&](u64, u64 symbol) {
        if (symbol != 0 || shape_ == string_shape::circular) {
            return is_dense_ ? out.put(byte_of(0, digit_of_[symbol]))
                             : put_digits(symbol, places_, radix_, first_letter_, radix_);
        }
        if (shape_ == string_shape::linear) return;
        out.put(u8{1});
        put_digits(string++, number_places_, number_radix_, first_letter_ + places_ * radix_, 0);
    });
    if (shape_ != string_shape::circular) out.put(u8{0});
    out.flush();
    return {format::renamed(file, text_->name()), 0, file->size(), 8};
}

}  // namespace plcp_em::bwt
