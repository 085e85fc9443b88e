#include "cli/commands.hpp"

#include <charconv>

#include "cli/inputs.hpp"
#include "cli/process.hpp"
#include "cli/tree.hpp"
#include "cli/units.hpp"
#include "format/byte_stream.hpp"
#include "format/plcp_file.hpp"
#include "io/output.hpp"
#include "plcp/construct.hpp"

namespace plcp_em::cli {
namespace {

/// An output that is opened before the long work, so that a bad path fails at once.
class result final : public io::sink {
  public:
    result(io::job& job, const request& asked, std::string path) : job_(&job), asked_(&asked), path_(std::move(path)) {
        open();
    }

    void append(const_bytes data) override {
        output_->append(data);
        size_ += data.size();
    }
    void require_room(u64 size) const { output_->require_room(size); }
    /// Forgets what an attempt that failed has written.
    io::sink& from_start() {
        if (size_ > 0) open();
        return *this;
    }
    /// Syncs the file. This is the last moment at which a signal keeps an earlier output in place.
    void seal() {
        job_->begin_phase("sync", 0);
        output_->seal();
        if (stop_requested()) throw cancelled_error("cancelled before the output was in place");
    }
    /// Renames the sealed file into place.
    file_note commit(const std::string& role, const std::string& format, const std::string& description) {
        output_->commit();
        return {role, path_, format, description + ", " + show_size(size_)};
    }

  private:
    void open() {
        output_.emplace(*job_, output_file{path_}, input_files(*asked_));
        size_ = 0;
    }

    io::job* job_;
    const request* asked_;
    std::string path_;
    std::optional<io::output> output_;
    u64 size_ = 0;
};

struct discarding_sink final : io::sink {
    void append(const_bytes) override {}
};

std::string for_sdsl(const request& asked) {
    return asked.generation == sdsl_format::v2 ? " for sdsl 2" : " for sdsl 3";
}

void build_plcp(io::job& job, const request& asked, summary& done) {
    result out(job, asked, *asked.output);
    inputs in(job, asked, done);
    if (!done.circular) out.require_room(in.n() / 4);  // a circular string may be a power of a short one
    in.use([&](const plcp::input& from) { plcp::write_plcp(job, from, out.from_start(), asked.generation); });
    out.seal();
    done.outputs.push_back(out.commit("plcp", "plcp", "PLCP" + for_sdsl(asked)));
}

void build_bwt(io::job& job, const request& asked, summary& done) {
    result out(job, asked, *asked.output);
    std::optional<result> samples;
    if (asked.isa_output) {
        samples.emplace(job, asked, *asked.isa_output);
        if (io::same_path(*asked.output, *asked.isa_output)) {
            throw usage_error("--output and --isa name the same file; choose two");
        }
    }
    inputs in(job, asked, done);
    out.require_room(in.n());
    discarding_sink nowhere;
    in.write_bwt(out, samples ? samples->from_start() : nowhere);
    out.seal();
    if (samples) samples->seal();
    done.outputs.push_back(out.commit("bwt", "int_vector", "BWT" + for_sdsl(asked)));
    if (samples) done.outputs.push_back(samples->commit("isa", "isa_samples", "ISA samples" + for_sdsl(asked)));
}

void build_lcp(io::job& job, const request& asked, summary& done) {
    result out(job, asked, *asked.output);
    inputs in(job, asked, done);
    out.require_room(asked.lcp_bytes ? in.n() * *asked.lcp_bytes : in.n() / 8);
    const plcp::lcp_layout layout{asked.generation, asked.lcp_bytes};
    in.use([&](const plcp::input& from) { plcp::write_lcp(job, from, out.from_start(), layout); });
    out.seal();
    done.outputs.push_back(asked.lcp_bytes
                               ? out.commit("lcp", "raw", "LCP, " + show_count(*asked.lcp_bytes, "byte") + " a value")
                               : out.commit("lcp", "int_vector", "LCP" + for_sdsl(asked)));
}

void build_cst(io::job& job, const request& asked, summary& done) {
    result out(job, asked, *asked.output);
    inputs in(job, asked, done);
    in.require_plain_bytes();
    out.require_room(in.n() / 2);  // the PLCP and the parentheses alone
    if (asked.bwt) {
        in.use([&](const plcp::input& from) { done.cost = write_tree(job, from, out.from_start()); });
    } else {
        done.cost = write_tree(job, in.text(), out);
    }
    out.seal();
    done.outputs.push_back(out.commit("cst", "cst_sct3", "cst_sct3<csa_wt<>, lcp_support_sada<>>" + for_sdsl(asked)));
}

void dump(io::job& job, const request& asked) {
    const format::plcp_file file = format::open_plcp_file(job, format::open_seekable(job, {*asked.plcp}));
    const u64 first = asked.range.first, end = asked.range.end.value_or(file.size);
    if (std::max(first, end) > file.size) {
        throw usage_error("--range reaches past the " + show_count(file.size, "value") + " of " + *asked.plcp);
    }
    standard_output console;
    io::writer out(job.memory(), format::chunk_bytes, console);
    format::for_each_plcp(job, file, first, end, [&](u64, u64 value) {
        std::array<char, 21> line{};
        char* stop = std::to_chars(line.data(), &line.back(), value).ptr;
        *stop++ = '\n';
        out.write(as_bytes(span<const char>(line.data(), static_cast<size_t>(stop - line.data()))));
    });
    out.flush();
}

void verify_plcp(io::job& job, request asked, summary& done) {
    const io::shared_source file = format::open_seekable(job, {*asked.plcp});
    job.begin_phase("read vector", 0);
    asked.bwt_form.circular = format::open_plcp_file(job, file).circular.has_value();
    if (asked.bwt_form.circular && (asked.bwt_form.terminator || asked.bwt_form.primary)) {
        throw input_error(file->name() + ": is of a circular string, but the BWT has a terminator; check both files");
    }
    done.inputs.push_back({"plcp", *asked.plcp, "plcp", asked.bwt_form.circular ? "circular PLCP" : "PLCP"});
    inputs(job, asked, done).use([&](const plcp::input& from) { done.verdict = verify::verify_plcp(job, from, file); });
    job.facts().n = done.verdict->n;
    job.facts().max_lcp = done.verdict->max_lcp;
}

}  // namespace

summary run_command(io::job& job, const request& asked) {
    summary done;
    switch (asked.action) {
        case command::build:
            build_plcp(job, asked, done);
            break;
        case command::bwt:
            build_bwt(job, asked, done);
            break;
        case command::lcp:
            build_lcp(job, asked, done);
            break;
        case command::cst:
            build_cst(job, asked, done);
            break;
        case command::dump:
            dump(job, asked);
            break;
        case command::verify:
            verify_plcp(job, asked, done);
            break;
    }
    done.cost = asked.action == command::cst ? with_tree(job.finish(), done.cost) : job.finish();
    return done;
}

}  // namespace plcp_em::cli
