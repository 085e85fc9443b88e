#include "io/checkpoint/manifest.hpp"

#include "io/checkpoint/checksum.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

/// Raise it with any change to what a `describe` function saves, or to the layout of a scratch file that it names.
constexpr std::string_view manifest_head = "plcp-em checkpoint 4\n";
constexpr const char *last_name = "manifest", *unfinished_name = "manifest-new";

/// Appends to `data`, or takes from its front.
class manifest_coder {
  public:
    enum class direction { encode, decode };

    manifest_coder(direction way, std::string& data) : way_(way), data_(&data) {}

    void code(manifest& all) {
        for (u64* word : {&all.identity.inputs, &all.identity.product, &all.speed.bytes, &all.speed.microseconds})
            code(*word);
        std::vector<std::string> names;
        for (const auto& [name, record] : all.records) names.push_back(name);
        code_all(names);
        for (const std::string& name : names) {
            saved_record& record = all.records[name];
            code(record.requirements);
            code_all(record.words);
            code_all(record.files);
            code(record.phase);
            code(record.phase_done);
        }
    }

  private:
    void code(u64& word) {
        if (way_ == direction::encode) return static_cast<void>(data_->append(as_chars(bytes_of(word))));
        data_->copy(reinterpret_cast<char*>(&word), sizeof word, std::exchange(next_, next_ + sizeof word));
    }
    void code(char& letter) {
        u64 word = static_cast<u8>(letter);
        code(word);
        letter = static_cast<char>(word);
    }
    void code(std::string& text) { code_all(text); }
    void code(data_entry& entry) {
        for (u64* word : {&entry.number, &entry.size, &entry.checksum, &entry.grows}) code(*word);
    }
    template <class t_list>
    void code_all(t_list& list) {
        u64 size = list.size();
        code(size);
        list.resize(size);
        for (auto& each : list) code(each);
    }

    direction way_;
    std::string* data_;
    size_t next_ = manifest_head.size();
};

u64 checksum_of_text(std::string_view data) {
    checksum sum;
    sum.add(as_bytes(span<const char>(data)));
    return sum.value();
}

/// Nothing if it is damaged.
std::optional<manifest> decode_manifest(const file& stored) {
    if (stored.size() <= sizeof(u64)) return std::nullopt;
    std::string data(stored.size() - sizeof(u64), 0);
    u64 sum = 0;
    stored.read(0, as_bytes(span<char>(data)));
    stored.read(data.size(), bytes_of(sum));
    if (sum != checksum_of_text(data)) return std::nullopt;
    if (data.compare(0, manifest_head.size(), manifest_head) != 0) {
        throw input_error(stored.name() + ": is the checkpoint of another version of plcp-em; finish the job with " +
                          "that version, or name another `options::checkpoint_dir`");
    }
    manifest found;
    manifest_coder(manifest_coder::direction::decode, data).code(found);
    return found;
}

}  // namespace

manifest read_manifest(job& owner, const checkpoint_folder& folder) {
    const std::unique_ptr<file> last = folder.open(last_name);
    if (std::optional<manifest> found = last ? decode_manifest(*last) : std::nullopt) return *std::move(found);
    if (last) owner.warn(last->name() + ": is damaged, so the job starts again");
    return {};
}

void write_manifest(const checkpoint_folder& folder, manifest& next) {
    if (next.records.empty()) {
        folder.remove(last_name);
        return folder.sync();
    }
    std::string data(manifest_head);
    manifest_coder(manifest_coder::direction::encode, data).code(next);
    const u64 sum = checksum_of_text(data);
    data.append(as_chars(bytes_of(sum)));

    const std::unique_ptr<file> stored = folder.create(unfinished_name);
    stored->append(as_bytes(span<const char>(data)));
    stored->sync();
    stored->close();
    folder.rename(unfinished_name, last_name);
    folder.sync();
}

bool remove_unfinished_manifest(const checkpoint_folder& folder) {
    const bool was_there = folder.has(unfinished_name);
    if (was_there) folder.remove(unfinished_name);
    return was_there;
}

}  // namespace plcp_em::io
