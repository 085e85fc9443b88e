#include "format/sdsl/int_vector.hpp"

#include "plcp_em/error.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

constexpr unsigned width_shift = 56;

[[noreturn]] void refuse(const io::source& file, const std::string& cause) {
    throw input_error(file.name() + ": " + cause + "; write the file again, or check that it is the right one");
}

template <class T>
T read_header_field(const io::source& file, u64 offset) {
    if (file.size() == 0) refuse(file, "the file is empty");
    if (file.size() < offset + sizeof(T)) {
        refuse(file, "the file is truncated: its " + to_string(file.size()) + " bytes end inside an int_vector header");
    }
    T field{};
    file.read(offset, bytes_of(field));
    return field;
}

unsigned fixed_width(vector_type type) {
    return type == vector_type::bits ? 1 : 8;
}

/// In sdsl 2 only the file's size tells `int_vector<>`, with its byte of width, from `int_vector<8>`.
void refuse_other_alphabet(const io::source& file, vector_type type, u64 trailer_bytes) {
    const u64 header = read_header_field<u64>(file, 0);
    const u64 width = header >> width_shift;
    const u64 fixed_size = 8 + 8 * words_for(header & low_mask(width_shift)) + trailer_bytes;
    if (type == vector_type::bytes && file.size() == fixed_size + (width == 0 ? 1 : 0) && width != 8 && width <= 64) {
        throw input_error(file.name() + ": holds integers (int_vector<>) where bytes (int_vector<8>) are expected, " +
                          "or is too long; read it with the integer alphabet (t_width 0)");
    }
    if (type == vector_type::integers && width == 0 && file.size() == fixed_size) {
        throw input_error(file.name() + ": holds a vector of fixed width where an int_vector<> is expected, " +
                          "or is truncated; bytes are read with t_width 8");
    }
}

}  // namespace

located_vector locate_vector(const io::shared_source& file, u64 offset, vector_type type) {
    const u64 header = read_header_field<u64>(*file, offset);
    offset += sizeof header;
    const u64 bits = header & low_mask(width_shift);
    auto width = static_cast<unsigned>(header >> width_shift);
    const sdsl_format format = width == 0 ? sdsl_format::v2 : sdsl_format::v3;
    if (format == sdsl_format::v2) {
        width = type == vector_type::integers ? read_header_field<u8>(*file, offset++) : fixed_width(type);
    }

    if (width == 0 || width > 64) refuse(*file, "the header gives a width of " + to_string(width) + ", not 1 to 64");
    if (type != vector_type::integers && width != fixed_width(type)) {
        refuse(*file, "the header gives a width of " + to_string(width) + ", not " + to_string(fixed_width(type)));
    }
    const u64 end = offset + 8 * words_for(bits);
    if (end > file->size()) {
        refuse(*file, "the file is truncated: its header claims " + to_string(end) + " bytes, but it holds " +
                          to_string(file->size()));
    }
    if (bits % width != 0) {
        refuse(*file, "the header gives " + to_string(bits) + " bits, no multiple of the width " + to_string(width));
    }
    return {packed_array{file, offset, bits / width, width}, format, end};
}

packed_array open_int_vector(const io::shared_source& file, vector_type type, u64 trailer_bytes) {
    refuse_other_alphabet(*file, type, trailer_bytes);
    const located_vector vector = locate_vector(file, 0, type);
    const u64 expected = vector.end_bytes + trailer_bytes;
    if (file->size() != expected) {
        refuse(*file, std::string(file->size() < expected ? "the file is truncated" : "the file is too long") +
                          ": its header claims " + to_string(expected) + " bytes, but it holds " +
                          to_string(file->size()));
    }
    if (vector.array.size > io::max_symbols) {
        throw input_error(file->name() + ": holds " + to_string(vector.array.size) +
                          " symbols, which is past the limit of 2^44; split the text");
    }
    return vector.array;
}

void write_vector_header(io::writer& out, sdsl_format format, vector_type type, u64 size, unsigned width) {
    if (format == sdsl_format::v3) return out.put(u64{width} << width_shift | size * width);
    out.put(size * width);
    if (type == vector_type::integers) out.put(static_cast<u8>(width));
}

isa_samples open_isa_samples(const io::shared_source& file) {
    isa_samples samples{open_int_vector(file, vector_type::integers, sizeof(u64))};
    file->read(file->size() - sizeof(u64), bytes_of(samples.rate));
    if (samples.rate == 0) refuse(*file, "the sample rate is 0");
    return samples;
}

}  // namespace plcp_em::format
