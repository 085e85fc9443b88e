// What every product needs around its own work: open the outputs, open the inputs, claim the checkpoint, commit.
#pragma once

#include "api/identity.hpp"
#include "api/outputs.hpp"
#include "api/steps.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/job.hpp"

namespace plcp_em::api {

struct product_job {
    product_job(const inputs& from, const options& settings) : job(settings), out(job, from) {
        io::open_checkpoint(job);
    }

    /// Adds the files that are wanted about a collection's strings.
    void add_strings(const std::optional<output_file>& lengths, const std::optional<output_file>& names,
                     sdsl_format format) {
        strings = {out.add_if(lengths, file_role::lengths, "int_vector"), format,
                   out.add_if(names, file_role::names, "lines")};
    }
    /// After the outputs, so that a bad path fails at once.
    open_inputs& open(const inputs& from) {
        in.emplace(job, from, strings.names != nullptr ? name_use::kept : name_use::dropped);
        if (strings.lengths != nullptr) in->require_shape(string_shape::collection, "a file of lengths");
        if (strings.names != nullptr) in->require_shape(string_shape::collection, "a file of names");
        strings.records = in->names();
        return *in;
    }
    /// As `claim_checkpoint`. Returns false if an earlier run has finished the job. `form` sums up the choices that
    /// shape only the outputs.
    bool claim(std::string_view name, const std::vector<u64>& choices, u64 form = 0) {
        claim_checkpoint(job, *in, name, choices);
        return !out.are_in_place(form);
    }
    report finish() {
        strings = {};
        in.reset();  // closing its scratch can still fail the job
        out.commit();
        io::close_checkpoint(job);
        return job.finish();
    }

    io::job job;
    outputs out;
    string_sinks strings;
    std::optional<open_inputs> in;
};

/// For a job that is one scan, and saves nothing.
inline options without_checkpoint(options settings) {
    settings.checkpoint_dir.clear();
    settings.checkpoint_every = settings.time_limit = std::nullopt;
    return settings;
}

/// `product` is not built for a circular string.
inline void refuse_circular(const inputs& from, const std::string& product) {
    if (from.shape != string_shape::circular) return;
    const std::string name = from.bwt ? from.bwt->name + ": " : from.text.empty() ? "" : from.text[0].name + ": ";
    throw input_error(name + product + " not built for a circular string; leave out `inputs::shape = circular`");
}

}  // namespace plcp_em::api
