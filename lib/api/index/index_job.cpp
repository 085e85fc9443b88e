// The members of `index_job` that keep its files and its folder.
#include "plcp_em/detail/index_job.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <list>

#include "api/index/streams.hpp"
#include "api/open_inputs.hpp"
#include "api/outputs.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/files/disk_space.hpp"
#include "io/files/system_calls.hpp"
#include "io/job.hpp"

namespace plcp_em::detail {

output_file staged_file::output() const {
    return {path_, [file = file_](std::string_view data) { file->append(as_bytes(span<const char>(data))); }};
}

index_job::index_job(const options& settings, sdsl_format format, alphabet symbols)
    : job_(std::make_unique<io::job>(settings)), format_(format), symbols_(symbols) {
    io::open_checkpoint(*job_);
}

index_job::~index_job() {
    std::error_code ignored;  // a destructor has no way to report it
    if (!folder_.empty()) std::filesystem::remove_all(folder_, ignored);
}

void index_job::begin_phase(const std::string& name) {
    job_->memory().trim();  // the parts of the index need RAM beyond the budget
    job_->begin_phase(name, 0);
}

report index_job::finish() {
    string_.reset();
    private_bwt_.reset();
    io::close_checkpoint(*job_);
    return job_->finish();
}

staged_file index_job::create() {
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

staged_file index_job::write(const stream_writer& write) {
    staged_file staged = create();
    write_stream(*job_, *staged.file_, write);
    return staged;
}

std::vector<io::shared_source> index_job::sources_of(const staged_parts& parts) {
    std::vector<io::shared_source> sources(parts.size());
    std::transform(parts.begin(), parts.end(), sources.begin(), [](const staged_file& part) { return part.file_; });
    return sources;
}

void index_job::read(const staged_parts& parts, const stream_reader& read) {
    read_stream(*job_, sources_of(parts), read);
}

staged_file index_job::join(const staged_parts& parts) {
    staged_file whole = create();
    copy_files(*job_, sources_of(parts), *whole.file_);
    return whole;
}

void index_job::publish(std::vector<std::pair<staged_file, output_file>>&& files) {
    begin_phase("fill cache");
    std::list<io::output> outputs;
    for (auto& [staged, target] : files) {
        io::output& out = outputs.emplace_back(*job_, target);
        out.require_room(staged.file_->size());
        copy_files(*job_, {staged.file_}, out);
        staged = {};
    }
    for (io::output& out : outputs) out.seal();
    for (io::output& out : outputs) out.close();
    io::close_checkpoint(*job_);  // with these files in its cache, the same call has other inputs
    try {
        for (io::output& out : outputs) out.commit();
    } catch (const error&) {
        for (io::output& out : outputs) out.withdraw();
        throw;
    }
}

void index_job::store(const output_file& target, const inputs& from, const std::function<staged_parts()>& build) {
    api::outputs out(*job_, from);
    io::output& file = out.add(target, file_role::index, "sdsl");
    open(from);
    if (!out.are_in_place(build.target_type().hash_code())) {  // that differs with the type of the index
        file.require_room(n() / 8);
        complete_bwt();
        std::vector<io::shared_source> parts = sources_of(build());
        string_.reset();
        private_bwt_.reset();
        begin_phase("write index");
        copy_files(*job_, std::move(parts), file);
    }
    out.commit();
}

const std::string& index_job::folder() {
    if (folder_.empty()) {
        std::string pattern = std::filesystem::absolute(job_->scratch_dir()) / ".plcp-em-XXXXXX";
        if (::mkdtemp(pattern.data()) == nullptr) io::throw_system_error("mkdir", job_->scratch_dir());
        folder_ = std::move(pattern);
    }
    return folder_;
}

std::string index_job::fresh_name_in_folder() {
    return folder() + "/staged-" + std::to_string(names_in_folder_++);
}

std::string index_job::link_in_folder(const staged_file& file) {
    std::string name = fresh_name_in_folder();
    if (::symlink(file.path().c_str(), name.c_str()) != 0) io::throw_system_error("symlink", name);
    return name;
}

void index_job::require_disk(std::uint64_t bytes) const {
    io::require_disk(job_->scratch_dir(), bytes);
}

void index_job::throw_damaged(const std::string& part) const {
    throw io_error(job_->scratch_dir() + ": sdsl built a wrong " + part +
                   ", so a read or write of its files here has failed; free some space, or choose another scratch_dir");
}

}  // namespace plcp_em::detail
