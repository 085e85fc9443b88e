// gzip, and BGZF: gzip members whose headers have the extra field "BC", and of which the last is empty.
#define ZLIB_CONST
#include <zlib.h>

#include <new>

#include "format/compression/decoder.hpp"
#include "format/compression/encoder.hpp"

namespace plcp_em::format {
namespace {

constexpr int gzip_only = 16;

class inflater final : public decoder {
  public:
    explicit inflater(io::memory_budget& budget) : window_(budget, 48 * kib), extra_(budget, max_extra_bytes) {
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

        const bool is_bgzf = has_bgzf_field();
        if (in_bgzf_ && !is_bgzf) throw damaged_data("a BGZF part lacks its end block");
        in_bgzf_ = is_bgzf && zlib_.total_out > 0;
        start_member();
        return true;
    }
    bool may_end() const override { return !in_bgzf_; }

  private:
    /// Up to 1.2.12, zlib writes past a buffer that is shorter than the extra field (CVE-2022-37434).
    static constexpr size_t max_extra_bytes = 0xffff;

    void start_member() {
        inflateReset(&zlib_);
        header_ = {};
        header_.extra = extra_.data();
        header_.extra_max = max_extra_bytes;
        inflateGetHeader(&zlib_, &header_);
    }

    /// Each subfield has two letters, a length of two bytes, and so many bytes more.
    bool has_bgzf_field() const {
        for (size_t at = 0; at + 4 <= header_.extra_len; at += 4 + extra_[at + 2] + size_t{256} * extra_[at + 3]) {
            if (extra_[at] == 'B' && extra_[at + 1] == 'C') return true;
        }
        return false;
    }

    io::memory_share window_;
    io::buffer<u8> extra_;
    z_stream zlib_{};
    gz_header header_{};
    bool in_bgzf_ = false;
};

size_t pack_gzip(const_bytes in, bytes out) {
    z_stream zlib{};
    if (deflateInit2(&zlib, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + gzip_only, 8, Z_DEFAULT_STRATEGY) != Z_OK)
        throw std::bad_alloc();
    zlib.next_in = in.data();
    zlib.avail_in = static_cast<uInt>(in.size());
    zlib.next_out = out.data();
    zlib.avail_out = static_cast<uInt>(out.size());
    const int status = deflate(&zlib, Z_FINISH);
    deflateEnd(&zlib);
    if (status != Z_STREAM_END) throw std::logic_error("zlib cannot pack a block");
    return zlib.total_out;
}

}  // namespace

const encoder gzip_encoder{[](size_t) { return 264 * kib; }, pack_gzip};

std::unique_ptr<decoder> gzip_decoder(io::memory_budget& budget) {
    return std::make_unique<inflater>(budget);
}

}  // namespace plcp_em::format
