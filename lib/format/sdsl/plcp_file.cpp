#include "format/sdsl/plcp_file.hpp"

#include "format/file_kind.hpp"
#include "format/sdsl/select_support.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::format {
namespace {

constexpr size_t buffer_bytes = 32 * kib;

[[noreturn]] void refuse_as_plcp(const io::source& file, const std::string& cause) {
    throw input_error(file.name() + ": not a valid PLCP file: " + cause + "; build it again");
}

/// A file behind a buffer, for one thread that reads a few bytes at a time, mostly forward.
class buffered_source final : public io::source {
  public:
    buffered_source(io::memory_budget& budget, io::shared_source file)
        : file_(std::move(file)), window_(budget, 16 * kib) {}

    std::string name() const override { return file_->name(); }
    u64 size() const override { return file_->size(); }

  private:
    void fetch(u64 offset, bytes out, io::read_ahead* /*ahead*/) const override {
        if (out.size() > window_.size()) return file_->read(offset, out);
        if (offset < first_ || offset + out.size() > end_) {
            first_ = end_ = offset;
            file_->read(offset, window_.first(std::min(window_.size(), size() - offset)));
            end_ = std::min(offset + window_.size(), size());
        }
        std::copy_n(window_.data() + (offset - first_), out.size(), out.begin());
    }

    io::shared_source file_;
    io::buffer<u8> window_;
    mutable u64 first_ = 0, end_ = 0;
};

/// Holds a file's select structure against the one that its bits call for.
class select_checker {
  public:
    select_checker(io::memory_budget& budget, const io::shared_source& file, u64 offset, u64 ones)
        : file_(std::make_shared<buffered_source>(budget, file)),
          firsts_(locate_vector(std::make_shared<buffered_source>(budget, file), offset + sizeof ones,
                                vector_type::integers)),
          short_flags_(
              locate_vector(std::make_shared<buffered_source>(budget, file), firsts_.end_bytes, vector_type::bits)),
          offset_(short_flags_.end_bytes),
          packed_(budget, select_builder::superblock_ones + 2) {
        u64 stored_ones = 0;
        file->read(offset, bytes_of(stored_ones));
        const u64 superblocks = ceil_div(ones, select_builder::superblock_ones), flags = short_flags_.array.size;
        require(stored_ones == ones && firsts_.array.size == superblocks && (flags == 0 || flags == superblocks));
    }

    u64 end_bytes() const { return offset_; }

    void check(const superblock& expected) {
        require(index_ < firsts_.array.size && firsts_.array.at(index_) == expected.first_position);
        require((short_flags_.array.size == 0 || short_flags_.array.at(index_) == 1) == expected.is_short);
        const located_vector stored = locate_vector(file_, offset_, vector_type::integers);
        require(stored.array.size == expected.entries.size() && stored.format == firsts_.format);
        const bytes data = as_bytes(packed_.all());
        file_->read(stored.array.offset_bytes, data.first(stored.array.data_bytes()));
        const unsigned width = stored.array.width;
        for (size_t i = 0; i < expected.entries.size(); ++i) {
            require((load_bits(data.data(), i * width) & low_mask(width)) == expected.entries[i]);
        }
        offset_ = stored.end_bytes;
        ++index_;
    }

    void require_format(sdsl_format format) const {
        require(firsts_.format == format && short_flags_.format == format);
    }

  private:
    void require(bool holds) const {
        if (!holds) refuse_as_plcp(*file_, "its select structure does not match its bits");
    }

