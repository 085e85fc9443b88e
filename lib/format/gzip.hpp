// gzip files of one member or many, such as those of bgzip.
#pragma once

#include "format/byte_stream.hpp"

namespace plcp_em::format {

inline bool starts_gzip(const_bytes head) {
    return head.size() >= 2 && head[0] == 0x1f && head[1] == 0x8b;
}

/// Decompresses `head`, the chunk that `rest` gave last, and all that follows it.
/// The stream throws an `input_error` if the data is damaged or cut off.
std::unique_ptr<byte_stream> gunzip(io::job& job, std::string name, const_bytes head,
                                    std::unique_ptr<byte_stream> rest);

}  // namespace plcp_em::format
