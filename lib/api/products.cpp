// Each product in a job of its own: open the outputs, open the inputs, make it in a workspace, commit.
#include "plcp_em/products.hpp"

#include "api/bwt_letters.hpp"
#include "api/forecasts.hpp"
#include "api/identity.hpp"
#include "api/outputs.hpp"
#include "api/steps.hpp"
#include "api/threshold_files.hpp"
#include "api/with_workspace.hpp"
#include "format/spool.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/job.hpp"
#include "io/limits.hpp"
#include "plcp/construct.hpp"
#include "verify/verify.hpp"

namespace plcp_em {
namespace {

using api::choice_of;

/// What every product needs around its own work.
struct product_job {
    product_job(const inputs& from, const options& settings) : job(settings), out(job, from) {
        io::open_checkpoint(job);
    }

    /// After the outputs, so that a bad path fails at once.
    api::open_inputs& open(const inputs& from) { return in.emplace(job, from); }
    /// As `api::claim_checkpoint`. Returns false if an earlier run has finished the job. `form` sums up the choices
    /// that shape only the outputs.
    bool claim(std::string_view name, const std::vector<u64>& choices, u64 form = 0) {
        api::claim_checkpoint(job, *in, name, choices);
        return !out.are_in_place(form);
    }
    report finish() {
        in.reset();  // closing its scratch can still fail the job
        out.commit();
        io::close_checkpoint(job);
        return job.finish();
    }

    io::job job;
    api::outputs out;
    std::optional<api::open_inputs> in;
};

void require_text_alone(const inputs& from) {
    if (from.bwt) throw input_error(from.bwt->name + ": is a BWT, and this job takes only a text; leave it out");
}

io::output* add_if(api::outputs& out, const std::optional<output_file>& file, file_role role,
                   const std::string& format) {
    return file ? &out.add(*file, role, format) : nullptr;
}

io::output& add_array(api::outputs& out, const array_output& array, file_role role) {
    if (array.raw_bytes && (*array.raw_bytes < 1 || *array.raw_bytes > 8)) {
        throw input_error(array.file.name + ": a value cannot have " + std::to_string(*array.raw_bytes) +
                          " bytes; give 1 to 8");
    }
    return out.add(array.file, role, array.raw_bytes ? "raw" : "int_vector");
}

}  // namespace

std::optional<std::uint64_t> machine_ram_bytes() {
    return io::machine_limits().ram_bytes();
}

report write_plcp(const inputs& from, const plcp_outputs& to, sdsl_format format, const options& settings) {
    product_job run(from, settings);
    io::output& file = run.out.add(to.plcp, file_role::plcp, "plcp");
    const api::array_sink lengths{add_if(run.out, to.lengths, file_role::lengths, "int_vector"), format};
    api::open_inputs& in = run.open(from);
    if (to.lengths) in.require_shape(string_shape::collection, "a file of lengths");
    if (from.shape != string_shape::circular) file.require_room(in.n() / 4);  // a power's root may be far shorter
    api::expect_phases(run.job, in, api::product::plcp);
    if (run.claim("plcp", {choice_of(format), choice_of(to.lengths.has_value())}))
        api::with_workspace(run.job, in,
                            [&](walk::workspace& work) { api::write_plcp_file(work, file, format, lengths); });
    return run.finish();
}

report write_lcp(const inputs& from, const lcp_outputs& to, sdsl_format format, const options& settings) {
    if (from.shape == string_shape::circular) throw input_error("an LCP array is not built for a circular string");
    product_job run(from, settings);
    io::output& lcp = add_array(run.out, to.lcp, file_role::lcp);
    io::output* da = to.da ? &add_array(run.out, *to.da, file_role::da) : nullptr;
    const api::lcp_sinks sinks{{&lcp, format, to.lcp.raw_bytes},
                               {da, format, to.da ? to.da->raw_bytes : std::nullopt},
                               {add_if(run.out, to.lengths, file_role::lengths, "int_vector"), format}};
    api::open_inputs& in = run.open(from);
    if (to.da || to.lengths)
        in.require_shape(string_shape::collection, to.da ? "a document array" : "a file of lengths");
    lcp.require_room(to.lcp.raw_bytes ? in.n() * *to.lcp.raw_bytes : in.n() / 8);
    if (da != nullptr) da->require_room(in.n() * to.da->raw_bytes.value_or(0));
    api::expect_phases(run.job, in, api::product::lcp);
    if (run.claim("lcp", {choice_of(format), choice_of(to.da.has_value()), choice_of(to.lengths.has_value())},
                  16 * choice_of(sinks.lcp.raw_bytes) + choice_of(sinks.da.raw_bytes)))
        api::with_workspace(run.job, in, [&](walk::workspace& work) { api::write_lcp_array(work, sinks); });
    return run.finish();
}

report write_thresholds(const inputs& from, const threshold_outputs& to, const options& settings) {
    if (from.shape == string_shape::circular) throw input_error("thresholds are not built for a circular string");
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
    io::output* samples = add_if(run.out, to.isa_samples, file_role::isa, "isa_samples");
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
    options unsaved = settings;  // it is one scan
    unsaved.checkpoint_dir.clear();
    unsaved.checkpoint_every = unsaved.time_limit = std::nullopt;
    product_job run(from, unsaved);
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
    io::output* file = add_if(run.out, request.plcp, file_role::plcp, "plcp");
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