    io::shared_source file_;
    located_vector firsts_, short_flags_;
    u64 offset_, index_ = 0;
    io::buffer<u64> packed_;
};

/// No value is negative if the i-th one never lies before bit 2i.
void check_word(const io::source& file, u64 word, u64 position, u64& ones) {
    if (position >= 2 * (ones + 64)) {
        ones += count_ones(word);
        return;
    }
    for (; word != 0; word >>= 8, position += 8) {
        const u64 byte = word & 255;
        if (position >= 2 * ones + 7) {
            ones += count_ones(byte);
            continue;
        }
        for (u64 rest = byte; rest != 0; rest &= rest - 1, ++ones) {
            if (position + lowest_one(rest) < 2 * ones)
                refuse_as_plcp(file, "entry " + std::to_string(ones) + " is negative");
        }
    }
}

/// Returns where the select structure ends.
u64 check_bits_and_select(io::job& job, const located_vector& vector, u64 entries) {
    const packed_array& bits = vector.array;
    select_checker checker(job.memory(), bits.source, vector.end_bytes, entries);
    checker.require_format(vector.format);
    select_builder builder(job.memory(), bits.size, [&](const superblock& each) { checker.check(each); });
    io::reader in(job.memory(), buffer_bytes);
    in.open(*bits.source, bits.offset_bytes, vector.end_bytes);
    u64 ones = 0, word = 0;
    for (u64 position = 0; in.remaining_bytes() > 0;) {
        const const_bytes words = in.peek(sizeof word);  // the buffer holds whole words
        for (size_t at = 0; at < words.size(); at += sizeof word, position += 64) {
            word = load_word(&words[at]);
            check_word(*bits.source, word, position, ones);
        }
        builder.add(words);
        in.drop(words.size());
    }
    if (ones != entries || word >> (bits.size - 1) % 64 != 1) {
        refuse_as_plcp(*bits.source, "its " + std::to_string(bits.size) + " bits must hold " + std::to_string(entries) +
                                         " ones and end in one");
    }
    builder.finish();
    return checker.end_bytes();
}

rotation read_trailer(const io::source& file, u64 offset, u64 entries) {
    plcp_trailer trailer;
    const bool fits = file.size() - offset == sizeof trailer;
    if (fits) file.read(offset, bytes_of(trailer));
    if (!fits || trailer.tag != plcp_trailer::expected_tag) {
        refuse_as_plcp(file, std::to_string(file.size() - offset) + " unknown bytes follow its select structure");
    }
    if (trailer.version != plcp_trailer::current_version) {
        throw input_error(file.name() + ": has format version " + std::to_string(trailer.version) +
                          ", which this release does not know; use a newer plcp-em");
    }
    const rotation& string = trailer.string;
    if (string.period != entries || string.shift >= entries || string.n < entries || string.n % entries != 0) {
        refuse_as_plcp(file, "its shift, period and length do not fit its bits");
    }
    return string;
}

}  // namespace

plcp_file open_plcp_file(io::job& job, const io::shared_source& file) {
    if (!starts_like_int_vector(head_of(*file, sizeof(u64))) && file->size() >= sizeof(u64)) {
        throw input_error(file->name() +
                          ": is no PLCP file: it does not start with a bit vector; check that it is the right one");
    }
    if (is_vector_of_values(*file)) {
        throw input_error(
            file->name() +
            ": is no PLCP file, but one int_vector, as an LCP array or a BWT is; check that it is the right one");
    }
    const located_vector vector = locate_vector(file, 0, vector_type::bits);
    if (vector.array.size % 2 == 0) refuse_as_plcp(*file, "it has an even number of bits, not 2n-1");
    plcp_file opened{vector.array, vector.array.size / 2 + 1, std::nullopt, vector.format};
    const u64 end = check_bits_and_select(job, vector, opened.size);
    if (end != file->size()) opened.circular = read_trailer(*file, end, opened.size);
    return opened;
}

plcp_cursor::plcp_cursor(io::job& job, const packed_array& bits, size_t buffer_bytes, u64 first_word, u64 ones_before)
    : in_(job.memory(), buffer_bytes, io::read_ahead(job)), word_end_(64 * first_word), passed_(ones_before) {
    const u64 first = bits.offset_bytes + 8 * first_word, end = bits.offset_bytes + 8 * words_for(bits.size);
    in_.announce(*bits.source, first, end);
    in_.open(*bits.source, first, end);
}

void for_each_plcp(io::job& job, const plcp_file& file, u64 first, u64 end,
                   const std::function<void(u64, u64)>& visit) {
    const u64 shift = file.circular ? file.circular->shift : 0;
    for (u64 position = first; position < end;) {  // twice, if the rotation wraps
        plcp_cursor cursor(job, file.bits, buffer_bytes);
        for (u64 index = (position + shift) % file.size; index < file.size && position < end; ++index) {
            visit(position++, cursor.value_at(index));
        }
    }
}

}  // namespace plcp_em::format
