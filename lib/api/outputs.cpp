#include "api/outputs.hpp"

#include <filesystem>

#include "api/open_inputs.hpp"
#include "format/compression/containers.hpp"
#include "format/file_kind.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/job.hpp"

namespace plcp_em::api {
namespace {

namespace fs = std::filesystem;

constexpr const char* record_name = "outputs";

void refuse_input(const std::string& path, const inputs& from) {
    for_each_file(from, [&](const input_file& input) {
        std::error_code missing;
        if (input.contents || !fs::equivalent(path, input.name, missing)) return;
        throw input_error(path + ": the output path is also the input " + input.name + "; choose another output");
    });
}

/// The shell turns `-o genomes/*.fa` into an output that is the first genome.
void refuse_sequences(io::job& job, const std::string& path) {
    const text_format named = format::format_by_extension(path);
    if (named != text_format::fasta && named != text_format::fastq) return;
    const std::string head = format::head_of(*io::open_input(job, {path}), format::chunk_bytes);
    const char first = format::starts_like_int_vector(head) ? '\0' : format::first_letter(head);
    // No output of ours is compressed, so the name alone tells what such a file holds.
    if (first != '>' && first != '@' && format::container_of(head, path) == nullptr) return;
    throw input_error(path + ": the output path is a " + (named == text_format::fasta ? "FASTA" : "FASTQ") +
                      " file, which is not replaced; name the output before the inputs, or remove that file first");
}

bool is_named_npy(const output_file& target) {
    return !target.receiver && format::has_extension(target.name, {"npy"});
}

}  // namespace

io::output& outputs::add(const output_file& target, file_role role, const std::string& format) {
    if (std::error_code missing; !target.receiver && fs::is_regular_file(target.name, missing)) {
        refuse_input(target.name, *from_);
        refuse_sequences(*job_, target.name);
    }
    io::output& added = open_.emplace_back(*job_, target);
    if (!target.receiver && format::has_packed_extension(target.name))
        job_->warn(target.name +
                   ": is named as a compressed file, but the output is not compressed; compress it afterwards");
    if (is_named_npy(target) && format != name_of(format::array_form::npy))
        job_->warn(target.name +
                   ": is named as NumPy's, but the output has another format, which numpy.load cannot read");
    for (const io::output& other : open_) {
        if (&other == &added || !other.collides_with(added)) continue;
        throw input_error(target.name + ": is the path of both outputs; choose two paths");
    }
    reports_.push_back({role, target.name, format});
    return added;
}

array_sink outputs::add_array(const std::optional<array_output>& array, file_role role, sdsl_format format) {
    if (!array) return {};
    array_sink sink{nullptr, format, array->raw_bytes, is_named_npy(array->file)};
    if (const unsigned size = sink.raw_bytes.value_or(1);
        size < 1 || size > 8 || (sink.is_npy && count_ones(size) > 1)) {
        throw input_error(array->file.name + ": a value cannot have " + std::to_string(size) + " bytes; give " +
                          (sink.is_npy ? "1, 2, 4 or 8 for NumPy" : "1 to 8") +
                          (role == file_role::sa && !open_.empty() ? ", as `lcp_outputs::sa.raw_bytes`" : ""));
    }
    sink.to = &add(array->file, role, name_of(sink.form()));
    return sink;
}

void outputs::require_room(const io::sink* sink, u64 needed_bytes) const {
    for (const io::output& each : open_) {
        if (&each == sink) each.require_room(needed_bytes);
    }
}

outputs::stamp_list outputs::stamps() const {
    stamp_list all;
    for (const io::output& each : open_) all.push_back(each.stamp());
    return all;
}

io::saved_state outputs::state_of(stamp_list& stamps) {
    return {*job_, record_name, [this, &stamps, &facts = job_->summary()](io::archive& saved) {
                saved.require(*form_);
                saved.list(stamps, [&](auto& each) { saved.numbers(each.first, each.second); });
                saved.numbers(facts.n, facts.sigma, facts.strings, facts.rounds, facts.max_lcp);
            }};
}

bool outputs::are_in_place(u64 form) {
    form_ = form;
    stamp_list earlier;
    are_in_place_ = state_of(earlier).load() && earlier == stamps();
    if (are_in_place_) job_->note_resumed();
    return are_in_place_;
}

void outputs::put_in_place() {
    job_->begin_phase("sync", 0);
    for (io::output& each : open_) each.seal();
    job_->begin_phase("sync", 0);  // the last moment at which cancelling keeps the earlier files
    stamp_list sealed = stamps();
    const bool are_files = std::count(sealed.begin(), sealed.end(), stamp_list::value_type()) == 0;
    if (io::checkpoint* saves = job_->saves(); saves != nullptr && !saves->is_empty() && form_ && are_files) {
        saves->withdraw("bwt");
        state_of(sealed).save_with_next();
        saves->save();
    }
    for (io::output& each : open_) each.close();
    try {
        for (io::output& each : open_) {
            if (&each != &open_.front()) each.hide_earlier();
        }
        for (io::output& each : open_) each.commit();
    } catch (const io_error&) {
        const bool is_untouched = !open_.front().is_in_place();
        for (io::output& each : open_) {
            if (is_untouched) each.bring_back_earlier();
            if (all_or_none_) each.withdraw();
        }
        throw;
    }
}

void outputs::commit() {
    if (!are_in_place_) put_in_place();
    if (job_->saves() != nullptr && job_->saves()->has(record_name)) {  // that record goes last
        job_->saves()->files().prune({});
        job_->saves()->files().finish_pruning();
    }
    auto noted = reports_.begin();
    for (const io::output& each : open_) {
        noted->written_bytes = are_in_place_ ? each.stamp().first : each.size();
        job_->summary().files.push_back(*noted++);
    }
}

}  // namespace plcp_em::api
