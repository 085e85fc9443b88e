// bzip2, through libbz2.
#include "format/compression/decoder.hpp"
#include "format/compression/encoder.hpp"

#ifdef PLCP_EM_WITH_BZIP2
#include <bzlib.h>

#include <algorithm>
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

/// The library's own blocks have 100,000 bytes for each level.
int level_for(size_t block_bytes) {
    return static_cast<int>(std::clamp<u64>(ceil_div(block_bytes, 100'000), 1, 9));
}

size_t pack_bzip2(const_bytes in, bytes out) {
    auto size = static_cast<unsigned>(out.size());
    const int status = BZ2_bzBuffToBuffCompress(reinterpret_cast<char*>(out.data()), &size,
                                                const_cast<char*>(reinterpret_cast<const char*>(in.data())),
                                                static_cast<unsigned>(in.size()), level_for(in.size()), 0, 0);
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (status != BZ_OK) throw std::logic_error("libbz2 cannot pack a block");
    return size;
}

}  // namespace

const encoder bzip2_encoder{
    [](size_t block_bytes) { return 400'000 + 800'000 * static_cast<u64>(level_for(block_bytes)); }, pack_bzip2};

std::unique_ptr<decoder> bzip2_decoder(io::memory_budget& budget) {
    return std::make_unique<bunzip>(budget);
}

}  // namespace plcp_em::format

#else

const plcp_em::format::encoder plcp_em::format::bzip2_encoder{};

std::unique_ptr<plcp_em::format::decoder> plcp_em::format::bzip2_decoder(io::memory_budget& /*budget*/) {
    return nullptr;
}

#endif
