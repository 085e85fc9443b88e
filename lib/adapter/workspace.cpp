#include "sdsl/plcp_em/workspace.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <list>

#include "adapter/streams.hpp"
#include "io/output.hpp"
#include "io/retry.hpp"

namespace plcp_em::detail {
namespace {

/// Adds a step that ran inside `total`. Its time is counted there already; its files lay beside the workspace's.
void add_step(report& total, const std::vector<phase_report>& own_phases, const report& step) {
    total.n = step.n;
    total.sigma = std::max(total.sigma, step.sigma);
    total.rounds = std::max(total.rounds, step.rounds);
    total.max_lcp = std::max(total.max_lcp, step.max_lcp);
    total.threads = std::max(total.threads, step.threads);
    total.peak_ram_bytes = std::max(total.peak_ram_bytes, step.peak_ram_bytes);
    total.bytes_read += step.bytes_read;
    total.bytes_written += step.bytes_written;
    for (const phase_report& phase : step.phases) {
        for (size_t i = 0; i < own_phases.size(); ++i) {
            if (own_phases[i].name != phase.name) continue;
            phase_report& sum = total.phases[i];
            sum.serial_seconds = std::max(sum.serial_seconds - (phase.seconds - phase.serial_seconds), 0.0);
            sum.bytes_read += phase.bytes_read;
            sum.bytes_written += phase.bytes_written;
            sum.peak_disk_bytes = std::max(sum.peak_disk_bytes, own_phases[i].peak_disk_bytes + phase.peak_disk_bytes);
            total.peak_disk_bytes = std::max(total.peak_disk_bytes, sum.peak_disk_bytes);
        }
    }
}

}  // namespace

output_file staged_file::output() const {
    return {path_, [file = file_](std::string_view data) { file->append(as_bytes(span<const char>(data))); }};
}

workspace::workspace(const options& settings, sdsl_format format)
    : job_(std::make_unique<io::job>(settings)), format_(format) {}

workspace::~workspace() {
    std::error_code ignored;  // a destructor has no way to report it
    if (!folder_.empty()) std::filesystem::remove_all(folder_, ignored);
}

void workspace::begin_phase(const std::string& name) {
    job_->memory().trim();  // the parts of the index need RAM beyond the budget
    job_->begin_phase(name, 0);
}

void workspace::run(const std::function<report(const options&)>& step) {
    // The step's phases are mirrored in this job, which times them and shows them to the user.
    constexpr u64 whole_phase = u64{1} << 20;
    std::string phase;
    u64 done = 0;
    options settings = job_->settings();
    settings.on_progress = [&](const progress& now) {
        const auto reached = static_cast<u64>(now.fraction * whole_phase);
        if (now.phase != phase || reached < done) {
            job_->begin_phase(phase = now.phase, whole_phase);
            done = 0;
        }
        job_->advance(reached - std::exchange(done, reached));
        return true;
    };
    steps_.push_back(step(settings));
}

report workspace::finish() {
    report total = job_->finish();
    const std::vector<phase_report> own_phases = total.phases;
    for (const report& step : steps_) add_step(total, own_phases, step);
    return total;
}

staged_file workspace::create() {
    staged_file staged;
    // A file with no name can be opened again only through /proc.
    if (::access("/proc/self/fd", X_OK) == 0) {
        staged.file_ = io::open_temporary(*job_);
        staged.path_ = "/proc/self/fd/" + std::to_string(staged.file_->descriptor());
        return staged;
    }
    const std::string& path = staged.path_ = fresh_name_in_folder();
    const int descriptor = io::retry([&] { return ::open(path.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0600); });
    if (descriptor < 0) io::throw_system_error("open", path);
    staged.file_ = std::make_shared<io::file>(*job_, descriptor, path, 0);
    return staged;
}

staged_file workspace::write(const stream_writer& write) {
    staged_file staged = create();
    write_stream(*job_, *staged.file_, write);
    return staged;
}

void workspace::read(const std::vector<staged_file>& parts, const stream_reader& read) {
    std::vector<io::shared_source> sources(parts.size());
    std::transform(parts.begin(), parts.end(), sources.begin(), [](const staged_file& part) { return part.file_; });
    read_stream(*job_, std::move(sources), read);
}

staged_file workspace::join(const std::vector<staged_file>& parts) {
    staged_file whole = create();
    for (const staged_file& part : parts) copy_file(*job_, *part.file_, *whole.file_);
    return whole;
}

void workspace::publish(std::vector<std::pair<staged_file, output_file>> files) {
    begin_phase("fill cache");
    std::list<io::output> outputs;
    for (auto& [staged, target] : files) {
        io::output& out = outputs.emplace_back(*job_, target, std::vector<input_file>{});
        out.require_room(staged.file_->size());
        copy_file(*job_, *staged.file_, out);
        staged = {};
    }
    for (io::output& out : outputs) out.seal();
    size_t committed = 0;
    try {
        for (io::output& out : outputs) {
            out.commit();
            ++committed;
        }
    } catch (const error&) {
        for (size_t i = 0; i < committed; ++i) {
            if (!files[i].second.receiver) ::unlink(files[i].second.name.c_str());
        }
        throw;
    }
}

const std::string& workspace::folder() {
    if (folder_.empty()) {
        std::string pattern = std::filesystem::absolute(job_->scratch_dir()) / ".plcp-em-XXXXXX";
        if (::mkdtemp(pattern.data()) == nullptr) io::throw_system_error("mkdir", job_->scratch_dir());
        folder_ = std::move(pattern);
    }
    return folder_;
}

std::string workspace::fresh_name_in_folder() {
    return folder() + "/staged-" + std::to_string(names_in_folder_++);
}

std::string workspace::link_in_folder(const staged_file& file) {
    std::string name = fresh_name_in_folder();
    if (::symlink(file.path().c_str(), name.c_str()) != 0) io::throw_system_error("symlink", name);
    return name;
}

void workspace::require_disk(std::uint64_t bytes) const {
    io::require_disk(job_->scratch_dir(), bytes);
}

void workspace::throw_damaged(const std::string& part) const {
    throw io_error(job_->scratch_dir() + ": sdsl built a wrong " + part +
                   ", so a read or write of its files here has failed; free some space, or choose another scratch_dir");
}

}  // namespace plcp_em::detail
