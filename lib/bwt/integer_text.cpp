// Each symbol is spelled in k digits, highest first, and each of the k places has a range of bytes to itself. So the
// rows of the byte text fall into k *classes* by the place that they start at, and class 0 is the integers' rows.
//
// The byte BWT of class j holds digit j - 1, and that of class 0 the last digit. LF leads from a class to the one
// before it, and keeps the order of equal digits. So one merge for each place gathers the whole symbols.
#include "bwt/integer_text.hpp"

#include "bwt/distinct_symbols.hpp"
#include "format/byte_stream.hpp"
#include "format/sdsl/int_vector.hpp"
#include "format/views.hpp"
#include "io/file.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::bwt {
namespace {

using format::chunk_bytes;

struct spelling {
    u64 places = 1, radix = 1;

    /// The fewest places that hold `largest`. Byte 0 stays free for the terminator.
    explicit spelling(u64 largest) {
        for (;; ++places) {
            radix = 255 / places;
            u64 rest = largest;
            for (u64 place = 0; place < places; ++place) rest /= radix;
            if (rest == 0) return;
        }
    }
    u8 byte_of(u64 place, u64 digit) const { return static_cast<u8>(1 + place * radix + digit); }
};

/// The largest of the first `count` symbols. Those of a linear text must not be 0, and a 0 must follow.
u64 survey_integers(io::job& job, const format::packed_array& text, u64 count, string_shape shape) {
    job.begin_phase("scan text", 0);
    const bool linear = shape == string_shape::linear;
    if (linear && (text.size == 0 || text.at(count) != 0)) {
        throw input_error(text.name() + ": the text does not end in the terminator 0; append it");
    }
    u64 largest = 0;
    format::array_reader(job, text, chunk_bytes).scan(0, count, [&](u64 position, u64 symbol) {
        largest = std::max(largest, symbol);
        if (symbol != 0 || !linear) return;
        throw input_error(text.name() + ": symbol " + std::to_string(position) +
                          " is 0, but 0 is the terminator and may only stand last; renumber the symbols");
    });
    return largest;
}

class integer_sorter {
  public:
    integer_sorter(io::job& job, const format::packed_array& text, string_shape shape)
        : job_(&job),
          text_(&text),
          terminators_(shape == string_shape::linear ? 1 : 0),
          count_(std::max(text.size, terminators_) - terminators_),
          digits_(survey_integers(job, text, count_, shape)) {}

    void write(io::sink& bwt, io::sink& isa_samples, sdsl_format format) {
        const u64 sigma = count_distinct(*job_, *text_);
        const std::shared_ptr<io::file> byte_bwt = io::open_temporary(*job_), byte_samples = io::open_temporary(*job_);
        (terminators_ > 0 ? transform_linear : transform_circular)(*job_, spell(), *byte_bwt, *byte_samples,
                                                                   sdsl_format::v3, {});
        write_samples(format::open_isa_samples(byte_samples).ranks, isa_samples, format);

        job_->begin_phase("gather symbols", count_ * digits_.places);
        const format::packed_array rows = format::open_int_vector(byte_bwt, format::vector_type::bytes);
        std::unique_ptr<io::file> prefixes;
        for (u64 place = 0; place + 1 < digits_.places; ++place) {
            std::unique_ptr<io::file> longer = io::open_temporary(*job_);
            io::writer out(job_->memory(), chunk_bytes, *longer);
            add_digit(rows, place, prefixes.get(), [&](u64 value) { out.write(bytes_of(value).first(value_bytes())); });
            out.flush();
            prefixes = std::move(longer);
        }
        io::writer out(job_->memory(), chunk_bytes, bwt);
        format::write_vector_header(out, format, format::vector_type::integers, text_->size, text_->width);
        io::bit_writer bits(out);
        add_digit(rows, digits_.places - 1, prefixes.get(), [&](u64 value) { bits.put(value, text_->width); });
        bits.finish();
        out.flush();
        job_->facts().n = text_->size;
        job_->facts().sigma = sigma;
    }

  private:
    size_t value_bytes() const { return std::min<size_t>(digits_.places, ceil_div(text_->width, 8)); }

    format::packed_array spell() {
        job_->begin_phase("spell symbols", 0);
        io::require_disk(job_->scratch_dir(), 2 * count_ * digits_.places);
        const std::shared_ptr<io::file> file = io::open_temporary(*job_);
        io::writer out(job_->memory(), chunk_bytes, *file);
        std::vector<u8> spelled(digits_.places);
        format::array_reader(*job_, *text_, chunk_bytes).scan(0, count_, [&](u64, u64 symbol) {
            for (u64 place = digits_.places; place-- > 0; symbol /= digits_.radix) {
                ++counts_[spelled[place] = digits_.byte_of(place, symbol % digits_.radix)];
            }
            out.write(spelled);
        });
        if (terminators_ > 0) out.put(u8{0});
        out.flush();
        return {format::renamed(file, text_->name()), 0, file->size(), 8};
    }

    void write_samples(const format::packed_array& of_bytes, io::sink& to, sdsl_format format) const {
        const unsigned width = bit_width(text_->size);
        io::writer out(job_->memory(), chunk_bytes, to);
        format::write_vector_header(out, format, format::vector_type::integers, ceil_div(text_->size, sample_rate),
                                    width);
        io::bit_writer bits(out);
        format::array_reader(*job_, of_bytes, chunk_bytes).scan(0, of_bytes.size, [&](u64 index, u64 rank) {
            if (index % digits_.places == 0) bits.put(rank, width);
        });
        bits.finish();
        out.put(sample_rate);
        out.flush();
    }

    /// Calls `put(value)` for each row of the class behind `place`, with the digits up to that place. `prefixes` has
    /// the same for the class before, whose rows are sorted by their digit at `place`; it is null for place 0.
    template <class t_put>
    void add_digit(const format::packed_array& rows, u64 place, const io::source* prefixes, t_put put) const {
        const size_t step = value_bytes();
        const size_t buffer_bytes = std::min(job_->memory().free_bytes() / 2 / digits_.radix, chunk_bytes);
        std::vector<io::reader> of_digit;
        of_digit.reserve(digits_.radix);
        for (u64 digit = 0, offset = 0; prefixes != nullptr && digit < digits_.radix; ++digit) {
            const u64 size = counts_[digits_.byte_of(place, digit)] * step;
            of_digit.emplace_back(job_->memory(), std::min(buffer_bytes, size)).open(*prefixes, offset, offset + size);
            offset += size;
        }
        const bool is_last = place + 1 == digits_.places;
        const u64 first = is_last ? 0 : terminators_ + (place + 1) * count_;
        format::array_reader(*job_, rows, chunk_bytes)
            .scan(first, first + (is_last ? text_->size : count_), [&](u64, u64 byte) {
                if (byte == 0) return put(0);
                const u64 digit = byte - digits_.byte_of(place, 0);
                if (prefixes == nullptr) return put(digit);
                put((load_word(of_digit[digit].peek(step).data()) & low_mask(8 * step)) * digits_.radix + digit);
                of_digit[digit].drop(step);
            });
        job_->advance(count_);
    }

    io::job* job_;
    const format::packed_array* text_;
    u64 terminators_, count_;
    spelling digits_;
    std::array<u64, 256> counts_{};  // of the bytes
};

}  // namespace

void transform_integers(io::job& job, const format::packed_array& text, string_shape shape, io::sink& bwt,
                        io::sink& isa_samples, sdsl_format format) {
    integer_sorter(job, text, shape).write(bwt, isa_samples, format);
}

}  // namespace plcp_em::bwt
