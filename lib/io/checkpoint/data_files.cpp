#include "io/checkpoint/data_files.hpp"

#include "io/job.hpp"

namespace plcp_em::io {

data_files::data_files(job& owner, const checkpoint_folder& folder) : job_(&owner), folder_(&folder), copier_(owner) {
    for (const u64 number : folder.data_numbers()) {
        const std::unique_ptr<file> found = folder.open(checkpoint_folder::data_name(number));
        owner.accounts().inherited_bytes += sizes_[number] = found ? found->size() : 0;
    }
    owner.accounts().disk_bytes.add(owner.accounts().inherited_bytes);
}

std::unique_ptr<file> data_files::create(u64 number) {
    return folder_->create(checkpoint_folder::data_name(number));
}

std::shared_ptr<const saved_file> data_files::write(u64 number, const source& data) {
    finish_pruning();
    if (make_room) make_room();
    release(number);
    std::unique_ptr<file> stored = create(number);
    const data_entry entry{number, data.size(), copier_.scan(data, stored.get())};
    stored->sync();
    stored->close();              // where a network file system tells of its failures
    sizes_[number] = entry.size;  // a closed file stays on the job's account
    stored = folder_->open(checkpoint_folder::data_name(number));
    if (!stored) throw_system_error("open", folder_->path_of(checkpoint_folder::data_name(number)));
    auto made = std::make_shared<const saved_file>(std::move(stored), entry);
    open_[number] = made;
    return made;
}

void data_files::warm_up(const saved_file& written) {
    if (job_->access() == disk_access::cached) written.stored().advise_needed(0, written.size());
}

std::shared_ptr<const saved_file> data_files::open(const data_entry& entry) {
    if (std::shared_ptr<const saved_file> known = open_[entry.number].lock()) return known;
    const std::string name = checkpoint_folder::data_name(entry.number);
    const std::shared_ptr<const file> stored = folder_->open(name);
    if (stored && entry.grows && checkpoint_folder::has_become_output(*stored)) {
        job_->warn(stored->name() + ": has become an output, which is not written to again, so its work is done again");
        return nullptr;
    }
    auto found = stored && stored->size() >= entry.size ? std::make_shared<const saved_file>(stored, entry) : nullptr;
    if (found && checksum_of(*found) == entry.checksum) {
        open_[entry.number] = found;
        return found;
    }
    job_->warn(folder_->path_of(name) + (stored ? ": is damaged" : ": is missing") + ", so its work is done again");
    return nullptr;
}

void data_files::prune(const manifest& named) {
    finish_pruning();
    std::set<u64> kept = named.records.empty() ? std::set<u64>() : pinned_;
    for (const auto& [name, record] : named.records) {
        for (const data_entry& entry : record.files) kept.insert(entry.number);
    }
    std::vector<u64> dropped;
    for (auto each = sizes_.begin(); each != sizes_.end();) {
        if (kept.count(each->first) != 0) {
            ++each;
            continue;
        }
        dropped.push_back(each->first);
        job_->accounts().disk_bytes.subtract(each->second);
        open_.erase(each->first);
        each = sizes_.erase(each);
    }
    if (named.records.empty()) dropped = folder_->data_numbers();  // those of a second job too
    if (dropped.empty()) return;
    pruning_ = std::async([folder = folder_, dropped] {
        for (const u64 number : dropped) folder->remove(checkpoint_folder::data_name(number));
    });
}

void data_files::finish_pruning() {
    if (pruning_.valid()) pruning_.get();
}

}  // namespace plcp_em::io
