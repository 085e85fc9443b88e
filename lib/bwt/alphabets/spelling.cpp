#include "bwt/alphabets/spelling.hpp"

#include "bwt/alphabets/distinct_symbols.hpp"
#include "format/byte_stream.hpp"
#include "format/text/symbol_files.hpp"
#include "format/views.hpp"
#include "io/files/disk_space.hpp"
#include "io/files/file.hpp"
#include "io/job.hpp"
#include "io/scratch/stream.hpp"
#include "lf/trees/alphabet.hpp"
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

/// What a part of the text holds.
struct part_survey {
    format::byte_histogram counts{};  ///< Of the symbols below 256.
    u64 largest = 0;
};

part_survey survey_part(io::job& job, const format::packed_array& text, u64 first, u64 end) {
    part_survey found;
    if (text.width == 8) {
        found.counts = lf::count_bytes(job, text, first, end);
        for (size_t symbol = 0; symbol < 256; ++symbol)
            found.largest = found.counts[symbol] > 0 ? symbol : found.largest;
        return found;
    }
    format::array_reader(job, text, format::chunk_bytes).scan(first, end, [&](u64, u64 symbol) {
        found.largest = std::max(found.largest, symbol);
        found.counts[symbol % 256] += symbol < 256 ? 1 : 0;
    });
    job.advance(end - first);
    return found;
}

}  // namespace

spelling::spelling(io::job& job, const format::packed_array& text, string_shape shape)
    : job_(&job), scan_(job, text.size), shape_(shape), first_letter_(shape == string_shape::collection ? 2 : 1) {
    if (shape != string_shape::circular && (text.size == 0 || text.at(text.size - 1) != 0)) {
        throw input_error(text.name() + ": the text does not end in the terminator 0; append it");
    }
    choose_places(survey(text));
    if (shape != string_shape::collection) return;
    // The builder is faster on up to 16 different bytes. That is worth some digits, unless the strings are short.
    const u64 letters = places_ * radix_;
    const bool stays_narrow =
        letters <= 8 && terminators_ * digits_for(terminators_ - 1, 15 - letters) <= text.size / 4;
    number_radix_ = stays_narrow ? 15 - letters : 256 - first_letter_ - letters;
    number_places_ = digits_for(terminators_ - 1, number_radix_);
}

