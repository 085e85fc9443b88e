// A view of contiguous elements: what the engine needs of C++20's std::span.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <type_traits>
#include <utility>

namespace plcp_em {

template <class T>
class span {
  public:
    constexpr span() = default;
    constexpr span(T* data, std::size_t size) : data_(data), size_(size) {}
    template <class t_range,
              class = std::enable_if_t<std::is_convertible_v<decltype(std::declval<t_range&>().data()), T*>>>
    constexpr span(t_range&& range) : data_(range.data()), size_(range.size()) {}  // NOLINT(bugprone-forwarding-*)

    constexpr T* data() const { return data_; }
    constexpr std::size_t size() const { return size_; }
    constexpr bool empty() const { return size_ == 0; }
    constexpr T* begin() const { return data_; }
    constexpr T* end() const { return data_ + size_; }
    constexpr T& operator[](std::size_t i) const {
        assert(i < size_);
        return data_[i];
    }
    constexpr span subspan(std::size_t offset, std::size_t count) const {
        assert(offset + count <= size_);
        return {data_ + offset, count};
    }
    constexpr span subspan(std::size_t offset) const { return subspan(offset, size_ - offset); }
    constexpr span first(std::size_t count) const { return subspan(0, count); }

  private:
    T* data_ = nullptr;
    std::size_t size_ = 0;
};

using bytes = span<std::uint8_t>;
using const_bytes = span<const std::uint8_t>;

/// The memory of `values`, as bytes.
template <class T>
auto as_bytes(span<T> values) {
    static_assert(std::is_trivially_copyable_v<T>);
    using byte_type = std::conditional_t<std::is_const_v<T>, const std::uint8_t, std::uint8_t>;
    return span<byte_type>(reinterpret_cast<byte_type*>(values.data()), values.size() * sizeof(T));
}

inline std::string_view as_chars(const_bytes data) {
    return {reinterpret_cast<const char*>(data.data()), data.size()};
}

/// The memory of one value, as bytes.
template <class T>
auto bytes_of(T& value) {
    return as_bytes(span<T>(&value, 1));
}

}  // namespace plcp_em
