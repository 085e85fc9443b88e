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
#include "io/pipeline.hpp"

namespace plcp_em::bwt {
namespace {

using format::chunk_bytes;

/// Some rows of one class, on their way through a pipeline.
struct row_batch {
    io::buffer<u8> digits;
    io::buffer<u8> prefixes;         ///< Of the rows, grouped by their digits.
    std::array<u32, 256> next = {};  ///< By byte: where its next prefix lies.
    io::buffer<u64> values;
    const_bytes packed = {};
};

class spelled_sorter {
  public:
    /// Sorts the spelled text, and writes the samples unless those are null.
    spelled_sorter(io::job& job, format::packed_array text, string_shape shape, io::sink* isa_samples,
                   sdsl_format format)
        : job_(&job),
          size_(text.size),
          width_(text.width),
          digits_(job, text, shape),
          letters_(text.size - digits_.terminators()),
          first_row_(shape == string_shape::collection ? 1 : 0) {
        const format::packed_array spelled = digits_.spell(text, counts_);
        text = {};
        const std::shared_ptr<io::file> bwt = io::open_temporary(job), samples = io::open_temporary(job);
        const auto transform = shape == string_shape::circular ? transform_circular : transform_linear;
        transform(job, spelled, *bwt, isa_samples != nullptr ? samples.get() : nullptr, sdsl_format::v3, {});
        rows_ = format::open_int_vector(bwt, format::vector_type::bytes);
        if (isa_samples != nullptr) write_samples(format::open_isa_samples(samples).ranks, *isa_samples, format);
        job.summary().n = size_;
        job.summary().sigma = digits_.sigma();
        job.summary().strings = std::max<u64>(digits_.terminators(), 1);
    }

    void write_symbols(io::sink& to, sdsl_format format, alphabet symbols) const {
        job_->begin_phase("gather symbols", letters_ * digits_.places());
        std::unique_ptr<io::file> prefixes;
        for (u64 place = 0; place + 1 < digits_.places(); ++place) {
            std::unique_ptr<io::file> longer = io::open_temporary(*job_);
            add_digit(place, prefixes.get(), static_cast<unsigned>(8 * value_bytes()), *longer);
            prefixes = std::move(longer);
        }
        format::vector_writer out(job_->memory(), chunk_bytes, to,
                                  {format, format::vector_type_of(symbols), size_, width_});
        add_digit(digits_.places() - 1, prefixes.get(), width_, out);
        out.finish();
    }

  private:
    void write_samples(const format::packed_array& byte_samples, io::sink& to, sdsl_format format) const {
        const unsigned width = bit_width(size_);
        format::vector_writer out(job_->memory(), chunk_bytes, to,
                                  {format, format::vector_type::integers, ceil_div(size_, sample_rate), width});
        format::array_reader(*job_, byte_samples, chunk_bytes).scan(0, byte_samples.size, [&](u64 index, u64 rank) {
            if (index % digits_.places() == 0) out.put(rank);
        });
        out.finish_as_samples(sample_rate);
    }

    size_t value_bytes() const { return std::min<size_t>(digits_.places(), ceil_div(width_, 8)); }

