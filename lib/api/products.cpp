// Each product in a job of its own: open the outputs, open the inputs, make it in a workspace, commit.
#include "plcp_em/products.hpp"

#include "api/bwt_letters.hpp"
#include "api/forecasts.hpp"
#include "api/product_job.hpp"
#include "api/threshold_files.hpp"
#include "api/with_workspace.hpp"
#include "format/spool.hpp"
#include "io/limits.hpp"
#include "plcp/construct.hpp"
#include "verify/verify.hpp"

namespace plcp_em {
namespace {

using api::choice_of;
using api::product_job;

void require_text_alone(const inputs& from) {
    if (from.bwt) throw input_error(from.bwt->name + ": is a BWT, and this job takes only a text; leave it out");
}

/// The suffix, LCP and document arrays, once their sinks are open.
report write_arrays(product_job& run, const inputs& from, const api::array_sinks& sinks, sdsl_format format) {
    api::open_inputs& in = run.open(from);
    const bool has_lcp = sinks.lcp.to != nullptr, has_da = sinks.da.to != nullptr, has_sa = sinks.sa.to != nullptr;
    if (has_da) in.require_shape(string_shape::collection, "a document array");
    if (has_sa) run.out.require_room(sinks.sa.to, in.n() / 8 * api::sa_shape(in.string(), sinks).width);
    u64 form = 0;
    for (const api::array_sink& each : {sinks.lcp, sinks.da, sinks.sa}) {
        run.out.require_room(each.to, each.raw_bytes ? in.n() * *each.raw_bytes : in.n() / 8);
        form = 32 * form + 2 * choice_of(each.raw_bytes) + choice_of(each.is_npy);
    }
    api::expect_phases(run.job, in, has_lcp ? api::product::lcp : api::product::sa);
    if (run.claim("arrays",
                  {choice_of(format), choice_of(has_lcp), choice_of(has_da), choice_of(has_sa),
                   choice_of(sinks.drop_terminator), choice_of(run.strings.lengths != nullptr)},
                  form)) {
        api::with_workspace(run.job, in, [&](walk::workspace& work) {
            api::write_arrays(work, sinks);
            api::write_strings(work, run.strings);
        });
    }
    return run.finish();
}

}  // namespace

std::optional<std::uint64_t> machine_ram_bytes() {
    return io::machine_limits().ram_bytes();
}

report write_plcp(const inputs& from, const plcp_outputs& to, sdsl_format format, const options& settings) {
    product_job run(from, settings);
    io::output& file = run.out.add(to.plcp, file_role::plcp, "plcp");
    run.add_strings(to.lengths, to.names, format);
    api::open_inputs& in = run.open(from);
    if (from.shape != string_shape::circular) file.require_room(in.n() / 4);  // a power's root may be far shorter
    api::expect_phases(run.job, in, api::product::plcp);
    if (run.claim("plcp", {choice_of(format), choice_of(to.lengths.has_value())})) {
        api::with_workspace(run.job, in, [&](walk::workspace& work) {
            plcp::construct(work, file, format);
            api::write_strings(work, run.strings);
        });
    }
    return run.finish();
}

report write_lcp(const inputs& from, const lcp_outputs& to, sdsl_format format, const options& settings) {
    api::refuse_circular(from, "an LCP array is");
    product_job run(from, settings);
    const api::array_sinks sinks{run.out.add_array(to.lcp, file_role::lcp, format),
                                 run.out.add_array(to.da, file_role::da, format),
                                 run.out.add_array(to.sa, file_role::sa, format)};
    run.add_strings(to.lengths, to.names, format);
    return write_arrays(run, from, sinks, format);
}

report write_sa(const inputs& from, const sa_outputs& to, sdsl_format format, const options& settings) {
    api::refuse_circular(from, "a suffix array is");
    product_job run(from, settings);
    const api::array_sinks sinks{{}, {}, run.out.add_array(to.sa, file_role::sa, format), to.drop_terminator};
    run.add_strings(to.lengths, to.names, format);
    return write_arrays(run, from, sinks, format);
}

report scan_rows(const inputs& from, const std::vector<row_column>& columns, const row_receiver& receive,
                 const options& settings) {
    api::refuse_circular(from, "rows are");
    product_job run(from, settings);
    api::open_inputs& in = run.open(from);
    u64 chosen = 0;
    for (const row_column each : columns) chosen |= u64{1} << choice_of(each);
    const bool has_lcp = std::find(columns.begin(), columns.end(), row_column::lcp) != columns.end();
    api::expect_phases(run.job, in, has_lcp ? api::product::matches : api::product::sa);
    api::claim_checkpoint(run.job, in, "rows", {chosen});
    api::with_workspace(run.job, in, [&](walk::workspace& work) {
        api::serve_rows(work, columns, in.is_reordered() ? std::optional(in.letters()) : std::nullopt, receive);
    });
    return run.finish();
}

report write_thresholds(const inputs& from, const threshold_outputs& to, const options& settings) {
    api::refuse_circular(from, "thresholds are");
    product_job run(from, settings);
    const api::threshold_files files(run.job, run.out, from, to);
    api::open_inputs& in = run.open(from);
    in.letters();  // it throws here, before a BWT is built
    api::warn_about_readers(run.job, in, to);
    api::expect_phases(run.job, in, api::product::lcp);
    if (run.claim("thresholds",
                  {api::number_bytes_for(to, in.n()), choice_of(to.samples), choice_of(to.one_terminator)})) {
        files.check_kept(in);
        api::with_workspace(run.job, in, [&](walk::workspace& work) {
            const thresholds::file_form form = api::form_of(run.job, in, to);
            thresholds::write_thresholds(work, plcp::find_plcp_bits(work), files.sinks(form), form);
        });
        api::warn_about_separators(run.job, in, to);
    }
    if (in.is_reordered()) {
        run.job.warn(to.prefix + ": the letters of its runs are not sorted by byte value, which the tools that read " +
                     "these files assume; build them from the text, with no `inputs::order`");
    }
    return run.finish();
}

report write_bwt(const inputs& from, const bwt_outputs& to, sdsl_format format, const options& settings) {
    require_text_alone(from);
    if (to.isa_samples && from.shape == string_shape::collection) {
        throw input_error(to.isa_samples->name +
                          ": a collection has no ISA samples here, and needs none; leave them out");
    }
    product_job run(from, settings);
    io::output& file = run.out.add(to.bwt, file_role::bwt, to.plain_terminator ? "raw" : "int_vector");
    io::output* samples = run.out.add_if(to.isa_samples, file_role::isa, "isa_samples");
    api::open_inputs& in = run.open(from);
    file.require_room(in.text().size * std::min(in.text().width, 8U) / 8);
    if (in.reordering() && !to.plain_terminator)
        run.job.warn(to.bwt.name +
                     ": an int_vector does not tell its order; give the same `inputs::order` wherever it is read");
    if (run.claim("bwt", {choice_of(format), choice_of(to.isa_samples.has_value()), choice_of(to.plain_terminator)})) {
        api::bwt_letters letters(run.job, in, to.plain_terminator, file);
        in.write_bwt(letters, samples, format);
    }
    return run.finish();
}

report write_text(const inputs& from, const output_file& text, sdsl_format format, const options& settings) {
    require_text_alone(from);
    if (from.shape == string_shape::circular)
        throw input_error("a circular string has no terminator to be written with");
    product_job run(from, api::without_checkpoint(settings));
    io::output& file = run.out.add(text, file_role::text, "int_vector");
    const api::open_inputs& in = run.open(from);
    in.require_fit_for_sdsl(alphabet::integers);
    file.require_room(in.text().data_bytes());
    run.job.begin_phase("write text", 0);
    run.job.summary().n = in.n();
    const auto type = in.text().width == 8 ? format::vector_type::bytes : format::vector_type::integers;
    format::write_int_vector(run.job, in.text(), type, format, file);
    return run.finish();
}

report stream_index_parts(const inputs& from, const index_request& request, const options& settings) {
    product_job run(from, settings);
    io::output* file = run.out.add_if(request.plcp, file_role::plcp, "plcp");
    api::open_inputs& in = run.open(from);
    in.require_shape(string_shape::linear, "an index");
    if (file != nullptr) file->require_room(in.n() / 4);
    api::expect_phases(run.job, in, api::product::lcp);
    api::claim_checkpoint(run.job, in, api::name_in_checkpoint(request),
                          {choice_of(request.format), choice_of(request.plcp.has_value())});
    api::with_workspace(run.job, in, [&](walk::workspace& work) { api::serve_index_request(work, request, file); });
    return run.finish();
}

verdict verify_plcp(const inputs& from, const input_file& plcp, const options& settings) {
    std::optional<inputs> circular;
    product_job run(from, settings);
    verify::proof found;
    {
        const io::shared_source source = format::open_own_file(run.job, plcp);
        run.job.begin_phase("read vector", 0);
        const format::plcp_file file = format::open_plcp_file(run.job, source);
        run.job.summary().files.push_back({file_role::plcp, plcp.name, "plcp", "", file.circular ? "circular" : ""});
        if (file.circular && from.shape == string_shape::linear) circular.emplace(from).shape = string_shape::circular;
        api::open_inputs& in = run.open(circular ? *circular : from);
        api::expect_phases(run.job, in, api::product::verdict);
        api::claim_checkpoint(run.job, in, "verdict", {}, source);
        in.complete_bwt();
        // The file's length must not choose among the BWT's readings. Only a walk may.
        if (in.has_other_readings() && in.n() != (file.circular ? file.circular->n : file.size))
            api::with_workspace(run.job, in,
                                [](walk::workspace& work) { api::serve_index_request(work, {}, nullptr); });
        const verify::checker checker(run.job, in.bwt().width);
        api::with_workspace(run.job, in, [&](walk::workspace& work) { found = checker.check(work, file); });
    }
    return {run.finish(), found.in_words, found.error_probability};
}

}  // namespace plcp_em