u64 spelling::survey(const format::packed_array& text) {
    job_->begin_phase("scan text", text.size);
    std::vector<part_survey> parts(scan_.parts());
    scan_.run([&](unsigned part, u64 first, u64 end) { parts[part] = survey_part(*job_, text, first, end); });
    std::array<bool, 256> occurs{};
    u64 largest = 0;
    for (const part_survey& part : parts) {
        for (size_t symbol = 0; symbol < 256; ++symbol) occurs[symbol] = occurs[symbol] || part.counts[symbol] > 0;
        largest = std::max(largest, part.largest);
        terminators_before_.push_back(terminators_);
        terminators_ += shape_ == string_shape::circular ? 0 : part.counts[0];
    }
    if (shape_ == string_shape::linear && terminators_ > 1) {
        throw input_error(text.name() + ": symbol " + std::to_string(format::find_symbol(*job_, text, 0).value_or(0)) +
                          " is 0, but 0 is the terminator and may only stand last; renumber the symbols");
    }
    sigma_ =
        largest < 256 ? static_cast<u64>(std::count(occurs.begin(), occurs.end(), true)) : count_distinct(*job_, text);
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

lf::byte_map spelling::symbols_of_bytes() const {
    lf::byte_map symbols{};
    for (u64 digit = 0; digit < radix_; ++digit) symbols[byte_of(0, digit)] = static_cast<u8>(symbol_of(digit));
    return symbols;
}

/// Spells one part of the text.
class spelling::speller {
  public:
    speller(const spelling& how, u64 first_string, io::sink& to)
        : how_(&how), string_(first_string), out_(how.job_->memory(), format::chunk_bytes, to) {}

    /// Returns the counts of the digits, unless each symbol is one.
    format::byte_histogram spell(const format::packed_array& text, u64 first, u64 end) {
        format::array_reader in(*how_->job_, text, format::chunk_bytes);
        for (in.announce(first, end); first < end; first += format::chunk_bytes) {
            const u64 stop = std::min(first + format::chunk_bytes, end);
            if (how_->is_dense_ && text.width == 8) {
                put_bytes(in.bytes_from(first, stop));
            } else {
                in.for_each(first, stop, [&](u64, u64 symbol) { put_symbol(symbol); });
            }
            how_->job_->advance(stop - first);
        }
        out_.flush();
        return counts_;
    }

  private:
    void put_symbol(u64 symbol) {
        const spelling& how = *how_;
        if (symbol != 0 || how.shape_ == string_shape::circular) {
            return how.is_dense_ ? out_.put(how.byte_of(0, how.digit_of_[symbol]))
                                 : put_digits(symbol, how.places_, how.radix_, how.first_letter_, how.radix_);
        }
        if (how.shape_ == string_shape::linear) return;
        out_.put(u8{1});
        put_digits(string_++, how.number_places_, how.number_radix_, how.first_letter_ + how.places_ * how.radix_, 0);
    }

    void put_digits(u64 value, u64 places, u64 radix, u64 first_byte, u64 bytes_per_place) {
        std::array<u8, 64> digits;
        for (u64 place = places; place-- > 0; value /= radix)
            ++counts_[digits[place] = static_cast<u8>(first_byte + place * bytes_per_place + value % radix)];
        out_.write({digits.data(), places});
    }

    void put_bytes(const_bytes symbols) {
        lf::byte_map spelled{};
        for (size_t symbol = 0; symbol < 256; ++symbol) spelled[symbol] = how_->byte_of(0, how_->digit_of_[symbol]);
        for (std::array<u8, 8 * kib> letters; !symbols.empty();) {
            const const_bytes some = symbols.first(std::min(symbols.size(), letters.size()));
            lf::best_kernels().map_symbols(some, spelled, letters.data());
            for (size_t done = 0; done < some.size(); ++done) {
                const size_t zero = std::min(as_chars(some).find('\0', done), some.size());
                out_.write({&letters[done], zero - done});
                if ((done = zero) < some.size()) put_symbol(0);
            }
            symbols = symbols.subspan(some.size());
        }
    }

    const spelling* how_;
    u64 string_;
    io::writer out_;
    format::byte_histogram counts_{};
};

format::packed_array spelling::spell(const format::packed_array& text, format::byte_histogram& counts) const {
    job_->begin_phase("spell symbols", text.size);
    const u64 terminator_bytes = shape_ == string_shape::collection ? 1 + number_places_ : 0;
    const auto offset_of = [&](u64 position, u64 terminators) {
        return (position - terminators) * places_ + terminators * terminator_bytes;
    };
    const u64 size = offset_of(text.size, terminators_);
    io::require_disk(job_->scratch_dir(), 2 * size);
    const std::shared_ptr<io::file> file = io::open_temporary(*job_);
    std::vector<format::byte_histogram> parts(scan_.parts());
    scan_.run([&](unsigned part, u64 first, u64 end) {
        u64 offset = offset_of(first, terminators_before_[part]);
        io::function_sink to([&](const_bytes data) { file->write(std::exchange(offset, offset + data.size()), data); });
        parts[part] = speller(*this, terminators_before_[part], to).spell(text, first, end);
        if (offset != offset_of(end, part + 1 < parts.size() ? terminators_before_[part + 1] : terminators_))
            format::throw_changed(text.name());
    });
    counts = format::sum_of(parts);
    const u8 zero = 0;
    if (shape_ != string_shape::circular) file->write(size, bytes_of(zero));
    return {format::renamed(file, text.name()), 0, file->size(), 8};
}

}  // namespace plcp_em::bwt
