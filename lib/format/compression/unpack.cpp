#include "format/compression/unpack.hpp"

#include "format/compression/containers.hpp"
#include "format/file_kind.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::format {
namespace {

[[noreturn]] void refuse_container(const byte_stream& stream, const container& kind, const std::string& why,
                                   const char* as_it_is) {
    throw input_error(stream.name() + ": is packed with " + kind.name + why + "; " +
                      advice("unpack", stream.from(), kind.unpacker + std::string(" > {out}")) +
                      ", or take it byte for byte with " + as_it_is);
}

class unpacking_stream final : public byte_stream {
  public:
    unpacking_stream(io::job& job, std::unique_ptr<byte_stream> packed, const container& kind, const char* as_it_is)
        : byte_stream(packed->name(), kind.name),
          job_(&job),
          as_it_is_(as_it_is),
          packed_(std::move(packed)),
          buffer_(job.memory(), chunk_bytes) {
        name_failures([&] { decoder_ = kind.make_decoder(job.memory()); });
        if (!decoder_) refuse_container(*packed_, kind, ", and this plcp-em was built without that library", as_it_is);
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

    /// Passes over what may stand behind a member. Returns whether another member follows.
    bool find_member() {
        u64 passed = 0, zeros = 0;
        while (!has_ended_ && (pending_.empty() || pending_[0] == 0 || is_white_space(pending_[0]))) {
            if (pending_.empty()) {
                has_ended_ = (pending_ = packed_->next()).empty();
                continue;
            }
            zeros += pending_[0] == 0 ? 1U : 0U;
            ++passed;
            pending_ = pending_.subspan(1);
        }
        const bool are_zeros_right = zeros == 0 || decoder_->is_padding(zeros);
        if (!has_ended_) {
            if (passed == zeros && are_zeros_right) return true;
            refuse(std::string("damaged: ") + (zeros > 0 ? "zeros stand" : "white space stands") +
                   " between its members");
        }
        if (!decoder_->may_end()) refuse("cut off: BGZF's end block is missing");
        if (!are_zeros_right) {
            job_->warn(name() + ": " + std::to_string(zeros) + " zeros follow the " + compression() +
                       " data; if they are no padding, its end is lost");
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
            throw budget_error(name() + ": " + compression() + " cannot unpack it here: " + cause.what() +
                               if_by_chance());
        }
    }

    [[noreturn]] void refuse(const std::string& state) const {
        throw input_error(name() + ": the " + compression() + " data is " + state +
                          "; download or compress the file again" + if_by_chance());
    }
    std::string if_by_chance() const {
        if (has_packed_extension(name())) return "";
        return std::string(". If it only starts like that, take it byte for byte with ") + as_it_is_;
    }

    io::job* job_;
    const char* as_it_is_;
    std::unique_ptr<byte_stream> packed_;
    io::buffer<u8> buffer_;
    std::unique_ptr<decoder> decoder_;
    const_bytes pending_;
    bool in_member_ = true, has_ended_ = false;
};

}  // namespace

std::unique_ptr<byte_stream> unpacked(io::job& job, std::unique_ptr<byte_stream> stream, const char* as_it_is) {
    const container* outer = container_of(as_chars(stream->peek()), stream->name());
    if (outer == nullptr) return stream;
    if (outer->make_decoder == nullptr) refuse_container(*stream, *outer, ", which plcp-em does not read", as_it_is);
    stream = std::make_unique<unpacking_stream>(job, std::move(stream), *outer, as_it_is);
    if (const container* inner = container_of(as_chars(stream->peek()), unpacked_name(stream->name()))) {
        refuse_container(*stream, *inner, std::string(" inside ") + outer->name, as_it_is);
    }
    return stream;
}

}  // namespace plcp_em::format
