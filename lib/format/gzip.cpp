#include "format/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <new>

#include "plcp_em/error.hpp"

namespace plcp_em::format {
namespace {

class gzip_stream final : public byte_stream {
  public:
    gzip_stream(io::job& job, std::string name, const_bytes head, std::unique_ptr<byte_stream> rest)
        : job_(&job),
          name_(std::move(name)),
          compressed_(std::move(rest)),
          pending_(head),
          zlib_memory_(job.memory(), zlib_bytes),
          buffer_(job.memory(), chunk_bytes) {
        constexpr int gzip_only = 16;
        if (inflateInit2(&zlib_, MAX_WBITS + gzip_only) != Z_OK) throw std::bad_alloc();
    }
    gzip_stream(const gzip_stream&) = delete;
    gzip_stream& operator=(const gzip_stream&) = delete;
    ~gzip_stream() override { inflateEnd(&zlib_); }

    const_bytes next() override {
        job_->poll();
        size_t filled = 0;
        while (filled < buffer_.size() && find_input()) filled += inflate_into(buffer_.all().subspan(filled));
        return buffer_.first(filled);
    }

  private:
    static constexpr u64 zlib_bytes = 48 * kib;  // the window and the decoder's state

    /// Whether there is more to decompress. Zeros behind a member are padding, as gzip itself has it.
    bool find_input() {
        while (true) {
            while (!in_member_ && !pending_.empty() && pending_[0] == 0) pending_ = pending_.subspan(1);
            if (!pending_.empty()) return true;
            pending_ = compressed_->next();
            if (pending_.empty() && in_member_) refuse("the gzip data is cut off");
            if (pending_.empty()) return false;
        }
    }

    size_t inflate_into(bytes out) {
        zlib_.next_in = pending_.data();
        zlib_.avail_in = static_cast<uInt>(pending_.size());
        zlib_.next_out = out.data();
        zlib_.avail_out = static_cast<uInt>(out.size());
        const int status = inflate(&zlib_, Z_NO_FLUSH);
        if (status == Z_MEM_ERROR) throw std::bad_alloc();
        if (status != Z_OK && status != Z_STREAM_END) {
            refuse(std::string("the gzip data is damaged: ") + (zlib_.msg != nullptr ? zlib_.msg : zError(status)));
        }
        pending_ = {zlib_.next_in, zlib_.avail_in};
        const size_t produced = out.size() - zlib_.avail_out;
        in_member_ = status != Z_STREAM_END;
        if (!in_member_) inflateReset(&zlib_);
        return produced;
    }

    [[noreturn]] void refuse(const std::string& cause) const {
        throw input_error(name_ + ": " + cause + "; download or compress the file again");
    }

    io::job* job_;
    std::string name_;
    std::unique_ptr<byte_stream> compressed_;
    const_bytes pending_;
    io::memory_share zlib_memory_;
    io::buffer<u8> buffer_;
    z_stream zlib_{};
    bool in_member_ = false;
};

}  // namespace

std::unique_ptr<byte_stream> gunzip(io::job& job, std::string name, const_bytes head,
                                    std::unique_ptr<byte_stream> rest) {
    return std::make_unique<gzip_stream>(job, std::move(name), head, std::move(rest));
}

}  // namespace plcp_em::format
