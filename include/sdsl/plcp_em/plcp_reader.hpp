// Reads a PLCP file of either sdsl generation from a stream, and believes nothing in it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <istream>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>

#include <sdsl/int_vector.hpp>
#include <sdsl/plcp_em/cache.hpp>
#include <sdsl/select_support_mcl.hpp>

namespace plcp_em::detail {

/// The trailer of a circular PLCP file, behind its tag.
struct circular_trailer {
    static constexpr std::string_view tag = "PLCPCIRC";
    std::uint64_t version = 1, shift = 0, period = 0, n = 0;
};

class plcp_reader {
  public:
    plcp_reader(std::istream& in, std::string name) : in_(&in), name_(std::move(name)) {}

    /// The bit vector. It grows as its data arrives, so a header that lies costs no memory.
    sdsl::bit_vector read_bits() {
        const auto header = get<std::uint64_t>();
        const std::uint64_t size = header & size_mask;
        if (header >> width_shift > 1 || size % 2 == 0) refuse("it does not start with a bit vector of 2n-1 bits");
        format_ = header == size ? sdsl_format::v2 : sdsl_format::v3;

        sdsl::bit_vector bits;
        while (bits.size() < size) {
            const std::uint64_t words_held = bits.size() / 64;
            bits.resize(std::min(size, bits.size() + std::max(bits.size() / 128 * 64, first_chunk_bits)));
            read(reinterpret_cast<char*>(bits.data() + words_held), data_bytes(bits.size()) - 8 * words_held);
        }
        check_values(bits);
        return bits;
    }

    /// Passes over a select structure, which must be `expected`: a count, superblocks, flags, and blocks.
    void skip_select(const sdsl::select_support_mcl<1>& expected) {
        std::stringstream own_bytes;
        expected.serialize(own_bytes);
        plcp_reader own(own_bytes, name_);
        const auto ones = own.get<std::uint64_t>();
        if (get<std::uint64_t>() != ones) refuse_select();
        for (std::uint64_t i = 0; own_bytes.peek() != eof; ++i) {
            const bool is_flags = i == 1;
            const auto header = own.vector_header(is_flags);
            if (vector_header(is_flags) != header) refuse_select();
            if (get_bytes(data_bytes(header.first)) != own.get_bytes(data_bytes(header.first))) refuse_select();
        }
    }

    /// The trailer, if one follows. Anything else stays in the stream, since the vector may be part of a larger file.
    std::optional<circular_trailer> read_trailer(std::uint64_t size) {
        if (!take_tag()) return std::nullopt;
        const auto trailer = get<circular_trailer>();
        if (trailer.version != 1) refuse("its trailer has the unknown version " + std::to_string(trailer.version));
        if (trailer.period != size || trailer.shift >= size || trailer.n == 0 || trailer.n % size != 0) {
            refuse("the shift, period and length in its trailer do not fit the bit vector");
        }
        return trailer;
    }

    void expect_end() const {
        if (in_->rdbuf()->sgetc() != eof) refuse("it is too long");
    }

  private:
    static constexpr unsigned width_shift = 56;
    static constexpr std::uint64_t size_mask = (std::uint64_t{1} << width_shift) - 1, first_chunk_bits = 1 << 19;
    static constexpr auto eof = std::istream::traits_type::eof();

    static std::uint64_t data_bytes(std::uint64_t bits) { return (bits + 63) / 64 * 8; }

    [[noreturn]] void refuse(const std::string& cause) const {
        throw input_error(name_ + ": not a valid PLCP file: " + cause + "; construct it again");
    }
    [[noreturn]] void refuse_select() const { refuse("its select structure is not that of its bits"); }

    void read(char* out, std::uint64_t count) {
        if (in_->read(out, static_cast<std::streamsize>(count))) return;
        if (in_->bad()) throw io_error(name_ + ": read failed; check the file and its disk");
        refuse("it is truncated");
    }
    template <class T>
    T get() {
        T value{};
        read(reinterpret_cast<char*>(&value), sizeof value);
        return value;
    }
    std::string get_bytes(std::uint64_t count) {
        std::string data(count, 0);
        read(data.data(), count);
        return data;
    }

    /// The bits and the width of the next vector.
    std::pair<std::uint64_t, std::uint64_t> vector_header(bool is_bit_vector) {
        const auto header = get<std::uint64_t>();
        if (format_ == sdsl_format::v3) return {header & size_mask, header >> width_shift};
        return {header, is_bit_vector ? 1 : get<std::uint8_t>()};
    }

    /// One i stands at PLCP[i] + 2i, which is at least 2i, and the last one ends the vector.
    void check_values(const sdsl::bit_vector& bits) const {
        std::uint64_t ones = 0, last = 0;
        for (std::uint64_t word = 0; word < data_bytes(bits.size()) / 8; ++word) {
            for (std::uint64_t rest = bits.data()[word]; rest != 0; rest &= rest - 1) {
                last = 64 * word + static_cast<unsigned>(__builtin_ctzll(rest));
                if (last < 2 * ones++) refuse("value " + std::to_string(ones - 1) + " is negative");
            }
        }
        if (2 * ones - 1 != bits.size() || last + 1 != bits.size()) refuse("its bits do not hold n values");
    }

    bool take_tag() {
        constexpr std::string_view tag = circular_trailer::tag;
        std::streambuf& buffer = *in_->rdbuf();
        std::array<char, tag.size()> next{};
        const auto count = static_cast<std::size_t>(buffer.sgetn(next.data(), next.size()));
        std::size_t agreeing = 0;
        for (std::size_t i = 0; i < count; ++i) agreeing += next[i] == tag[i] ? 1U : 0U;
        if (agreeing == tag.size()) return true;
        // Taking a spoilt trailer for someone else's data would give wrong values without a word.
        if (2 * agreeing > count) refuse("its trailer is damaged or truncated");
        give_back(count);
        return false;
    }

    void give_back(std::size_t count) {
        std::streambuf& buffer = *in_->rdbuf();
        while (count > 0 && buffer.sungetc() != eof) --count;
        if (count == 0 || buffer.pubseekoff(-static_cast<std::streamoff>(count), std::ios::cur, std::ios::in) != -1) {
            return;
        }
        throw io_error(name_ + ": cannot step back over the data behind the vector; load from a stream that can seek");
    }

    std::istream* in_;
    std::string name_;
    sdsl_format format_ = caller_format;
};

}  // namespace plcp_em::detail
