#include "api/dedup/output_folder.hpp"

#include <sys/stat.h>

#include <filesystem>

#include "format/byte_stream.hpp"
#include "io/checkpoint/checksum.hpp"

namespace plcp_em::api {
namespace {

namespace fs = std::filesystem;

std::string_view file_name_of(const input_file& input) {
    return std::string_view(input.name).substr(input.name.rfind('/') + 1);
}

void refuse_equal_names(const std::vector<input_file>& corpus) {
    std::vector<const input_file*> sorted(corpus.size());
    std::transform(corpus.begin(), corpus.end(), sorted.begin(), [](const input_file& each) { return &each; });
    std::stable_sort(sorted.begin(), sorted.end(),
                     [](auto* a, auto* b) { return file_name_of(*a) < file_name_of(*b); });
    const auto pair = std::adjacent_find(sorted.begin(), sorted.end(),
                                         [](auto* a, auto* b) { return file_name_of(*a) == file_name_of(*b); });
    if (pair == sorted.end()) return;
    throw input_error(pair[1]->name + ": has the name of " + pair[0]->name +
                      ", so both would have one output; rename one, or link to it under another name");
}

/// Zeros if there is no such file.
std::pair<u64, u64> inode_of(const std::string& path) {
    struct stat status {};
    return ::stat(path.c_str(), &status) == 0 ? std::pair<u64, u64>(status.st_dev, status.st_ino)
                                              : std::pair<u64, u64>();
}

}  // namespace

output_folder::output_folder(const std::vector<input_file>& corpus, const dedup_request& wanted)
    : corpus_(&corpus), folder_(wanted.folder) {
    std::error_code missing;
    // A path such as new/.. leads somewhere only once it is created, which is too late to check it.
    if (!folder_.empty() && !fs::exists(folder_, missing)) {
        if (const fs::path resolved = fs::weakly_canonical(fs::absolute(folder_), missing); !missing)
            folder_ = resolved;
    }
    if (folder_.empty() || (fs::exists(folder_, missing) && !fs::is_directory(folder_, missing)))
        throw input_error(folder_ + ": the output path is no folder; name one");
    refuse_equal_names(corpus);
    std::vector<std::pair<u64, u64>> inputs;
    for (const std::vector<input_file>* files : {&corpus, &wanted.against}) {
        for (const input_file& input : *files) {
            if (files == &corpus && format::is_pipe(input))
                throw input_error(format::display_name(input) +
                                  ": is a pipe, but a corpus is read twice; save it to a file");
            if (input.contents || format::is_pipe(input)) continue;
            for (const fs::path& path : {fs::absolute(input.name, missing), fs::canonical(input.name, missing)}) {
                if (fs::equivalent(path.parent_path(), folder_, missing))
                    throw input_error(folder_ + ": the output folder holds the input " + input.name +
                                      "; choose another");
            }
            inputs.push_back(inode_of(input.name));
        }
    }
    std::sort(inputs.begin(), inputs.end());
    for (const input_file& input : corpus) {
        const std::pair<u64, u64> earlier = inode_of(path_of(input));
        if (earlier.second == 0) continue;
        if (std::binary_search(inputs.begin(), inputs.end(), earlier))
            throw input_error(path_of(input) +
                              ": the output path is a link to an input; remove it, or choose another folder");
        const io::output_path can_be_replaced(path_of(input));
    }
}

void output_folder::create(io::job& job) {
    std::error_code failure;
    fs::create_directories(folder_, failure);
    if (failure) throw io_error(folder_ + ": mkdir failed: " + failure.message());
    hidden_files_ = io::output::hidden_files_in(folder_);
    open(job, corpus_->front());
}

u64 output_folder::stamp_of(const input_file& input) const {
    struct stat status {};
    io::digest stamp;
    if (::stat(path_of(input).c_str(), &status) == 0)
        stamp.add(status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    return stamp.value();
}

std::string output_folder::path_of(const input_file& input) const {
    return fs::path(folder_) / file_name_of(input);
}

}  // namespace plcp_em::api