    /// Writes a value of `width` bits for each row of the class behind `place`, with the digits up to that place.
    /// `prefixes` has the same for the class before, whose rows are sorted by their digit at `place`; it is null for
    /// place 0.
    void add_digit(u64 place, const io::source* prefixes, unsigned width, io::sink& to) const {
        const bool is_last = place + 1 == digits_.places();
        const u64 first = first_row_ + (is_last ? 0 : size_ + place * letters_), rows = is_last ? size_ : letters_;
        const bool are_bytes = digits_.places() == 1 && width == 8;
        const u64 row_bytes = are_bytes ? 2 : 1 + value_bytes() + sizeof(u64);
        const u64 ram_bytes = share::output_slots.of(job_->memory().free_bytes());
        const u64 step =
            std::min(floor_pow2(ram_bytes / 4 / row_bytes), round_up(std::min(rows + 1, 512 * kib / row_bytes), 64));
        std::vector<row_batch> batches(
            io::pipeline_slots(job_->threads(), step * row_bytes, std::min(ram_bytes, rows * row_bytes)));
        for (row_batch& each : batches) {
            each.digits = {job_->memory(), step};
            each.prefixes = {job_->memory(), prefixes == nullptr ? 0 : step * value_bytes() + sizeof(u64)};
            each.values = {job_->memory(), are_bytes ? step / sizeof(u64) : step};
        }
        io::read_ahead ahead(*job_);
        rows_.announce(first, first + rows, ahead);
        std::vector<io::reader> of_digit =
            prefixes == nullptr ? std::vector<io::reader>() : open_by_digit(place, *prefixes);

        const auto digits_of = [&](size_t slot, u64 item) {
            return batches[slot].digits.first(std::min(step, rows - item * step));
        };
        io::pipeline_stages stages;
        stages.fetch = [&](size_t slot, u64 item) {
            rows_.source->read(rows_.offset_bytes + first + item * step, digits_of(slot, item), &ahead);
            if (prefixes != nullptr) fetch_prefixes(place, digits_of(slot, item), of_digit, batches[slot]);
        };
        stages.work = [&](size_t slot, u64 item) {
            row_batch& own = batches[slot];
            const const_bytes digits = digits_of(slot, item);
            if (are_bytes)
                lf::best_kernels().map_symbols(digits, digits_.symbols_of_bytes(), as_bytes(own.values.all()).data());
            own.packed = are_bytes ? as_bytes(own.values.all()).first(digits.size())
                                   : format::pack_in_place(join(place, digits, own), width);
            job_->advance(digits.size());
        };
        stages.deliver = [&](size_t slot, u64) { to.append(batches[slot].packed); };
        io::run_pipeline(*job_, job_->threads(), batches.size(), ceil_div(rows, step), stages);
    }

    std::vector<io::reader> open_by_digit(u64 place, const io::source& prefixes) const {
        const size_t buffer_bytes =
            std::min(share::digit_buffers.of(job_->memory().free_bytes()) / digits_.radix(), chunk_bytes);
        std::vector<io::reader> of_digit;
        of_digit.reserve(digits_.radix());
        for (u64 digit = 0, offset = 0; digit < digits_.radix(); ++digit) {
            const u64 size = counts_[digits_.byte_of(place, digit)] * value_bytes();
            of_digit.emplace_back(job_->memory(), std::min(buffer_bytes, size)).open(prefixes, offset, offset + size);
            offset += size;
        }
        return of_digit;
    }

    void fetch_prefixes(u64 place, const_bytes digits, std::vector<io::reader>& of_digit, row_batch& own) const {
        own.next = {};
        for (const u8 byte : digits) ++own.next[byte];
        for (u64 digit = 0, offset = 0; digit < digits_.radix(); ++digit) {
            const u64 size =
                std::exchange(own.next[digits_.byte_of(place, digit)], static_cast<u32>(offset)) * value_bytes();
            of_digit[digit].read(own.prefixes.all().subspan(std::exchange(offset, offset + size), size));
        }
    }

    span<u64> join(u64 place, const_bytes digits, row_batch& own) const {
        const auto step = static_cast<u32>(value_bytes());
        std::transform(digits.begin(), digits.end(), own.values.begin(), [&](u8 byte) -> u64 {
            if (digits_.ends_terminator(byte)) return 0;
            const u64 digit = u64{byte} - digits_.byte_of(place, 0);
            if (place == 0) return digits_.symbol_of(digit);
            const u64 prefix = load_word(&own.prefixes[std::exchange(own.next[byte], own.next[byte] + step)]);
            return (prefix & low_mask(u64{8} * step)) * digits_.radix() + digit;
        });
        return own.values.first(digits.size());
    }

    io::job* job_;
    u64 size_;
    unsigned width_;
    spelling digits_;
    u64 letters_;
    u64 first_row_;                    // behind the byte 0 that ends a collection
    format::byte_histogram counts_{};  // of the bytes
    format::packed_array rows_;
};

}  // namespace

void transform_integers(io::job& job, const format::packed_array& text, string_shape shape, io::sink& bwt,
                        io::sink* isa_samples, sdsl_format format) {
    spelled_sorter(job, text, shape, isa_samples, format).write_symbols(bwt, format, alphabet::integers);
}

void transform_collection(io::job& job, format::packed_array text, alphabet symbols, io::sink& bwt,
                          sdsl_format format) {
    spelled_sorter(job, std::move(text), string_shape::collection, nullptr, format).write_symbols(bwt, format, symbols);
}

}  // namespace plcp_em::bwt
