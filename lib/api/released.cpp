// The functions of <plcp_em/engine.hpp> and <plcp_em/text.hpp>, which only call those of <plcp_em/products.hpp>.
#include "plcp_em/engine.hpp"
#include "plcp_em/text.hpp"

namespace plcp_em {

inputs inputs_of(const bwt_files& files) {
    inputs from{{}, files.bwt, files.isa_samples ? files.isa_samples : files.isa, files.sa};
    if (files.text) from.text = {*files.text};
    from.cached_as = files.symbols;
    return from;
}

report build_plcp(const bwt_files& input, const output_file& plcp, sdsl_format format, const options& settings) {
    return write_plcp(inputs_of(input), {plcp}, format, settings);
}

report build_circular_plcp(const bwt_files& input, const output_file& plcp, sdsl_format format,
                           const options& settings) {
    inputs from = inputs_of(input);
    from.shape = string_shape::circular;
    return write_plcp(from, {plcp}, format, settings);
}

report build_lcp(const bwt_files& input, const output_file& lcp, sdsl_format format, const options& settings) {
    return write_lcp(inputs_of(input), {{lcp}}, format, settings);
}

report build_bwt(const input_file& text, const output_file& bwt, const output_file& isa_samples, sdsl_format format,
                 const options& settings) {
    inputs from{{text}};
    from.cached_as = alphabet::bytes;
    return write_bwt(from, {bwt, isa_samples}, format, settings);
}

report build_index_parts(const bwt_files& input, const index_request& request, const options& settings) {
    return stream_index_parts(inputs_of(input), request, settings);
}

text_report read_text(const input_file& text, const output_file& out, sdsl_format format, const text_options& how,
                      const options& settings) {
    inputs from{{text}};
    from.text_form = how;
    options reporting = settings;
    reporting.on_text_file = nullptr;
    const report facts = write_text(from, out, format, reporting);
    text_report read = facts.files.front().text.value();
    read.warnings = facts.warnings;
    return read;
}

}  // namespace plcp_em
