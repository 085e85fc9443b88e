// The two ends that bytes flow between.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "io/bits.hpp"
#include "io/span.hpp"

namespace plcp_em::io {

class file;
class read_ahead;

/// Bytes that several threads may read at once, at any offset: a file, scratch, memory, or a view of one of those.
class source {
  public:
    virtual ~source() = default;
    /// For messages.
    virtual std::string name() const = 0;
    virtual u64 size() const = 0;
    /// Fills `out`, which must not reach past the end. `ahead` may have fetched the bytes already.
    void read(u64 offset, bytes out, read_ahead* ahead = nullptr) const { fetch(offset, out, ahead); }
    /// Tells `ahead` which ranges of real files a read of these bytes will touch.
    virtual void announce(u64 /*offset*/, u64 /*size*/, read_ahead& /*ahead*/) const {}
    /// Some of the bytes from `offset` on, if scratch has them in RAM just now.
    virtual const_bytes in_ram(u64 /*offset*/) const { return {}; }

  private:
    virtual void fetch(u64 offset, bytes out, read_ahead* ahead) const = 0;
};

using shared_source = std::shared_ptr<const source>;

/// Takes bytes in order, from one thread.
class sink {
  public:
    virtual ~sink() = default;
    virtual void append(const_bytes data) = 0;
    /// No more bytes follow for now.
    virtual void flush() {}
    /// Offers a named file in the place of all appends, and returns whether it is taken. `check` throws if the file is
    /// damaged, and must be called before it is used.
    virtual bool adopt(const std::shared_ptr<file>& /*whole*/, const std::function<void()>& /*check*/) { return false; }
};

/// Hands its bytes to a function.
template <class t_take>
class function_sink final : public sink {
  public:
    explicit function_sink(t_take take) : take_(std::move(take)) {}
    void append(const_bytes data) override { take_(data); }

  private:
    t_take take_;
};

/// Bytes that someone else keeps in memory.
class memory_source final : public source {
  public:
    memory_source(std::string name, const_bytes data) : name_(std::move(name)), data_(data) {}
    std::string name() const override { return name_; }
    u64 size() const override { return data_.size(); }

  private:
    void fetch(u64 offset, bytes out, read_ahead* /*ahead*/) const override {
        std::copy_n(data_.subspan(offset, out.size()).begin(), out.size(), out.begin());
    }

    std::string name_;
    const_bytes data_;
};

}  // namespace plcp_em::io
