// The decoders of compressed data: a thin coat over each library.
#pragma once

#include <memory>
#include <stdexcept>

#include "io/memory.hpp"

namespace plcp_em::format {

/// What is wrong with the data, in a few words.
struct damaged_data : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Decodes one member after another, and draws its window from the budget.
/// Throws `damaged_data`, or a `budget_error` if the window does not fit.
class decoder {
  public:
    decoder() = default;
    decoder(const decoder&) = delete;
    decoder& operator=(const decoder&) = delete;
    virtual ~decoder() = default;

    /// Takes what it reads off `in`, and what it fills off `out`. Returns whether a member has ended.
    virtual bool decode(const_bytes& in, bytes& out) = 0;
    /// Whether the data may end behind the member that has just ended.
    virtual bool may_end() const { return true; }
    /// Whether the format allows so many zeros behind a member.
    virtual bool is_padding(u64 /*zeros*/) const { return false; }
};

// Each returns null if this build lacks its library.
std::unique_ptr<decoder> gzip_decoder(io::memory_budget& budget);
std::unique_ptr<decoder> xz_decoder(io::memory_budget& budget);
std::unique_ptr<decoder> lzma_decoder(io::memory_budget& budget);
std::unique_ptr<decoder> bzip2_decoder(io::memory_budget& budget);
std::unique_ptr<decoder> zstd_decoder(io::memory_budget& budget);

}  // namespace plcp_em::format
