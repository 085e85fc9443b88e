// xz and its forerunner .lzma, through liblzma.
#include "format/compression/decoder.hpp"

#ifdef PLCP_EM_WITH_XZ
#include <lzma.h>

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

}  // namespace

std::unique_ptr<decoder> xz_decoder(io::memory_budget& budget) {
    return std::make_unique<unxz>(budget, wrapper::xz);
}

std::unique_ptr<decoder> lzma_decoder(io::memory_budget& budget) {
    return std::make_unique<unxz>(budget, wrapper::lzma);
}

}  // namespace plcp_em::format

#else

std::unique_ptr<plcp_em::format::decoder> plcp_em::format::xz_decoder(io::memory_budget& /*budget*/) {
    return nullptr;
}

std::unique_ptr<plcp_em::format::decoder> plcp_em::format::lzma_decoder(io::memory_budget& /*budget*/) {
    return nullptr;
}

#endif
