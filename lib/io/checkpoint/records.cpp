// A file stands in a record as three words: the number of its data file, or 0 if it is empty; its offset; its size.
#include "io/checkpoint/records.hpp"

#include "io/checkpoint/checksum.hpp"
#include "io/scratch/concatenation.hpp"

namespace plcp_em::io {
namespace {

/// Null unless `data` lies in a data file already.
const saved_file* host_of(const data_files& files, const source* data) {
    const auto* const part = dynamic_cast<const scratch_file*>(data);
    const auto* const host = part != nullptr ? dynamic_cast<const saved_file*>(part->host()) : nullptr;
    return host != nullptr && files.has(host->entry().number) ? host : nullptr;
}

class state_measurer final : public archive {
  public:
    explicit state_measurer(const data_files& files) : files_(&files) {}

    void settle(u64 size_bytes, const std::function<void()>& /*work*/) override { found_.new_bytes += size_bytes; }
    void file(scratch_file& data) override { add(&data); }
    void contents(shared_source& data) override { add(data.get()); }
    void memory(bytes data) override {
        require(data.size());
        found_.new_bytes += data.size();
    }
    void own_file(data_entry& entry) override { found_.data_files.insert(entry.number); }

    state_size finish() {
        found_.requirements = required_.value();
        return std::move(found_);
    }

  private:
    void word(u64& /*value*/) override {}
    void requirement(u64 value) override { required_.add(value); }
    void add(const source* data) {
        if (const saved_file* host = host_of(*files_, data)) {
            found_.data_files.insert(host->entry().number);
        } else if (data != nullptr) {
            found_.new_bytes += data->size();
        }
    }

    const data_files* files_;
    state_size found_;
    digest required_;
};

class record_writer final : public archive {
  public:
    explicit record_writer(data_files& files) : files_(&files) {}

    void file(scratch_file& data) override {
        if (refer_to(&data)) return;
        const shared_source borrowed(shared_source(), &data);
        add_copy(borrowed, [&data](scratch_file saved) { data = std::move(saved); });
    }
    void contents(shared_source& data) override {
        if (refer_to(data.get())) return;
        add_copy(data, [&data](scratch_file saved) { data = std::make_shared<scratch_file>(std::move(saved)); });
    }
    void memory(bytes data) override {
        require(data.size());
        add_copy(std::make_shared<memory_source>("memory", data), [](const scratch_file&) {});
    }
    void own_file(data_entry& entry) override {
        numbers(entry.number, entry.size, entry.checksum);
        if (entry.number == 0) return;
        named_[entry.number] = entry;
        files_->release(entry.number);
    }

    /// Each data file is written as soon as it is complete, which frees its scratch for the next.
    void apart() override {
        if (copies_.empty()) return;
        std::vector<scratch_file> parts;
        for (pending_copy& each : copies_) parts.emplace_back(std::move(each.from), 0, each.size);
        const std::shared_ptr<const saved_file> written = files_->write(number_, concatenation(std::move(parts)));
        named_[number_] = written->entry();
        if (next_read_ == next_read::later) read_later_.push_back(written);
        if (next_read_ != next_read::at_once) {
            for (const pending_copy& each : copies_) each.replace(scratch_file(written, each.offset, each.size));
        }
        copies_.clear();
    }

    void apart_for(next_read when) override {
        apart();
        next_read_ = when;
    }

    saved_record finish() {
        apart();
        for (const auto& each : read_later_) files_->warm_up(*each);
        record_.requirements = required_.value();
        for (const auto& [number, entry] : named_) record_.files.push_back(entry);
        return std::move(record_);
    }

  private:
    struct pending_copy {
        shared_source from;
        u64 offset, size;
        std::function<void(scratch_file)> replace;
    };

    void word(u64& value) override { record_.words.push_back(value); }
    void requirement(u64 value) override { required_.add(value); }
    void add_place(u64 number, u64 offset, u64 size) { numbers(number, offset, size); }

    /// Returns false unless the file lies in a data file already.
    bool refer_to(const source* data) {
        const saved_file* const host = host_of(*files_, data);
        if (host == nullptr) return false;
        named_[host->entry().number] = host->entry();
        add_place(host->entry().number, static_cast<const scratch_file*>(data)->offset_in_host(), data->size());
        return true;
    }

    void add_copy(const shared_source& from, std::function<void(scratch_file)> replace) {
        if (!from || from->size() == 0) return add_place(0, 0, 0);
        if (copies_.empty()) number_ = files_->new_number();
        const u64 offset = copies_.empty() ? 0 : copies_.back().offset + copies_.back().size;
        add_place(number_, offset, from->size());
        copies_.push_back({from, offset, from->size(), std::move(replace)});
    }

    data_files* files_;
    saved_record record_;
    digest required_;
    std::map<u64, data_entry> named_;
    u64 number_ = 0;  // of the data file that `copies_` will make
    std::vector<pending_copy> copies_;
    next_read next_read_ = next_read::later;
    std::vector<std::shared_ptr<const saved_file>> read_later_;
};

class record_reader final : public archive {
  public:
    using open_files = std::map<u64, shared_source>;

    record_reader(const saved_record& record, open_files files) : words_(&record.words), files_(std::move(files)) {}

    void file(scratch_file& data) override {
        u64 number = 0, offset = 0, size = 0;
        numbers(number, offset, size);
        data = number == 0 ? scratch_file() : scratch_file(files_.at(number), offset, size);
    }
    void contents(shared_source& data) override {
        const auto saved = std::make_shared<scratch_file>();
        file(*saved);
        data = saved;
    }
    void memory(bytes data) override {
        scratch_file saved;
        file(saved);
        saved.read(0, data);
    }
    void own_file(data_entry& entry) override { numbers(entry.number, entry.size, entry.checksum); }

  private:
    void word(u64& value) override { value = words_->at(next_++); }

    const std::vector<u64>* words_;
    open_files files_;
    size_t next_ = 0;
};

}  // namespace

state_size measure(const data_files& files, const describer& describe) {
    state_measurer measurer(files);
    describe(measurer);
    return measurer.finish();
}

saved_record write_record(data_files& files, const describer& describe) {
    record_writer writer(files);
    describe(writer);
    return writer.finish();
}

bool read_record(data_files& files, const saved_record& record, const describer& describe) {
    record_reader::open_files opened;
    for (const data_entry& entry : record.files) {
        if (!(opened[entry.number] = files.open(entry))) return false;
    }
    record_reader reader(record, std::move(opened));
    describe(reader);
    return true;
}

}  // namespace plcp_em::io
