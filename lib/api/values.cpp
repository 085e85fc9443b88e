// `read_values` and `write_values`.
#include "api/product_job.hpp"
#include "format/file_kind.hpp"
#include "format/sdsl/plcp_file.hpp"
#include "format/spool.hpp"
#include "format/text/npy.hpp"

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

/// Raw values such as 3, 2, 2 start like one.
bool holds_plcp_file(io::job& job, const io::shared_source& file) {
    try {
        return format::is_like_plcp_file(*file) && format::open_plcp_file(job, file).size > 0;
    } catch (const input_error&) {
        return false;
    }
}

bool holds_npy(const io::shared_source& file) {
    return format::starts_like_npy(format::head_of(*file, format::npy_magic.size()));
}

/// Empty unless its header and its size are those of a file that has one. Zeros alone are raw values.
std::string kind_by_header(io::job& job, const io::shared_source& file) {
    if (format::head_of(*file, sizeof(u64)) == std::string(sizeof(u64), 0)) return "";
    if (holds_npy(file)) return "a NumPy array";
    if (holds_plcp_file(job, file)) return "a PLCP file";
    if (format::is_int_vector(*file)) return "an sdsl int_vector";
    return holds_isa_samples(file) ? "a file of ISA samples" : "";
}

format::packed_array open_raw(io::job& job, const io::shared_source& file, unsigned value_bytes) {
    if (const std::string kind = kind_by_header(job, file); !kind.empty()) {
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

/// The values that are wanted of a file.
class value_file {
  public:
    value_file(io::job& job, const io::shared_source& source, const value_request& wanted)
        : job_(&job), first_(wanted.first) {
        if (wanted.raw_bytes) {
            array_ = open_raw(job, source, *wanted.raw_bytes);
        } else if (holds_npy(source)) {
            array_ = format::open_npy(job, source).values;
        } else if (format::is_vector_of_values(*source)) {
            array_ = format::open_any_int_vector(source);
        } else if (holds_isa_samples(source)) {
            array_ = format::open_isa_samples(source).ranks;
        } else {
            plcp_ = open_plcp(job, source);
        }
        const u64 size = array_ ? array_->size : plcp_->size;
        end_ = wanted.end.value_or(size);
        if (std::max(first_, end_) > size)
            throw std::out_of_range("reaches past the " + std::to_string(size) + " values of " + source->name());
    }

    u64 size() const { return end_ - std::min(first_, end_); }
    /// `take` may overwrite the values.
    void for_each_batch(const std::function<void(span<u64>)>& take) const {
        const io::buffer<u64> batch(job_->memory(), 4 * kib);
        size_t filled = 0;
        const auto show = [&](u64 index, u64 value) {
            batch[filled++] = value;
            if (filled == batch.size() || index + 1 == end_) take(batch.first(std::exchange(filled, 0)));
        };
        if (plcp_) return format::for_each_plcp(*job_, *plcp_, first_, end_, show);
        format::array_reader(*job_, *array_, format::chunk_bytes).scan(first_, end_, show);
    }

  private:
    io::job* job_;
    u64 first_, end_;
    std::optional<format::packed_array> array_;
    std::optional<format::plcp_file> plcp_;
};

void copy_values(io::job& job, const input_file& file, value_request wanted, const api::array_sink& to) {
    const io::shared_source source = format::open_own_file(job, file);
    if (!kind_by_header(job, source).empty()) wanted.raw_bytes.reset();
    const value_file in(job, source, wanted);
    job.summary().n = in.size();
    job.begin_phase("write values", 2 * in.size());
    u64 largest = 0;
    in.for_each_batch([&](span<u64> values) {
        largest = std::max(largest, *std::max_element(values.begin(), values.end()));
        job.advance(values.size());
    });
    format::array_writer out(
        job.memory(), format::chunk_bytes, *to.to,
        to.shape_for(in.size(), largest, source->name() + ": its largest value", "array_output::raw_bytes"));
    in.for_each_batch([&](span<u64> values) {
        format::pack_in_place(values, out.width());
        out.put_packed(values);
        job.advance(values.size());
    });
    out.finish();
}

}  // namespace

void read_values(const input_file& file, const value_request& wanted, const value_receiver& receive,
                 const options& settings) {
    io::job job(settings);
    value_file(job, format::open_own_file(job, file), wanted).for_each_batch([&](span<u64> values) {
        receive(values.data(), values.size());
    });
}

report write_values(const input_file& file, const value_request& wanted, const array_output& to, sdsl_format format,
                    const options& settings) {
    const inputs from{{file}};
    api::product_job run(from, api::without_checkpoint(settings));
    copy_values(run.job, file, wanted, run.out.add_array(to, file_role::values, format));
    return run.finish();
}

}  // namespace plcp_em
