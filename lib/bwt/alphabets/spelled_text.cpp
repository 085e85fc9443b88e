// The rows of a spelled text fall into *classes* by the place of the digit that they start at. Class 0, and the
// terminators' rows before it, are the rows of the user's text.
//
// The byte BWT of class j holds digit j - 1, and that of class 0 the last digit. LF leads from a class to the one
// before it, and keeps the order of equal digits. So one merge for each place gathers the whole symbols.
#include "bwt/alphabets/spelled_text.hpp"

#include "bwt/alphabets/spelling.hpp"
#include "bwt/storage/sort_plan.hpp"
#include "format/byte_stream.hpp"
#include "format/sdsl/int_vector.hpp"
#include "format/sdsl/vector_writer.hpp"
#include "io/files/file.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

using format::chunk_bytes;

class spelled_sorter {
  public:
    /// Sorts the spelled text, and writes the samples unless those are null.
    spelled_sorter(io::job& job, const format::packed_array& text, string_shape shape, io::sink* isa_samples,
                   sdsl_format format)
        : job_(&job),
          text_(&text),
          digits_(job, text, shape),
          letters_(text.size - digits_.terminators()),
          first_row_(shape == string_shape::collection ? 1 : 0) {
        const std::shared_ptr<io::file> bwt = io::open_temporary(job), samples = io::open_temporary(job);
        const auto transform = shape == string_shape::circular ? transform_circular : transform_linear;
        transform(job, digits_.spell(counts_), *bwt, isa_samples != nullptr ? samples.get() : nullptr, sdsl_format::v3,
                  {});
        rows_ = format::open_int_vector(bwt, format::vector_type::bytes);
        if (isa_samples != nullptr) write_samples(format::open_isa_samples(samples).ranks, *isa_samples, format);
        job.summary().n = text.size;
        job.summary().sigma = digits_.sigma();
        job.summary().strings = std::max<u64>(digits_.terminators(), 1);
    }

    void write_symbols(io::sink& to, sdsl_format format, alphabet symbols) const {
        job_->begin_phase("gather symbols", letters_ * digits_.places());
        std::unique_ptr<io::file> prefixes;
        for (u64 place = 0; place + 1 < digits_.places(); ++place) {
            std::unique_ptr<io::file> longer = io::open_temporary(*job_);
            io::writer out(job_->memory(), chunk_bytes, *longer);
            add_digit(place, prefixes.get(), [&](u64 value) { out.write(bytes_of(value).first(value_bytes())); });
            out.flush();
            prefixes = std::move(longer);
        }
        format::vector_writer out(job_->memory(), chunk_bytes, to,
                                  {format, format::vector_type_of(symbols), text_->size, text_->width});
        add_digit(digits_.places() - 1, prefixes.get(), [&](u64 value) { out.put(value); });
        out.finish();
    }

  private:
    void write_samples(const format::packed_array& byte_samples, io::sink& to, sdsl_format format) const {
        const unsigned width = bit_width(text_->size);
        format::vector_writer out(job_->memory(), chunk_bytes, to,
                                  {format, format::vector_type::integers, ceil_div(text_->size, sample_rate), width});
        format::array_reader(*job_, byte_samples, chunk_bytes).scan(0, byte_samples.size, [&](u64 index, u64 rank) {
            if (index % digits_.places() == 0) out.put(rank);
        });
        out.finish_as_samples(sample_rate);
    }

    size_t value_bytes() const { return std::min<size_t>(digits_.places(), ceil_div(text_->width, 8)); }

    /// Calls `put(value)` for each row of the class behind `place`, with the digits up to that place. `prefixes` has
    /// the same for the class before, whose rows are sorted by their digit at `place`; it is null for place 0.
    template <class t_put>
    void add_digit(u64 place, const io::source* prefixes, t_put put) const {
        const size_t step = value_bytes();
        const size_t buffer_bytes =
            std::min(share::digit_buffers.of(job_->memory().free_bytes()) / digits_.radix(), chunk_bytes);
        std::vector<io::reader> of_digit;
        of_digit.reserve(digits_.radix());
        for (u64 digit = 0, offset = 0; prefixes != nullptr && digit < digits_.radix(); ++digit) {
            const u64 size = counts_[digits_.byte_of(place, digit)] * step;
            of_digit.emplace_back(job_->memory(), std::min(buffer_bytes, size)).open(*prefixes, offset, offset + size);
            offset += size;
        }
        const bool is_last = place + 1 == digits_.places();
        const u64 first = first_row_ + (is_last ? 0 : text_->size + place * letters_);
        format::array_reader in(*job_, rows_, chunk_bytes);
        in.scan(first, first + (is_last ? text_->size : letters_), [&](u64, u64 byte) {
            if (digits_.ends_terminator(byte)) return put(0);
            const u64 digit = byte - digits_.byte_of(place, 0);
            if (prefixes == nullptr) return put(digits_.symbol_of(digit));
            put((load_word(of_digit[digit].peek(step).data()) & low_mask(8 * step)) * digits_.radix() + digit);
            of_digit[digit].drop(step);
        });
        job_->advance(letters_);
    }

    io::job* job_;
    const format::packed_array* text_;
    spelling digits_;
    u64 letters_;
    u64 first_row_;                  // behind the byte 0 that ends a collection
    std::array<u64, 256> counts_{};  // of the bytes
    format::packed_array rows_;
};

}  // namespace

void transform_integers(io::job& job, const format::packed_array& text, string_shape shape, io::sink& bwt,
                        io::sink* isa_samples, sdsl_format format) {
    spelled_sorter(job, text, shape, isa_samples, format).write_symbols(bwt, format, alphabet::integers);
}

void transform_collection(io::job& job, const format::packed_array& text, alphabet symbols, io::sink& bwt,
                          sdsl_format format) {
    spelled_sorter(job, text, string_shape::collection, nullptr, format).write_symbols(bwt, format, symbols);
}

}  // namespace plcp_em::bwt
