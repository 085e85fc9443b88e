// Zstandard, through libzstd.
#include "format/compression/decoder.hpp"
#include "format/compression/encoder.hpp"

#ifdef PLCP_EM_WITH_ZSTD
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <new>

#include "plcp_em/error.hpp"

namespace plcp_em::format {
namespace {

class unzstd final : public decoder {
  public:
    explicit unzstd(io::memory_budget& budget) : window_(budget, 0), zstd_(ZSTD_createDCtx()) {
        if (zstd_ == nullptr) throw std::bad_alloc();
        const unsigned window_bits = std::clamp(bit_width(budget.free_bytes()), 10U, 31U);
        ZSTD_DCtx_setParameter(zstd_, ZSTD_d_windowLogMax, static_cast<int>(window_bits));
    }
    ~unzstd() override { ZSTD_freeDCtx(zstd_); }

    bool decode(const_bytes& in, bytes& out) override {
        ZSTD_inBuffer from{in.data(), in.size(), 0};
        ZSTD_outBuffer to{out.data(), out.size(), 0};
        const size_t status = ZSTD_decompressStream(zstd_, &to, &from);
        const ZSTD_ErrorCode code = ZSTD_getErrorCode(status);
        if (code == ZSTD_error_memory_allocation) throw std::bad_alloc();
        if (code == ZSTD_error_frameParameter_windowTooLarge) {
            throw budget_error("its window is larger than the budget; raise `options::ram_bytes`");
        }
        if (code != ZSTD_error_no_error) throw damaged_data(ZSTD_getErrorString(code));
        window_.resize(ZSTD_sizeof_DCtx(zstd_));  // one call touches only a block of a new window
        in = in.subspan(from.pos);
        out = out.subspan(to.pos);
        return status == 0;
    }

  private:
    io::memory_share window_;
    ZSTD_DCtx* zstd_;
};

size_t pack_zstd(const_bytes in, bytes out) {
    const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> zstd(ZSTD_createCCtx(), ZSTD_freeCCtx);
    if (!zstd) throw std::bad_alloc();
    ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_checksumFlag, 1);
    const size_t size = ZSTD_compress2(zstd.get(), out.data(), out.size(), in.data(), in.size());
    if (ZSTD_getErrorCode(size) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_isError(size) != 0) throw std::logic_error("zstd cannot pack a block");
    return size;
}

}  // namespace

const encoder zstd_encoder{[](size_t block_bytes) { return std::min<u64>(18 * block_bytes, 1536 * kib); }, pack_zstd};

std::unique_ptr<decoder> zstd_decoder(io::memory_budget& budget) {
    return std::make_unique<unzstd>(budget);
}

}  // namespace plcp_em::format

#else

const plcp_em::format::encoder plcp_em::format::zstd_encoder{};

std::unique_ptr<plcp_em::format::decoder> plcp_em::format::zstd_decoder(io::memory_budget& /*budget*/) {
    return nullptr;
}

#endif
