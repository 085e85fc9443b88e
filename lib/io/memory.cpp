#include "io/memory.hpp"

#include <sys/mman.h>

#include <new>
#include <string>

#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr size_t least_mapped_bytes = ~size_t{0};  // AddressSanitizer guards only what comes from the heap
#else
constexpr size_t least_mapped_bytes = 32 * kib;
#endif

u8* allocate(size_t size) {
    if (size < least_mapped_bytes) return new (std::nothrow) u8[size]();
    auto* data = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (data == MAP_FAILED) return nullptr;
#ifdef MADV_HUGEPAGE
    if (size >= 2 * mib) madvise(data, size, MADV_HUGEPAGE);  // only advice, so failure does not matter
#endif
    return static_cast<u8*>(data);
}

}  // namespace

u64 gauge::add(u64 amount) {
    const u64 raised = now_ += amount;
    u64 seen = peak_;
    while (seen < raised && !peak_.compare_exchange_weak(seen, raised)) {
    }
    return raised;
}

memory_budget::memory_budget(u64 total_bytes) : total_(total_bytes) {
    if (total_bytes < minimum_bytes) {
        throw budget_error("a memory budget of " + std::to_string(total_bytes) +
                           " bytes is under the minimum of 1 MiB; raise ram_bytes (--mem)");
    }
}

memory_share::memory_share(memory_budget& budget, u64 size) : budget_(&budget), size_(size) {
    const u64 needed = budget.used_.add(size);
    if (needed <= budget.total_) return;
    budget.used_.subtract(size);
    throw budget_error("this job needs at least " + std::to_string(needed) + " bytes of RAM, but the budget is " +
                       std::to_string(budget.total_) + "; raise ram_bytes (--mem)");
}

memory_share& memory_share::operator=(memory_share&& other) noexcept {
    memory_share old;
    old.budget_ = std::exchange(budget_, std::exchange(other.budget_, nullptr));
    old.size_ = std::exchange(size_, other.size_);
    return *this;
}

memory_share::~memory_share() {
    if (budget_ != nullptr) budget_->used_.subtract(size_);
}

memory_block::memory_block(memory_budget& budget, size_t size)
    : share_(budget, size), data_(allocate(size)), size_(size) {
    if (data_ == nullptr) {
        throw budget_error("the system refused " + std::to_string(size) + " bytes of RAM; lower ram_bytes (--mem)");
    }
}

memory_block& memory_block::operator=(memory_block&& other) noexcept {
    memory_block old;
    old.data_ = std::exchange(data_, std::exchange(other.data_, nullptr));
    old.size_ = std::exchange(size_, std::exchange(other.size_, 0));
    share_ = std::move(other.share_);
    return *this;
}

memory_block::~memory_block() {
    if (size_ < least_mapped_bytes) {
        delete[] data_;
    } else {
        munmap(data_, size_);
    }
}

}  // namespace plcp_em::io
