#include "api/threshold_files.hpp"

#include <filesystem>

#include "format/byte_order.hpp"
#include "format/file_kind.hpp"
#include "format/text/symbol_files.hpp"
#include "io/job.hpp"

namespace plcp_em::api {
namespace {

namespace fs = std::filesystem;

constexpr const char *heads_suffix = ".bwt.heads", *lengths_suffix = ".bwt.len";
/// What the tools that read these files expect, as long as it is enough.
constexpr unsigned usual_number_bytes = 5;

bool holds_runs(const std::string& path, const inputs& from) {
    const auto is_it = [&](const std::optional<input_file>& file) {
        std::error_code missing;
        return file && !file->contents && fs::equivalent(path, file->name, missing);
    };
    return is_it(from.bwt) || is_it(format::run_lengths_of(from));
}

/// Holds what it is given against a file.
class kept_file final : public io::sink {
  public:
    kept_file(io::job& job, const std::string& path) : file_(io::open_input(job, {path})), in_(job.memory(), 64 * kib) {
        in_.open(*file_);
    }

    void append(const_bytes data) override {
        require(data.size() <= in_.remaining_bytes());
        while (!data.empty()) {
            const const_bytes stored = in_.peek(1);
            const size_t count = std::min(stored.size(), data.size());
            require(std::equal(data.begin(), data.begin() + count, stored.begin()));
            in_.drop(count);
            data = data.subspan(count);
        }
    }
    void finish() const { require(in_.remaining_bytes() == 0); }

  private:
    void require(bool holds) const {
        if (holds) return;
        throw input_error(file_->name() + ": is an input, and differs from what belongs beside the thresholds: whole " +
                          "runs, a 0 for each terminator, and numbers of one size; choose another prefix");
    }

    io::shared_source file_;
    io::reader in_;
};

}  // namespace

unsigned number_bytes_for(const threshold_outputs& to, u64 n) {
    const auto needed = static_cast<unsigned>(ceil_div(bit_width((n - 1) | 1), 8));
    if (to.number_bytes.value_or(needed) >= needed)
        return to.number_bytes.value_or(std::max(needed, usual_number_bytes));
    throw input_error(to.prefix + ": ranks up to " + std::to_string(n - 1) + " overflow " +
                      std::to_string(*to.number_bytes) +
                      "-byte integers; use `threshold_outputs::number_bytes = " + std::to_string(needed) + "` or more");
}

void warn_about_readers(io::job& job, const open_inputs& in, const threshold_outputs& to) {
    if (const unsigned size = number_bytes_for(to, in.n()); size != usual_number_bytes) {
        job.warn(to.prefix + ": its numbers have " + std::to_string(size) + " bytes, and no release of Movi, MONI or " +
                 "SPUMONI reads any but 5; " +
                 (size > usual_number_bytes && number_bytes_for({}, in.n()) > usual_number_bytes
                      ? "split the text, or build the reader for that size"
                      : "leave out `threshold_outputs::number_bytes`"));
    }
    if (to.samples && in.record_separators() > 0) {
        job.warn(to.prefix +
                 ": the records are joined by byte 1, but MONI joins them with nothing, and would find wrong " +
                 "matches; for MONI, give `text_options::no_separator`");
    }
}

thresholds::file_form form_of(io::job& job, const open_inputs& in, const threshold_outputs& to) {
    thresholds::file_form form{in.letters(), number_bytes_for(to, in.n())};
    if (to.one_terminator) form.last_terminator_rank = format::find_symbol(job, in.bwt(), 0).value_or(0);
    return form;
}

void warn_about_separators(io::job& job, const open_inputs& in, const threshold_outputs& to) {
    if (!to.one_terminator) return;
    const std::array<u8, 256> letters = in.letters();
    const format::byte_histogram counts = format::histogram_of(job, in.bwt(), "scan BWT");
    for (size_t symbol = 1; symbol < counts.size() && counts[0] > 1; ++symbol) {
        if (counts[symbol] == 0 || letters[symbol] > thresholds::movi_separator) continue;
        job.warn(to.prefix + ": the letter " + format::describe_byte(letters[symbol]) + " does not sort behind '%', " +
                 "so a reader will misplace those; leave out `threshold_outputs::one_terminator`");
        break;
    }
}

threshold_files::threshold_files(io::job& job, outputs& out, const inputs& from, const threshold_outputs& to)
    : job_(&job), to_(&to) {
    if (fs::path(to.prefix).filename().empty())
        throw input_error(to.prefix + ": is no prefix, but a folder; add the start of the files' names");
    if (to.number_bytes && (*to.number_bytes < 1 || *to.number_bytes > 8))
        throw input_error(to.prefix + ": a number cannot have " + std::to_string(*to.number_bytes) +
                          " bytes; give 1 to 8");
    const auto add = [&](const char* suffix, file_role role) { return &out.add({to.prefix + suffix}, role, "raw"); };
    out.commit_all_or_none();
    if (!holds_runs(to.prefix + heads_suffix, from)) runs_.heads = add(heads_suffix, file_role::heads);
    if (!holds_runs(to.prefix + lengths_suffix, from)) runs_.lengths = add(lengths_suffix, file_role::run_lengths);
    values_ = add(".thr", file_role::thresholds);
    ranks_ = add(".thr_pos", file_role::threshold_ranks);
    if (to.samples) {
        first_samples_ = add(".ssa", file_role::first_samples);
        last_samples_ = add(".esa", file_role::last_samples);
    } else if (std::error_code missing;
               fs::exists(to.prefix + ".ssa", missing) || fs::exists(to.prefix + ".esa", missing)) {
        job.warn(to.prefix + ": has samples of an earlier job, which stay as they are; if they are another text's, " +
                 "remove them or give `threshold_outputs::samples`");
    }
}

void threshold_files::check_kept(const open_inputs& in) const {
    std::optional<kept_file> heads, lengths;
    thresholds::run_sinks kept;
    if (runs_.heads == nullptr) kept.heads = &heads.emplace(*job_, to_->prefix + heads_suffix);
    if (runs_.lengths == nullptr) kept.lengths = &lengths.emplace(*job_, to_->prefix + lengths_suffix);
    if (!heads && !lengths) return;
    walk::require_resources(*job_, in.arrays());
    job_->begin_phase("check runs", in.n());
    thresholds::write_runs(*job_, in.bwt(), kept, form_of(*job_, in, *to_));
    if (heads) heads->finish();
    if (lengths) lengths->finish();
}

thresholds::threshold_sinks threshold_files::sinks(const thresholds::file_form& form) const {
    const u64 numbers = (runs_.lengths != nullptr ? 3U : 2U) + (to_->samples ? 4U : 0U);
    const auto require_room = [folder = values_, run_bytes = numbers * form.number_bytes](u64 runs) {
        folder->require_room(runs * run_bytes);
    };
    return {runs_, values_, ranks_, first_samples_, last_samples_, require_room};
}

}  // namespace plcp_em::api
