// `read_values`.
#include "format/file_kind.hpp"
#include "format/sdsl/plcp_file.hpp"
#include "format/spool.hpp"
#include "io/job.hpp"
#include "plcp_em/products.hpp"

namespace plcp_em {
namespace {

bool holds_isa_samples(const io::shared_source& file) {
    if (format::is_like_plcp_file(*file) || !format::is_int_vector(*file, sizeof(u64))) return false;
    try {
        return format::open_isa_samples(file).ranks.size > 0;
    } catch (const input_error&) {
        return false;
    }
}

/// Empty unless its header and its size are those of a file that has one. Zeros alone are raw values.
std::string kind_by_header(const io::shared_source& file) {
    if (format::head_of(*file, sizeof(u64)) == std::string(sizeof(u64), 0)) return "";
    if (format::is_like_plcp_file(*file)) return "a PLCP file";
    if (format::is_int_vector(*file)) return "an sdsl int_vector";
    return holds_isa_samples(file) ? "a file of ISA samples" : "";
}

format::packed_array open_raw(io::job& job, const io::shared_source& file, unsigned value_bytes) {
    if (const std::string kind = kind_by_header(file); !kind.empty()) {
        job.warn(file->name() + ": is " + kind + ", whose header is here read as values; to print what it holds, " +
                 "leave out `value_request::raw_bytes`");
    }
    if (value_bytes < 1 || value_bytes > 8 || file->size() % value_bytes != 0) {
        throw input_error(file->name() + ": its " + std::to_string(file->size()) + " bytes are no whole values of " +
                          std::to_string(value_bytes) + " bytes, from 1 to 8; check `value_request::raw_bytes`");
    }
    return {file, 0, file->size() / value_bytes, 8 * value_bytes};
}

format::plcp_file open_plcp(io::job& job, const io::shared_source& file) {
    try {
        return format::open_plcp_file(job, file);
    } catch (const input_error& cause) {
        if (format::is_like_plcp_file(*file)) throw;
        throw input_error(
            cause.what() +
            std::string(". If it holds raw integers, as a document array does, give `value_request::raw_bytes`"));
    }
}

}  // namespace

void read_values(const input_file& file, const value_request& wanted, const value_receiver& receive,
                 const options& settings) {
    io::job job(settings);
    const io::shared_source source = format::open_own_file(job, file);
    std::optional<format::packed_array> array;
    std::optional<format::plcp_file> plcp;
    if (wanted.raw_bytes) {
        array = open_raw(job, source, *wanted.raw_bytes);
    } else if (format::is_vector_of_values(*source)) {
        array = format::open_any_int_vector(source);
    } else if (holds_isa_samples(source)) {
        array = format::open_isa_samples(source).ranks;
    } else {
        plcp = open_plcp(job, source);
    }
    const u64 size = array ? array->size : plcp->size, end = wanted.end.value_or(size);
    if (std::max(wanted.first, end) > size) {
        throw std::out_of_range("reaches past the " + std::to_string(size) + " values of " + source->name());
    }
    const io::buffer<u64> batch(job.memory(), 4 * kib);
    size_t filled = 0;
    const auto show = [&](u64 index, u64 value) {
        batch[filled++] = value;
        if (filled == batch.size() || index + 1 == end) receive(batch.data(), std::exchange(filled, 0));
    };
    if (plcp) return format::for_each_plcp(job, *plcp, wanted.first, end, show);
    format::array_reader(job, *array, format::chunk_bytes).scan(wanted.first, end, show);
}

}  // namespace plcp_em
