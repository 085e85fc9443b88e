#include "io/checkpoint/saved_output.hpp"

#include "io/checkpoint/checkpoint.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {

saved_output::~saved_output() {
    job_->guard([this] { discard(); });
}

void saved_output::discard() {
    if (!std::exchange(file_, nullptr) || job_->saves()->files().has(number_)) return;
    job_->saves()->files().folder().remove(checkpoint_folder::data_name(number_));
}

void saved_output::append(const_bytes data) {
    if (job_->saves() == nullptr) return target_->append(data);
    if (!file_) file_ = job_->saves()->files().create(number_ = job_->saves()->files().new_number());
    sum_.add(data);
    file_->append_and_write_back(data);
}

void saved_output::describe(archive& saved) {
    data_entry entry{number_, file_ ? file_->size() : 0, sum_.value(), 1};
    saved.settle(std::min(entry.size - synced_bytes_, file::backlog_bytes), [&] {
        if (std::exchange(synced_bytes_, entry.size) < entry.size) file_->sync();
    });
    saved.own_file(entry);
    sum_.describe(saved);
    if (entry.number == number_) return;
    discard();
    number_ = entry.number;
    synced_bytes_ = entry.size;
    if (number_ != 0) file_ = job_->saves()->files().folder().reopen(checkpoint_folder::data_name(number_), entry.size);
}

void saved_output::finish() {
    if (!file_) return target_->flush();
    data_files* const files = &job_->saves()->files();
    const auto check = [files, whole = file_, sum = sum_.value()] {
        if (files->checksum_of(*whole) == sum) return;
        throw io_error(whole->name() +
                       ": is damaged, perhaps by a second job in this folder; run the job again, alone");
    };
    files->pin(number_);
    if (!target_->adopt(file_, check)) {
        check();
        copy_file(*job_, *file_, *target_);
    }
    target_->flush();
}

void saved_output::let_go() {
    if (!file_) return;
    job_->saves()->files().unpin(number_);
    if (synced_bytes_ == 0) job_->saves()->files().forget(number_);  // no save has named it
    discard();
}

}  // namespace plcp_em::io
