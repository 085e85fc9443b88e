// xz, through liblzma.
#include "format/compression/decoder.hpp"

#ifdef PLCP_EM_WITH_XZ
#include <lzma.h>

#include <new>

namespace plcp_em::format {
namespace {

class unxz final : public decoder {
  public:
    explicit unxz(io::memory_budget& budget) : window_(budget, limit_bytes_) { start_member(); }
    ~unxz() override { lzma_end(&lzma_); }

    bool decode(const_bytes& in, bytes& out) override {
        lzma_.next_in = in.data();
        lzma_.avail_in = in.size();
        lzma_.next_out = out.data();
        lzma_.avail_out = out.size();
        lzma_ret status = LZMA_OK;
        while ((status = lzma_code(&lzma_, LZMA_RUN)) == LZMA_MEMLIMIT_ERROR) {
            window_.resize(limit_bytes_ = lzma_memusage(&lzma_));
            lzma_memlimit_set(&lzma_, limit_bytes_);
        }
        in = {lzma_.next_in, lzma_.avail_in};
        out = {lzma_.next_out, lzma_.avail_out};
        if (status == LZMA_OK || status == LZMA_BUF_ERROR) return false;
        if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
        if (status != LZMA_STREAM_END)
            throw damaged_data(status == LZMA_DATA_ERROR ? "a check fails" : "a header is wrong");
        start_member();
        return true;
    }

  private:
    void start_member() {
        if (lzma_stream_decoder(&lzma_, limit_bytes_, 0) != LZMA_OK) throw std::bad_alloc();
    }

    u64 limit_bytes_ = 64 * kib;
    io::memory_share window_;
    lzma_stream lzma_{};
};

}  // namespace

std::unique_ptr<decoder> xz_decoder(io::memory_budget& budget) {
    return std::make_unique<unxz>(budget);
}

}  // namespace plcp_em::format

#else

std::unique_ptr<plcp_em::format::decoder> plcp_em::format::xz_decoder(io::memory_budget& /*budget*/) {
    return nullptr;
}

#endif
