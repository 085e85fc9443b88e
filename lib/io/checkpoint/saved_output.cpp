#include "io/checkpoint/saved_output.hpp"

#include "io/checkpoint/checkpoint.hpp"
#include "io/job.hpp"

namespace plcp_em::io {

saved_output::~saved_output() {
    job_->guard([this] { discard(); });
}

void saved_output::create() {
    number_ = job_->saves()->files().new_number();
    file_ = job_->saves()->files().create(number_);
}

void saved_output::discard() {
    if (!std::exchange(file_, nullptr) || job_->saves()->files().has(number_)) return;
    job_->saves()->files().folder().remove(checkpoint_folder::data_name(number_));
}

void saved_output::append(const_bytes data) {
    if (job_->saves() == nullptr) return target_->append(data);
    if (!file_) create();
    sum_.add(data);
    file_->append_and_write_back(data);
}

void saved_output::describe(archive& saved) {
    if (!file_) create();
    file_->sync();
    data_entry entry{number_, file_->size(), sum_.value(), 1};
    saved.own_file(entry);
    sum_.describe(saved);
    if (entry.number == number_) return;
    discard();
    number_ = entry.number;
    file_ = job_->saves()->files().folder().reopen(checkpoint_folder::data_name(number_));
    file_->truncate(entry.size);
}

void saved_output::finish() {
    if (file_ && !target_->adopt(file_->name())) copy_file(*job_, *file_, *target_);
    if (file_) file_->close();
    target_->flush();
}

}  // namespace plcp_em::io
