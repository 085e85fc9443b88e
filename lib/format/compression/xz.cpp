// xz and its forerunner .lzma, through liblzma.
#include "format/compression/decoder.hpp"
#include "format/compression/encoder.hpp"

#ifdef PLCP_EM_WITH_XZ
#include <lzma.h>

#include <algorithm>
#include <array>
#include <exception>
#include <list>
#include <new>

namespace plcp_em::format {
namespace {

/// Serves liblzma from the budget. Its own memory limit will not do: the window's size is known only once that limit
/// has stopped it, and before 5.2.7 it cannot go on from there.
class budget_allocator {
  public:
    explicit budget_allocator(io::memory_budget& budget) : budget_(&budget) {}
    budget_allocator(const budget_allocator&) = delete;

    const lzma_allocator* callbacks() const { return &callbacks_; }
    /// For `LZMA_MEM_ERROR`.
    [[noreturn]] void throw_refusal() const {
        if (refusal_) std::rethrow_exception(refusal_);
        throw std::bad_alloc();
    }

  private:
    // These two have liblzma's signatures.
    static void* allocate(void* opaque, size_t count, size_t size) noexcept {
        auto& self = *static_cast<budget_allocator*>(opaque);
        try {
            return self.blocks_.emplace_back(*self.budget_, count * size).data();
        } catch (...) {
            self.refusal_ = std::current_exception();
            return nullptr;
        }
    }
    static void release(void* opaque, void* data) noexcept {
        static_cast<budget_allocator*>(opaque)->blocks_.remove_if(
            [data](const io::memory_block& each) { return each.data() == data; });
    }

    io::memory_budget* budget_;
    std::list<io::memory_block> blocks_;
    std::exception_ptr refusal_;
    lzma_allocator callbacks_{allocate, release, this};
};

enum class wrapper { xz, lzma };

class unxz final : public decoder {
  public:
    unxz(io::memory_budget& budget, wrapper kind) : memory_(budget), kind_(kind) {
        lzma_.allocator = memory_.callbacks();
        start_member();
    }
    ~unxz() override { lzma_end(&lzma_); }

    bool decode(const_bytes& in, bytes& out) override {
        lzma_.next_in = in.data();
        lzma_.avail_in = in.size();
        lzma_.next_out = out.data();
        lzma_.avail_out = out.size();
        const lzma_ret status = lzma_code(&lzma_, LZMA_RUN);
        in = {lzma_.next_in, lzma_.avail_in};
        out = {lzma_.next_out, lzma_.avail_out};
        if (status == LZMA_OK || status == LZMA_BUF_ERROR) return false;
        if (status == LZMA_MEM_ERROR) memory_.throw_refusal();
        if (status != LZMA_STREAM_END)
            throw damaged_data(status == LZMA_DATA_ERROR ? "a check fails" : "a header is wrong");
        start_member();
        return true;
    }
    /// The "stream padding" of the .xz specification, section 2.2.
    bool is_padding(u64 zeros) const override { return kind_ == wrapper::xz && zeros % 4 == 0; }

  private:
    void start_member() {
        constexpr u64 no_limit = ~u64{0};
        const lzma_ret status =
            kind_ == wrapper::xz ? lzma_stream_decoder(&lzma_, no_limit, 0) : lzma_alone_decoder(&lzma_, no_limit);
        if (status != LZMA_OK) memory_.throw_refusal();
    }

    budget_allocator memory_;
    wrapper kind_;
    lzma_stream lzma_{};
};

/// As `xz -6`, with a window no larger than the block.
class xz_filters {
  public:
    explicit xz_filters(size_t block_bytes) {
        lzma_lzma_preset(&options_, LZMA_PRESET_DEFAULT);
        options_.dict_size = static_cast<u32>(std::clamp<size_t>(block_bytes, LZMA_DICT_SIZE_MIN, options_.dict_size));
    }
    xz_filters(const xz_filters&) = delete;

    lzma_filter* chain() { return chain_.data(); }

  private:
    lzma_options_lzma options_{};
    std::array<lzma_filter, 2> chain_{{{LZMA_FILTER_LZMA2, &options_}, {LZMA_VLI_UNKNOWN, nullptr}}};
};

size_t pack_xz(const_bytes in, bytes out) {
    size_t size = 0;
    const lzma_ret status = lzma_stream_buffer_encode(xz_filters(in.size()).chain(), LZMA_CHECK_CRC64, nullptr,
                                                      in.data(), in.size(), out.data(), &size, out.size());
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (status != LZMA_OK) throw std::logic_error("liblzma cannot pack a block");
    return size;
}

}  // namespace

const encoder xz_encoder{
    [](size_t block_bytes) -> u64 { return lzma_raw_encoder_memusage(xz_filters(block_bytes).chain()); }, pack_xz};

std::unique_ptr<decoder> xz_decoder(io::memory_budget& budget) {
    return std::make_unique<unxz>(budget, wrapper::xz);
}

std::unique_ptr<decoder> lzma_decoder(io::memory_budget& budget) {
    return std::make_unique<unxz>(budget, wrapper::lzma);
}

}  // namespace plcp_em::format

#else

const plcp_em::format::encoder plcp_em::format::xz_encoder{};

std::unique_ptr<plcp_em::format::decoder> plcp_em::format::xz_decoder(io::memory_budget& /*budget*/) {
    return nullptr;
}

std::unique_ptr<plcp_em::format::decoder> plcp_em::format::lzma_decoder(io::memory_budget& /*budget*/) {
    return nullptr;
}

#endif
