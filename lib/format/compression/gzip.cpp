// gzip, and BGZF: gzip members whose headers have the extra field "BC", and of which the last is empty.
#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <new>

#include "format/compression/decoder.hpp"

namespace plcp_em::format {
namespace {

class inflater final : public decoder {
  public:
    explicit inflater(io::memory_budget& budget) : window_(budget, 48 * kib) {
        constexpr int gzip_only = 16;
        if (inflateInit2(&zlib_, MAX_WBITS + gzip_only) != Z_OK) throw std::bad_alloc();
        start_member();
    }
    ~inflater() override { inflateEnd(&zlib_); }

    bool decode(const_bytes& in, bytes& out) override {
        zlib_.next_in = in.data();
        zlib_.avail_in = static_cast<uInt>(in.size());
        zlib_.next_out = out.data();
        zlib_.avail_out = static_cast<uInt>(out.size());
        const int status = inflate(&zlib_, Z_NO_FLUSH);
        if (status == Z_MEM_ERROR) throw std::bad_alloc();
        if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
            throw damaged_data(zlib_.msg != nullptr ? zlib_.msg : zError(status));
        }
        in = {zlib_.next_in, zlib_.avail_in};
        out = {zlib_.next_out, zlib_.avail_out};
        if (status != Z_STREAM_END) return false;

        const bool is_bgzf = extra_[0] == 'B' && extra_[1] == 'C';
        if (in_bgzf_ && !is_bgzf) throw damaged_data("a BGZF part lacks its end block");
        in_bgzf_ = is_bgzf && zlib_.total_out > 0;
        start_member();
        return true;
    }
    bool may_end() const override { return !in_bgzf_; }

  private:
    void start_member() {
        inflateReset(&zlib_);
        extra_ = {};
        header_.extra = extra_.data();
        header_.extra_max = 2;
        inflateGetHeader(&zlib_, &header_);
    }

    io::memory_share window_;
    z_stream zlib_{};
    gz_header header_{};
    std::array<u8, 2> extra_{};
    bool in_bgzf_ = false;
};

}  // namespace

std::unique_ptr<decoder> gzip_decoder(io::memory_budget& budget) {
    return std::make_unique<inflater>(budget);
}

}  // namespace plcp_em::format
