// bzip2, through libbz2.
#include "format/compression/decoder.hpp"

#ifdef PLCP_EM_WITH_BZIP2
#include <bzlib.h>

#include <new>

namespace plcp_em::format {
namespace {

/// What the library needs for the largest blocks, by its manual.
constexpr u64 state_bytes = 3'700'000;

class bunzip final : public decoder {
  public:
    explicit bunzip(io::memory_budget& budget) : state_(budget, state_bytes) { start_member(); }
    ~bunzip() override { BZ2_bzDecompressEnd(&bz_); }

    bool decode(const_bytes& in, bytes& out) override {
        bz_.next_in = const_cast<char*>(reinterpret_cast<const char*>(in.data()));
        bz_.avail_in = static_cast<unsigned>(in.size());
        bz_.next_out = reinterpret_cast<char*>(out.data());
        bz_.avail_out = static_cast<unsigned>(out.size());
        const int status = BZ2_bzDecompress(&bz_);
        in = in.subspan(in.size() - bz_.avail_in);
        out = out.subspan(out.size() - bz_.avail_out);
        if (status == BZ_OK) return false;
        if (status == BZ_MEM_ERROR) throw std::bad_alloc();
        if (status != BZ_STREAM_END)
            throw damaged_data(status == BZ_DATA_ERROR ? "a check fails" : "a header is wrong");
        BZ2_bzDecompressEnd(&bz_);
        start_member();
        return true;
    }

  private:
    void start_member() {
        if (BZ2_bzDecompressInit(&bz_, 0, 0) != BZ_OK) throw std::bad_alloc();
    }

    io::memory_share state_;
    bz_stream bz_{};
};

}  // namespace

std::unique_ptr<decoder> bzip2_decoder(io::memory_budget& budget) {
    return std::make_unique<bunzip>(budget);
}

}  // namespace plcp_em::format

#else

std::unique_ptr<plcp_em::format::decoder> plcp_em::format::bzip2_decoder(io::memory_budget& /*budget*/) {
    return nullptr;
}

#endif
