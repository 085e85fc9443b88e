#include "cli/tree.hpp"

#include <mutex>
#include <sdsl/construct_em.hpp>

#include "cli/aside.hpp"
#include "cli/request.hpp"
#include "format/file_kind.hpp"
#include "format/text_file.hpp"
#include "io/file.hpp"

namespace plcp_em::cli {
namespace {

using tree_type = sdsl::cst_sct3<sdsl::csa_wt<>, sdsl::lcp_support_sada<>>;

constexpr const char* tree_phase = "tree";

/// An sdsl cache of the user's own files where they have the right form, and else of copies with no name.
class cache {
  public:
    explicit cache(io::job& job) : job_(&job) {}

    void add_bytes(const char* key, const format::packed_array& symbols) {
        if (is_users_file(symbols) && symbols.offset_bytes == sizeof(u64)) return add_path(key, symbols.name());
        add_copy(key, symbols, format::vector_type::bytes);
    }

    void add_samples(const format::isa_samples& samples) {
        const bool whole_isa = format::is_int_vector(*samples.ranks.source);
        const char* key = whole_isa ? sdsl::conf::KEY_ISA : sdsl::conf::KEY_ISA_SAMPLES;
        if (is_users_file(samples.ranks)) return add_path(key, samples.ranks.name());
        io::file& copy = add_copy(key, samples.ranks, format::vector_type::integers);
        if (!whole_isa) copy.append(bytes_of(samples.rate));
    }

    /// Its folder can hold no file, so no stale one is taken for an input.
    sdsl::cache_config config() const { return {true, "/dev/null", "0", files_}; }

    /// `message`, with the user's names in place of the paths of the copies.
    std::string translate(std::string message) const {
        for (auto copy = copies_.rbegin(); copy != copies_.rend(); ++copy) {
            const size_t at = message.find(copy->path);
            if (at != std::string::npos) message.replace(at, copy->path.size(), copy->original);
        }
        return message;
    }

  private:
    struct copied_file {
        std::unique_ptr<io::file> file;
        std::string path, original;
    };

    static bool is_users_file(const format::packed_array& array) {
        return dynamic_cast<const io::file*>(array.source.get()) != nullptr;
    }

    /// To sdsl, a name that starts with '@' is a RAM file.
    void add_path(const char* key, const std::string& path) { files_[key] = path[0] == '@' ? "./" + path : path; }

    io::file& add_copy(const char* key, const format::packed_array& array, format::vector_type type) {
        job_->begin_phase("copy input", 0);
        std::unique_ptr<io::file> file = io::open_temporary(*job_);
        format::write_int_vector(*job_, array, type, compiled_sdsl, *file);
        const std::string path = files_[key] = "/proc/self/fd/" + std::to_string(file->descriptor());
        return *copies_.emplace_back(copied_file{std::move(file), path, array.name()}).file;
    }

    io::job* job_;
    sdsl::tMSS files_;
    std::vector<copied_file> copies_;
};

/// What the thread that builds the tree shares with the one that shows its progress.
struct building {
    tree_type tree;
    std::mutex mutex;
    progress latest{tree_phase};
};

report build_aside(const options& settings, const cache& files, const std::shared_ptr<building>& shared) {
    options inner = settings;
    inner.on_progress = [shared](const progress& now) {
        const std::lock_guard lock(shared->mutex);
        shared->latest = now;
        return true;
    };
    return run_aside(
        [shared, inner, config = files.config()]() mutable {
            return sdsl::construct_em(shared->tree, "", config, 1, inner);
        },
        [&] {
            const std::lock_guard lock(shared->mutex);
            if (!settings.on_progress(shared->latest)) throw cancelled_error("cancelled while building the tree");
        });
}

report build_and_write(io::job& job, cache files, io::sink& out) {
    const auto shared = std::make_shared<building>();
    job.begin_phase(tree_phase, 0);
    report cost;
    try {
        cost = build_aside(job.settings(), files, shared);
    } catch (const input_error& refusal) {
        throw input_error(files.translate(refusal.what()));
    }
    files = cache(job);

    job.begin_phase("write tree", sdsl::size_in_bytes(shared->tree));
    const auto pass_on = [&](std::string_view data) {
        out.append(as_bytes(span<const char>(data)));
        job.advance(data.size());
    };
    detail::write_output({"the tree", pass_on}, [&](std::ostream& stream) { shared->tree.serialize(stream); });
    return cost;
}

}  // namespace

report write_tree(io::job& job, const format::packed_array& text, io::sink& out) {
    cache files(job);
    files.add_bytes(sdsl::conf::KEY_TEXT, text);
    return build_and_write(job, std::move(files), out);
}

report write_tree(io::job& job, const plcp::input& from, io::sink& out) {
    cache files(job);
    files.add_bytes(sdsl::conf::KEY_BWT, from.bwt);
    if (from.text) files.add_bytes(sdsl::conf::KEY_TEXT, *from.text);
    if (const auto* samples = std::get_if<format::isa_samples>(&from.positions)) files.add_samples(*samples);
    return build_and_write(job, std::move(files), out);
}

report with_tree(const report& job, const report& tree) {
    const auto own = std::find_if(job.phases.begin(), job.phases.end(),
                                  [](const phase_report& phase) { return phase.name == tree_phase; });
    const u64 copied_bytes = own->peak_disk_bytes;
    report all = tree;
    for (phase_report& phase : all.phases) phase.peak_disk_bytes += copied_bytes;
    all.phases.insert(all.phases.begin(), job.phases.begin(), own);
    all.phases.insert(all.phases.end(), own + 1, job.phases.end());
    all.seconds = job.seconds;
    all.bytes_read += job.bytes_read;
    all.bytes_written += job.bytes_written;
    all.peak_disk_bytes = std::max(job.peak_disk_bytes, tree.peak_disk_bytes + copied_bytes);
    return all;
}

}  // namespace plcp_em::cli
