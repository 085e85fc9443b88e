// Zstandard, through libzstd.
#include "format/compression/decoder.hpp"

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

}  // namespace

std::unique_ptr<decoder> zstd_decoder(io::memory_budget& budget) {
    return std::make_unique<unzstd>(budget);
}

}  // namespace plcp_em::format

#else

std::unique_ptr<plcp_em::format::decoder> plcp_em::format::zstd_decoder(io::memory_budget& /*budget*/) {
    return nullptr;
}

#endif
