#include "io/checkpoint/checksum.hpp"

#include <zlib.h>

namespace plcp_em::io {

void checksum::add(const_bytes data) {
    while (!data.empty()) {
        const size_t count = std::min(data.size(), block_bytes - end_ % block_bytes);
        crc_ = ::crc32(crc_, data.data(), static_cast<uInt>(count));
        data = data.subspan(count);
        if ((end_ += count) % block_bytes != 0) return;
        sum_ += hash_of_block();
        crc_ = 0;
    }
}

}  // namespace plcp_em::io
