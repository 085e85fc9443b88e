// The members of `index_job` that stream texts and `int_vector` files.
#include <algorithm>
#include <cctype>

#include "api/index/streams.hpp"
#include "api/open_inputs.hpp"
#include "format/compression/containers.hpp"
#include "format/file_kind.hpp"
#include "format/sdsl/int_vector.hpp"
#include "format/sdsl/vector_writer.hpp"
#include "io/files/disk_space.hpp"
#include "io/files/file.hpp"
#include "io/job.hpp"

namespace plcp_em::detail {
namespace {

using std::to_string;

/// Also checks that the disk has room for it.
format::vector_writer start_vector(io::job& job, io::sink& to, sdsl_format format, alphabet symbols, u64 size,
                                   unsigned width) {
    io::require_disk(job.scratch_dir(), size * width / 8);
    return {job.memory(), stream_buffer_bytes, to, {format, format::vector_type_of(symbols), size, width}};
}

template <class t_visit>
void for_each_element(io::job& job, const format::packed_array& array, t_visit visit) {
    format::array_reader(job.memory(), array, stream_buffer_bytes).for_each(0, array.size, visit);
}

void write_vector(io::job& job, const format::packed_array& array, format::vector_writer&& out) {
    for_each_element(job, array, [&](u64 /*index*/, u64 value) { out.put(value); });
    out.finish();
}

/// Calls `visit(index, value)` for the decimal numbers in `file`, which white space separates.
template <class t_visit>
void for_each_decimal(io::job& job, const io::shared_source& file, t_visit visit) {
    u64 count = 0, value = 0;
    bool in_number = false;
    for_each_element(job, {file, 0, file->size(), 8}, [&](u64 offset, u64 symbol) {
        if (std::isspace(static_cast<int>(symbol)) != 0) {
            if (std::exchange(in_number, false)) visit(count++, std::exchange(value, 0));
            return;
        }
        const u64 digit = symbol - '0';
        if (digit > 9 || value > (~u64{0} - digit) / 10) {
            throw input_error(file->name() + ": offset " + to_string(offset) +
                              " is not part of a decimal number below 2^64; check the file and num_bytes");
        }
        value = 10 * value + digit;
        in_number = true;
    });
    if (in_number) visit(count, value);
}

/// The symbols of an `int_vector` file (`num_bytes` 0), or of a raw file.
format::packed_array open_symbols(const io::shared_source& file, alphabet symbols, unsigned num_bytes) {
    if (num_bytes == 0) {
        try {
            return format::open_int_vector(file, format::vector_type_of(symbols));
        } catch (const input_error& cause) {
            throw input_error(std::string(cause.what()) + " (num_bytes 0 reads an int_vector; pass 1 for raw bytes)");
        }
    }
    if (num_bytes > 8) {
        throw input_error(file->name() + ": num_bytes is " + to_string(num_bytes) + "; pass 0 to 8, or 'd'");
    }
    if (file->size() % num_bytes != 0) {
        throw input_error(file->name() + ": its " + to_string(file->size()) + " bytes are no multiple of num_bytes " +
                          to_string(num_bytes) + "; check both");
    }
    return {file, 0, file->size() / num_bytes, 8 * num_bytes};
}

/// As in sdsl, every byte of the file is text. Where that fails, its first bytes may tell why.
void refuse_if_no_plain_text(const io::source& file) {
    const std::string head = format::head_of(file, format::magic_bytes);
    if (const format::container* kind = format::container_of(head, file.name())) {
        throw input_error(file.name() + ": is packed with " + kind->name +
                          ", and construct_em reads a file as it is; " +
                          format::advice("unpack", {file.name()}, kind->unpacker + std::string(" > {out}")));
    }
    if (format::starts_like_npy(head)) {
        throw input_error(file.name() + ": is a NumPy file, and construct_em reads its header as text; write it with " +
                          "plcp_em::write_text, and pass that file with num_bytes 0");
    }
}

[[noreturn]] void refuse_symbol(const io::source& file, alphabet symbols, u64 offset, u64 symbol) {
    const std::string place = file.name() + ": the text holds ";
    if (symbol != 0) {
        throw input_error(place + to_string(symbol) + " at offset " + to_string(offset) +
                          ", which is no byte; use an index over integers");
    }
    throw input_error(place + (symbols == alphabet::bytes ? "a zero byte" : "a zero") + " at offset " +
                      to_string(offset) + ", and sdsl keeps 0 for the terminator; replace the zeros, or add 1 to " +
                      "every symbol and use an index over integers");
}

}  // namespace

staged_file index_job::open_text(const input_file& file, std::uint8_t num_bytes) {
    const io::shared_source source = io::open_input(*job_, file);
    staged_file text;
    try {
        text = copy_text(source, num_bytes);
    } catch (const input_error&) {
        refuse_if_no_plain_text(*source);
        throw;
    }
    if (const format::container* kind = format::container_of(format::head_of(*source, format::magic_bytes), file.name))
        job_->warn(file.name + ": is indexed byte for byte, but starts like " + kind->name +
                   "; if it is, unpack it first");
    const io::shared_source named = format::renamed(text.file_, file.name);
    string_ = std::make_unique<api::open_inputs>(
        *job_, format::open_int_vector(named, format::vector_type_of(symbols_)), symbols_);
    claim_checkpoint();
    return text;
}

staged_file index_job::copy_text(const io::shared_source& source, std::uint8_t num_bytes) {
    const alphabet symbols = symbols_;
    const bool is_decimal = num_bytes == 'd';
    format::packed_array array{source, 0, 0, 1};
    if (!is_decimal) array = open_symbols(source, symbols, num_bytes);
    begin_phase("read text");
    if (is_decimal) {
        for_each_decimal(*job_, source, [&](u64 index, u64 value) {
            array.size = index + 1;
            array.width = std::max(array.width, bit_width(value));
        });
    }
    if (array.size >= io::max_symbols)
        throw input_error(source->name() + ": is past the limit of 2^44 symbols; split it");

    staged_file text = create();
    const unsigned width = symbols == alphabet::bytes ? 8 : array.width;
    format::vector_writer out = start_vector(*job_, *text.file_, format_, symbols, array.size + 1, width);
    const auto put = [&, largest = low_mask(width)](u64 offset, u64 symbol) {
        if (symbol == 0 || symbol > largest) refuse_symbol(*source, symbols, offset, symbol);
        out.put(symbol);
    };
    is_decimal ? for_each_decimal(*job_, source, put) : for_each_element(*job_, array, put);
    out.put(0);
    out.finish();
    return text;
}

staged_file index_job::copy_vector(const input_file& file, std::optional<unsigned> width) {
    const format::packed_array array =
        format::open_int_vector(io::open_input(*job_, file), format::vector_type::integers);
    staged_file copy = create();
    write_vector(
        *job_, array,
        start_vector(*job_, *copy.file_, format_, alphabet::integers, array.size, width.value_or(array.width)));
    return copy;
}

staged_file index_job::private_bwt() {
    if (private_bwt_) return *private_bwt_;
    const format::packed_array& bwt = string_->bwt();
    staged_file copy = create();
    write_vector(*job_, bwt, start_vector(*job_, *copy.file_, format_, symbols_, bwt.size, bwt.width));
    return copy;
}

void index_job::for_each_block(const staged_file& file, alphabet symbols, const value_receiver& visit) {
    const format::packed_array array = format::open_int_vector(file.file_, format::vector_type_of(symbols));
    format::array_reader in(job_->memory(), array, stream_buffer_bytes);
    const io::buffer<u64> values(job_->memory(), 4096);
    for (u64 first = 0; first < array.size; first += values.size()) {
        const span<u64> block = values.first(std::min(values.size(), array.size - first));
        in.read(first, block);
        visit(block.data(), block.size());
        job_->poll();
    }
}

}  // namespace plcp_em::detail
