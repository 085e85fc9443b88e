// Each product in a job of its own: open the outputs, open the inputs, run the steps, commit.
#include "plcp_em/products.hpp"

#include "api/bwt_letters.hpp"
#include "api/forecasts.hpp"
#include "api/identity.hpp"
#include "api/outputs.hpp"
#include "api/steps.hpp"
#include "api/threshold_files.hpp"
#include "format/spool.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/job.hpp"
#include "io/limits.hpp"
#include "verify/verify.hpp"
#include "walk/workspace.hpp"

namespace plcp_em {
namespace {

using api::choice_of;

/// `work(job, outputs)` owns the inputs, so that their scratch is closed while that can still fail the job.
template <class t_work>
report run(const inputs& from, const options& settings, t_work work) {
    io::job job(settings);
    api::outputs out(job, from);
    io::open_checkpoint(job);
    work(job, out);
    out.commit();
    io::clear_checkpoint(job);
    return job.finish();
}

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
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        io::output& file = out.add(to.plcp, file_role::plcp, "plcp");
        const api::array_sink lengths{add_if(out, to.lengths, file_role::lengths, "int_vector"), format};
        api::open_inputs in(job, from);
        if (to.lengths) in.require_shape(string_shape::collection, "a file of lengths");
        if (from.shape != string_shape::circular) file.require_room(in.n() / 4);  // a power's root may be far shorter
        api::claim_checkpoint(job, in, "plcp", {choice_of(format), choice_of(to.lengths.has_value())});
        api::expect_phases(job, in, api::product::plcp);
        in.use([&](const walk::bwt_arrays& arrays) { api::write_plcp_file(job, arrays, file, format, lengths); });
    });
}

report write_lcp(const inputs& from, const lcp_outputs& to, sdsl_format format, const options& settings) {
    if (from.shape == string_shape::circular) throw input_error("an LCP array is not built for a circular string");
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        io::output& lcp = add_array(out, to.lcp, file_role::lcp);
        io::output* da = to.da ? &add_array(out, *to.da, file_role::da) : nullptr;
        const api::lcp_sinks sinks{{&lcp, format, to.lcp.raw_bytes},
                                   {da, format, to.da ? to.da->raw_bytes : std::nullopt},
                                   {add_if(out, to.lengths, file_role::lengths, "int_vector"), format}};
        api::open_inputs in(job, from);
        if (to.da || to.lengths)
            in.require_shape(string_shape::collection, to.da ? "a document array" : "a file of lengths");
        lcp.require_room(to.lcp.raw_bytes ? in.n() * *to.lcp.raw_bytes : in.n() / 8);
        if (da != nullptr) da->require_room(in.n() * to.da->raw_bytes.value_or(0));
        api::claim_checkpoint(job, in, "lcp",
                              {choice_of(format), choice_of(to.lcp.raw_bytes), choice_of(to.da.has_value()),
                               choice_of(sinks.da.raw_bytes), choice_of(to.lengths.has_value())});
        api::expect_phases(job, in, api::product::lcp);
        in.use([&](const walk::bwt_arrays& arrays) { api::write_lcp_array(job, arrays, sinks); });
    });
}

report write_thresholds(const inputs& from, const threshold_outputs& to, const options& settings) {
    if (from.shape == string_shape::circular) throw input_error("thresholds are not built for a circular string");
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        const api::threshold_files files(job, out, from, to);
        api::open_inputs in(job, from);
        in.letters();  // it throws here, before a BWT is built
        api::warn_about_readers(job, in, to);
        api::claim_checkpoint(job, in, "thresholds",
                              {api::number_bytes_for(to, in.n()), choice_of(to.samples), choice_of(to.one_terminator)});
        api::expect_phases(job, in, api::product::lcp);
        in.use([&](const walk::bwt_arrays& arrays) {
            walk::require_resources(job, arrays);
            const thresholds::file_form form = api::form_of(job, in, to);
            files.check_kept(arrays.bwt, form);
            api::write_threshold_files(job, arrays, files.sinks(form), form);
        });
        if (in.is_reordered()) {
            job.warn(to.prefix + ": the letters of its runs are not sorted by byte value, which the tools that read " +
                     "these files assume; build them from the text, with no `inputs::order`");
        }
    });
}

