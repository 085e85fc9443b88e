#include "io/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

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

constexpr size_t huge_page_bytes = 2 * mib;

[[noreturn]] void throw_refused(size_t size) {
    throw budget_error("the system refused " + std::to_string(size) + " bytes of RAM; lower ram_bytes (--mem)");
}

size_t whole_pages(size_t size) {
    return round_up(size, static_cast<size_t>(sysconf(_SC_PAGESIZE)));
}

/// A large mapping starts at a huge page, so that all but its end can have those.
u8* map(size_t size) {
    const size_t slack = size < huge_page_bytes ? 0 : huge_page_bytes;
    auto* mapped = mmap(nullptr, size + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) throw_refused(size);
    u8* data = static_cast<u8*>(mapped);
    if (slack == 0) return data;
    const size_t before = -reinterpret_cast<std::uintptr_t>(data) % huge_page_bytes;
    if (before > 0) munmap(data, before);
    munmap(data + before + whole_pages(size), slack - before);
    madvise(data + before, size, MADV_HUGEPAGE);  // only advice, so failure does not matter
    return data + before;
}

u8* allocate(size_t size) {
    if (size >= least_mapped_bytes) return map(size);
    u8* data = new (std::nothrow) u8[size]();
    if (data == nullptr) throw_refused(size);
    return data;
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
    : share_(budget, size), data_(allocate(size)), size_(size) {}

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

elastic_block::elastic_block(memory_budget& budget, size_t capacity)
    : budget_(&budget), data_(capacity == 0 ? nullptr : map(capacity)), capacity_(capacity) {}

elastic_block::~elastic_block() {
    if (capacity_ > 0) munmap(data_, capacity_);
}

void elastic_block::resize(size_t size) {
    assert(size <= capacity_);
    if (size == size_) return;
    share_ = {};
    share_ = memory_share(*budget_, size);
    // A huge page that reached past the size would be RAM that is not paid for.
    const size_t huge_bytes = size / huge_page_bytes * huge_page_bytes;
    madvise(data_, huge_bytes, MADV_HUGEPAGE);
    madvise(data_ + huge_bytes, capacity_ - huge_bytes, MADV_NOHUGEPAGE);
    if (whole_pages(size) < size_) madvise(data_ + whole_pages(size), size_ - whole_pages(size), MADV_DONTNEED);
    size_ = size;
}

}  // namespace plcp_em::io
