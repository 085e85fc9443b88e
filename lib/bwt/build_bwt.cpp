// The public entry point, on plain files.
#include "bwt/construct.hpp"
#include "format/int_vector.hpp"
#include "io/output.hpp"
#include "plcp_em/engine.hpp"

namespace plcp_em {

report build_bwt(const input_file& text, const output_file& bwt, const output_file& isa_samples, sdsl_format format,
                 const options& settings) {
    io::job job(settings);
    const format::packed_array symbols = format::open_int_vector(io::open_input(job, text), format::vector_type::bytes);
    if (!bwt.receiver && !isa_samples.receiver && io::same_path(bwt.name, isa_samples.name)) {
        throw input_error(bwt.name + ": is the output path of both the BWT and the ISA samples; choose two paths");
    }
    io::output bwt_output(job, bwt, {text}), samples_output(job, isa_samples, {text});
    bwt_output.require_room(symbols.size);
    samples_output.require_room(symbols.size / bwt::sample_rate * bit_width(symbols.size) / 8);

    bwt::write_bwt(job, symbols, bwt_output, samples_output, format);

    bwt_output.seal();
    samples_output.seal();
    bwt_output.commit();
    samples_output.commit();
    return job.finish();
}

}  // namespace plcp_em
