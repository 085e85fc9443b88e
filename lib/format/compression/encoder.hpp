// The encoders: each packs one block into a member of its own, and members may be joined.
#pragma once

#include "io/memory.hpp"

namespace plcp_em::format {

struct encoder {
    /// What the library takes for a block of that size.
    u64 (*ram_bytes)(size_t block_bytes);
    /// Returns the member's size. `out` has `packed_bound(in.size())` bytes.
    size_t (*pack)(const_bytes in, bytes out);
};

/// Above what each of the libraries promises.
constexpr size_t packed_bound(size_t size) {
    return size + size / 64 + kib;
}

// One whose library this build lacks is never called, since nothing has been unpacked with it.
extern const encoder gzip_encoder, xz_encoder, bzip2_encoder, zstd_encoder;

}  // namespace plcp_em::format
