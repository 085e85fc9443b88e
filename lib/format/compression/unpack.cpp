#include "format/compression/unpack.hpp"

#include <array>

#include "format/compression/decoder.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::format {
namespace {

using namespace std::string_view_literals;

struct container {
    const char* name;
    size_t offset;
    std::string_view magic;  ///< A '?' stands for any byte.
    const char* unpacker;
    std::unique_ptr<decoder> (*make_decoder)(io::memory_budget&);  ///< Null for what is never read.
};

constexpr std::array<container, 13> containers{{{"gzip", 0, "\x1f\x8b\x08", "gzip -dc", gzip_decoder},
                                                {"xz", 0, "\xfd\x37zXZ\0"sv, "xz -dc", xz_decoder},
                                                {"bzip2", 0, "BZh?1AY&SY", "bzip2 -dc", bzip2_decoder},
                                                {"bzip2", 0, "BZh?\x17rE8P\x90", "bzip2 -dc", bzip2_decoder},  // empty
                                                {"zstd", 0, "\x28\xb5\x2f\xfd", "zstd -dc", zstd_decoder},
                                                {"zstd", 0, "P*M\x18", "zstd -dc", zstd_decoder},  // of pzstd
                                                {"lz4", 0, "\x04\x22\x4d\x18", "lz4 -dc", nullptr},
                                                {"lzip", 0, "LZIP\x01", "lzip -dc", nullptr},
                                                {"zip", 0, "PK\x03\x04", "unzip -p", nullptr},
                                                {"7z", 0, "7z\xbc\xaf\x27\x1c", "7z e -so", nullptr},
                                                {"rar", 0, "Rar!\x1a\x07", "unrar p", nullptr},
                                                {"tar", 257, "ustar\0"sv, "tar -xOf", nullptr},
                                                {"tar", 257, "ustar  \0"sv, "tar -xOf", nullptr}}};

const container* container_of(const_bytes head) {
    const auto fits = [](char wanted, u8 found) { return wanted == '?' || static_cast<u8>(wanted) == found; };
    for (const container& kind : containers) {
        // Data that is cut off within its magic counts too, once that cannot be plain text.
        const const_bytes found = head.subspan(std::min(kind.offset, head.size()));
        const size_t compared = std::min(kind.magic.size(), found.size());
        const bool is_telling =
            compared == kind.magic.size() || (compared >= 2 && kind.offset == 0 && (found[0] | found[1]) > 127);
        if (is_telling && std::equal(kind.magic.begin(), kind.magic.begin() + compared, found.begin(), fits))
            return &kind;
    }
    return nullptr;
}

[[noreturn]] void refuse_container(const byte_stream& stream, const container& kind, const std::string& why) {
    throw input_error(stream.name() + ": is packed with " + kind.name + why + "; unpack it first (" + kind.unpacker +
                      "), or take it byte for byte with --format raw");
}

class unpacking_stream final : public byte_stream {
  public:
    unpacking_stream(io::job& job, std::unique_ptr<byte_stream> packed, const container& kind)
        : byte_stream(packed->name(), kind.name),
          job_(&job),
          packed_(std::move(packed)),
          buffer_(job.memory(), chunk_bytes) {
        name_failures([&] { decoder_ = kind.make_decoder(job.memory()); });
        if (!decoder_) refuse_container(*packed_, kind, ", and this plcp-em was built without that library");
    }
    unpacking_stream(const unpacking_stream&) = delete;
    ~unpacking_stream() override {
        decoder_.reset();
        io::trim_heap();
    }

  private:
    const_bytes fetch() override {
        job_->poll();
        bytes room = buffer_.all();
        while (!room.empty() && (in_member_ || find_member())) {
            if (pending_.empty()) pending_ = packed_->next();
            const bool is_starved = pending_.empty();
            const size_t room_before = room.size();
            name_failures([&] { in_member_ = !decoder_->decode(pending_, room); });
            if (in_member_ && is_starved && room.size() == room_before) refuse("cut off");
        }
        return buffer_.first(buffer_.size() - room.size());
    }

    /// Passes over what may stand behind the last member. Returns whether another member follows instead.
    bool find_member() {
        for (u64 passed = 0, zeros = 0; !has_ended_;) {
            for (; !pending_.empty(); pending_ = pending_.subspan(1), ++passed) {
                if (pending_[0] == 0 || is_white_space(pending_[0])) {
                    zeros += pending_[0] == 0 ? 1U : 0U;
                    continue;
                }
                if (passed == 0) return true;
                refuse(std::string("damaged: ") + (zeros > 0 ? "zeros stand" : "white space stands") +
                       " between its members");
            }
            has_ended_ = (pending_ = packed_->next()).empty();
            if (has_ended_ && !decoder_->may_end()) refuse("cut off: BGZF's end block is missing");
            if (has_ended_ && zeros > 0) {
                job_->warn(name() + ": " + std::to_string(zeros) + " zeros follow the " + compression() +
                           " data; if they are no padding, its end is lost");
            }
        }
        return false;
    }

    template <class t_call>
    void name_failures(t_call call) const {
        try {
            call();
        } catch (const damaged_data& cause) {
            refuse(std::string("damaged: ") + cause.what());
        } catch (const budget_error& cause) {
            throw budget_error(name() + ": " + compression() + " cannot unpack it here: " + cause.what());
        }
    }

    [[noreturn]] void refuse(const std::string& state) const {
        throw input_error(name() + ": the " + compression() + " data is " + state +
                          "; download or compress the file again");
    }

    io::job* job_;
    std::unique_ptr<byte_stream> packed_;
    io::buffer<u8> buffer_;
    std::unique_ptr<decoder> decoder_;
    const_bytes pending_;
    bool in_member_ = true, has_ended_ = false;
};

}  // namespace

bool starts_packed(std::string_view head) {
    return container_of(as_bytes(span<const char>(head))) != nullptr;
}

std::unique_ptr<byte_stream> unpacked(io::job& job, std::unique_ptr<byte_stream> stream) {
    const container* outer = container_of(stream->peek());
    if (outer == nullptr) return stream;
    if (outer->make_decoder == nullptr) refuse_container(*stream, *outer, ", which plcp-em does not read");
    stream = std::make_unique<unpacking_stream>(job, std::move(stream), *outer);
    if (const container* inner = container_of(stream->peek())) {
        refuse_container(*stream, *inner, std::string(" inside ") + outer->name);
    }
    return stream;
}

}  // namespace plcp_em::format
