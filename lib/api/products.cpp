// Each product in a job of its own: open the outputs, open the inputs, run the steps, commit.
#include "plcp_em/products.hpp"

#include "api/open_inputs.hpp"
#include "api/outputs.hpp"
#include "api/rank_products.hpp"
#include "format/spool.hpp"
#include "plcp/construct.hpp"
#include "verify/verify.hpp"

namespace plcp_em {
namespace {

/// `work(job, outputs)` owns the inputs, so that their scratch is closed while that can still fail the job.
template <class t_work>
report run(const inputs& from, const options& settings, t_work work) {
    io::job job(settings);
    api::outputs out(job, api::files_of(from));
    work(job, out);
    out.commit();
    return job.finish();
}

void require_text_alone(const inputs& from) {
    if (from.bwt) throw input_error(from.bwt->name + ": is a BWT, and this job takes only a text; leave it out");
}

void refuse_circular(const inputs& from, const std::string& product) {
    if (from.shape == string_shape::circular) throw input_error("a circular string has no " + product + " here");
}

}  // namespace

report write_plcp(const inputs& from, const output_file& plcp, sdsl_format format, const options& settings) {
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        io::output& file = out.add(plcp, file_role::plcp, "plcp");
        api::open_inputs in(job, from);
        if (from.shape != string_shape::circular) file.require_room(in.n() / 4);  // a power's root may be far shorter
        in.use([&](const order::bwt_arrays& arrays) { plcp::construct(job, arrays, file, format); });
    });
}

report write_lcp(const inputs& from, const lcp_outputs& to, sdsl_format format, const options& settings) {
    refuse_circular(from, "LCP array");
    if (to.lcp_bytes && (*to.lcp_bytes < 1 || *to.lcp_bytes > 8)) {
        throw input_error(to.lcp.name + ": a value cannot have " + std::to_string(*to.lcp_bytes) +
                          " bytes; give 1 to 8");
    }
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        io::output& file = out.add(to.lcp, file_role::lcp, to.lcp_bytes ? "raw" : "int_vector");
        api::open_inputs in(job, from);
        file.require_room(to.lcp_bytes ? in.n() * *to.lcp_bytes : in.n() / 8);
        in.use([&](const order::bwt_arrays& arrays) {
            api::write_lcp_array(job, arrays, file, {format, to.lcp_bytes});
        });
    });
}

report write_bwt(const inputs& from, const bwt_outputs& to, sdsl_format format, const options& settings) {
    require_text_alone(from);
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        io::output& file = out.add(to.bwt, file_role::bwt, "int_vector");
        io::output* samples = to.isa_samples ? &out.add(*to.isa_samples, file_role::isa, "isa_samples") : nullptr;
        const api::open_inputs in(job, from);
        file.require_room(in.text().size * std::min(in.text().width, 8U) / 8);
        io::function_sink nowhere([](const_bytes) {});
        in.write_bwt(file, samples != nullptr ? static_cast<io::sink&>(*samples) : nowhere, format);
    });
}

report write_text(const inputs& from, const output_file& text, sdsl_format format, const options& settings) {
    require_text_alone(from);
    refuse_circular(from, "text with a terminator");
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        io::output& file = out.add(text, file_role::text, "int_vector");
        const api::open_inputs in(job, from);
        in.require_fit_for_sdsl(alphabet::integers);
        file.require_room(in.text().data_bytes());
        job.begin_phase("write text", 0);
        job.facts().n = in.n();
        const auto type = in.text().width == 8 ? format::vector_type::bytes : format::vector_type::integers;
        format::write_int_vector(job, in.text(), type, format, file);
    });
}

report stream_index_parts(const inputs& from, const index_request& request, const options& settings) {
    refuse_circular(from, "index");
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        io::output* file = request.plcp ? &out.add(*request.plcp, file_role::plcp, "plcp") : nullptr;
        api::open_inputs in(job, from);
        if (file != nullptr) file->require_room(in.n() / 4);
        in.use([&](const order::bwt_arrays& arrays) { api::serve_index_request(job, arrays, request, file); });
    });
}

verdict verify_plcp(const inputs& from, const input_file& plcp, const options& settings) {
    io::job job(settings);
    verdict result;
    {
        const io::shared_source source = format::open_own_file(job, plcp);
        job.begin_phase("read vector", 0);
        const format::plcp_file file = format::open_plcp_file(job, source);
        job.facts().files.push_back({file_role::plcp, plcp.name, "plcp", "", file.circular ? "circular" : ""});
        inputs shaped = from;
        if (file.circular && from.shape == string_shape::linear) shaped.shape = string_shape::circular;
        api::open_inputs(job, shaped).use([&](const order::bwt_arrays& arrays) {
            const verify::proof found = verify::check_plcp(job, arrays, file);
            result = {{}, found.in_words, found.error_probability};
        });
    }
    result.facts = job.finish();
    return result;
}

}  // namespace plcp_em
