#include "plcp_em/engine.hpp"

#include "io/output.hpp"
#include "plcp/construct.hpp"

namespace plcp_em {
namespace {

std::vector<input_file> list_files(const bwt_files& files) {
    std::vector<input_file> all{files.bwt};
    for (const auto* other : {&files.text, &files.isa_samples, &files.isa, &files.sa}) {
        if (*other) all.push_back(**other);
    }
    return all;
}

plcp::input open_files(io::job& job, const bwt_files& files, plcp::string_shape shape) {
    const auto open = [&](const input_file& file, format::vector_type type) {
        return format::open_int_vector(io::open_input(job, file), type);
    };
    plcp::input from{open(files.bwt, format::vector_type_of(files.symbols))};
    from.shape = shape;
    if (files.text) from.text = open(*files.text, format::vector_type_of(files.symbols));
    if (files.isa_samples) {
        from.positions = format::open_isa_samples(io::open_input(job, *files.isa_samples));
    } else if (files.isa) {
        from.positions = format::isa_samples{open(*files.isa, format::vector_type::integers), 1};
    } else if (files.sa) {
        from.positions = plcp::suffix_array{open(*files.sa, format::vector_type::integers)};
    }
    return from;
}

/// Opens the files, calls `write(job, input, sink)`, and commits the output, if there is one.
template <class t_write>
report run(const bwt_files& files, plcp::string_shape shape, const std::optional<output_file>& target,
           u64 least_bits_per_symbol, const options& settings, t_write write) {
    io::job job(settings);
    const plcp::input from = open_files(job, files, shape);
    std::optional<io::output> out;
    if (target) out.emplace(job, *target, list_files(files));
    // A circular string's root may be far shorter.
    if (out && shape == plcp::string_shape::linear) out->require_room(from.bwt.size * least_bits_per_symbol / 8);
    write(job, from, out ? &*out : nullptr);
    if (out) out->commit();
    return job.finish();
}

report run_plcp(const bwt_files& files, plcp::string_shape shape, const output_file& target, sdsl_format format,
                const options& settings) {
    return run(files, shape, target, 2, settings, [&](io::job& job, const plcp::input& from, io::sink* out) {
        plcp::write_plcp(job, from, *out, format);
    });
}

}  // namespace

report build_plcp(const bwt_files& input, const output_file& plcp, sdsl_format format, const options& settings) {
    return run_plcp(input, plcp::string_shape::linear, plcp, format, settings);
}

report build_circular_plcp(const bwt_files& input, const output_file& plcp, sdsl_format format,
                           const options& settings) {
    return run_plcp(input, plcp::string_shape::circular, plcp, format, settings);
}

report build_lcp(const bwt_files& input, const output_file& lcp, sdsl_format format, const options& settings) {
    return run(
        input, plcp::string_shape::linear, lcp, 1, settings,
        [&](io::job& job, const plcp::input& from, io::sink* out) { plcp::write_lcp(job, from, *out, {format}); });
}

report build_index_parts(const bwt_files& input, const index_request& request, const options& settings) {
    return run(input, plcp::string_shape::linear, request.plcp, 2, settings,
               [&](io::job& job, const plcp::input& from, io::sink* out) {
                   plcp::stream_index_parts(job, from, request, out);
               });
}

}  // namespace plcp_em
