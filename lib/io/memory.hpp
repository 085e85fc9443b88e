// The memory budget, and the buffers that draw on it.
#pragma once

#include <atomic>
#include <mutex>
#include <type_traits>
#include <utility>
#include <vector>

#include "io/bits.hpp"
#include "io/span.hpp"

namespace plcp_em::io {

constexpr size_t huge_page_bytes = 2 * mib;

/// Asks for huge pages where they lie wholly within `memory`.
void advise_huge_pages(bytes memory);

/// Gives back to the system what a library has freed, which malloc may keep resident.
void trim_heap();

/// An amount that several threads raise and lower, and the most that it has been.
class gauge {
  public:
    /// Returns the new amount.
    u64 add(u64 amount);
    void subtract(u64 amount) { now_ -= amount; }
    u64 now() const { return now_; }
    u64 peak() const { return peak_; }
    void restart_peak() { peak_ = now(); }

  private:
    std::atomic<u64> now_{0}, peak_{0};
};

/// The RAM that the user granted. Whatever grows with the input or the budget is drawn from it.
class memory_budget {
  public:
    static constexpr u64 minimum_bytes = mib;

    /// Throws a `budget_error` below the minimum.
    explicit memory_budget(u64 total_bytes);
    memory_budget(const memory_budget&) = delete;
    ~memory_budget() { trim(); }

    u64 total_bytes() const { return total_; }
    u64 free_bytes() const { return total_ - used_.now(); }
    u64 peak_bytes() const { return used_.peak(); }

    /// Gives the memory of freed buffers back to the system.
    void trim() { unmap_idle(0); }
    /// From now on freed buffers leave an eighth of the budget to the small blocks that malloc keeps resident.
    /// That costs page faults, so it is only for work with many such blocks.
    void leave_room_for_heap() { heap_room_ = total_ / 8; }

  private:
    friend class memory_share;
    friend class memory_block;

    // Passes and their parts allocate the same buffers again and again. Mapping each anew would cost page faults, and
    // a lock that all threads share. So freed mappings stay, for as long as the budget has no other use for them.

    /// Null if none has this size.
    u8* reuse_mapping(size_t size);
    void retire_mapping(bytes mapping) noexcept;
    /// Unmaps the oldest until at most `kept_bytes` are left.
    void unmap_idle(u64 kept_bytes) noexcept;

    u64 total_, heap_room_ = 0;
    gauge used_;
    std::mutex idle_mutex_;
    std::vector<bytes> idle_;
    std::atomic<u64> idle_bytes_{0};
};

/// A part of the budget, held while the object lives. Used alone, it accounts for memory allocated elsewhere.
class memory_share {
  public:
    memory_share() = default;
    /// Throws a `budget_error` if the budget does not have `size` bytes left.
    memory_share(memory_budget& budget, u64 size);
    memory_share(memory_share&& other) noexcept { *this = std::move(other); }
    memory_share& operator=(memory_share&& other) noexcept;
    ~memory_share();

    /// Throws like the constructor, and then changes nothing.
    void resize(u64 size);
    memory_budget& budget() const { return *budget_; }

  private:
    memory_budget* budget_ = nullptr;
    u64 size_ = 0;
};

/// Zeroed memory from the budget. Large blocks bypass malloc, which would keep them resident after they are freed.
class memory_block {
  public:
    memory_block() = default;
    memory_block(memory_budget& budget, size_t size);
    memory_block(memory_block&& other) noexcept { *this = std::move(other); }
    memory_block& operator=(memory_block&& other) noexcept;
    ~memory_block() { release(); }

    u8* data() const { return data_; }
    size_t size() const { return size_; }

  private:
    void release() noexcept;

    memory_share share_;
    u8* data_ = nullptr;
    size_t size_ = 0;
};

/// Memory at a fixed address, whose size can change up to a capacity. Its owner pays for the size.
class elastic_block {
  public:
    explicit elastic_block(size_t capacity);
    elastic_block(const elastic_block&) = delete;
    ~elastic_block();

    u8* data() const { return data_; }
    size_t size() const { return size_; }
    size_t capacity() const { return capacity_; }
    void resize(size_t size);

  private:
    u8* data_ = nullptr;
    size_t size_ = 0, capacity_;
};

/// A fixed array, zeroed at first, that is paid for from the budget.
template <class T>
class buffer {
    static_assert(std::is_trivially_copyable_v<T>);

  public:
    buffer() = default;
    buffer(memory_budget& budget, size_t count) : block_(budget, count * sizeof(T)) {}

    T* data() const { return reinterpret_cast<T*>(block_.data()); }
    size_t size() const { return block_.size() / sizeof(T); }
    T* begin() const { return data(); }
    T* end() const { return data() + size(); }
    span<T> all() const { return {data(), size()}; }
    span<T> first(size_t count) const { return all().first(count); }
    T& operator[](size_t i) const { return all()[i]; }

  private:
    memory_block block_;
};

}  // namespace plcp_em::io