report write_bwt(const inputs& from, const bwt_outputs& to, sdsl_format format, const options& settings) {
    require_text_alone(from);
    if (to.isa_samples && from.shape == string_shape::collection) {
        throw input_error(to.isa_samples->name +
                          ": a collection has no ISA samples here, and needs none; leave them out");
    }
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        io::output& file = out.add(to.bwt, file_role::bwt, to.plain_terminator ? "raw" : "int_vector");
        io::output* samples = add_if(out, to.isa_samples, file_role::isa, "isa_samples");
        api::open_inputs in(job, from);
        file.require_room(in.text().size * std::min(in.text().width, 8U) / 8);
        if (in.reordering() && !to.plain_terminator)
            job.warn(to.bwt.name +
                     ": an int_vector does not tell its order; give the same `inputs::order` wherever it is read");
        api::claim_checkpoint(
            job, in, "bwt", {choice_of(format), choice_of(to.isa_samples.has_value()), choice_of(to.plain_terminator)});
        api::bwt_letters letters(job, in, to.plain_terminator, file);
        in.write_bwt(letters, samples, format);
    });
}

report write_text(const inputs& from, const output_file& text, sdsl_format format, const options& settings) {
    require_text_alone(from);
    if (from.shape == string_shape::circular)
        throw input_error("a circular string has no terminator to be written with");
    options unsaved = settings;  // it is one scan
    unsaved.checkpoint_dir.clear();
    return run(from, unsaved, [&](io::job& job, api::outputs& out) {
        io::output& file = out.add(text, file_role::text, "int_vector");
        const api::open_inputs in(job, from);
        in.require_fit_for_sdsl(alphabet::integers);
        file.require_room(in.text().data_bytes());
        job.begin_phase("write text", 0);
        job.summary().n = in.n();
        const auto type = in.text().width == 8 ? format::vector_type::bytes : format::vector_type::integers;
        format::write_int_vector(job, in.text(), type, format, file);
    });
}

report stream_index_parts(const inputs& from, const index_request& request, const options& settings) {
    return run(from, settings, [&](io::job& job, api::outputs& out) {
        io::output* file = add_if(out, request.plcp, file_role::plcp, "plcp");
        api::open_inputs in(job, from);
        in.require_shape(string_shape::linear, "an index");
        if (file != nullptr) file->require_room(in.n() / 4);
        api::claim_checkpoint(job, in, api::name_in_checkpoint(request),
                              {choice_of(request.format), choice_of(request.plcp.has_value())});
        api::expect_phases(job, in, api::product::lcp);
        in.use([&](const walk::bwt_arrays& arrays) { api::serve_index_request(job, arrays, request, file); });
    });
}

verdict verify_plcp(const inputs& from, const input_file& plcp, const options& settings) {
    io::job job(settings);
    io::open_checkpoint(job);
    verdict result;
    {
        const io::shared_source source = format::open_own_file(job, plcp);
        job.begin_phase("read vector", 0);
        const format::plcp_file file = format::open_plcp_file(job, source);
        job.summary().files.push_back({file_role::plcp, plcp.name, "plcp", "", file.circular ? "circular" : ""});
        std::optional<inputs> circular;
        if (file.circular && from.shape == string_shape::linear) circular.emplace(from).shape = string_shape::circular;
        api::open_inputs in(job, circular ? *circular : from);
        api::claim_checkpoint(job, in, "verdict", {}, source);
        // The file's length must not choose among the BWT's readings. Only a walk may.
        if (in.has_other_readings() && in.n() != (file.circular ? file.circular->n : file.size))
            in.use([&](const walk::bwt_arrays& arrays) { api::serve_index_request(job, arrays, {}, nullptr); });
        api::expect_phases(job, in, api::product::verdict);
        in.use([&](const walk::bwt_arrays& arrays) {
            const verify::proof found = verify::check_plcp(job, arrays, file);
            result = {{}, found.in_words, found.error_probability};
        });
    }
    io::clear_checkpoint(job);
    result.facts = job.finish();
    return result;
}

}  // namespace plcp_em
