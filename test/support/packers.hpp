// Compressed files, made by the libraries that this build has.
#pragma once

#define ZLIB_CONST
#include <zlib.h>

#ifdef PLCP_EM_WITH_XZ
#include <lzma.h>
#endif
#ifdef PLCP_EM_WITH_BZIP2
#include <bzlib.h>
#endif
#ifdef PLCP_EM_WITH_ZSTD
#include <zstd.h>
#endif

#include <map>
#include <string>

#include "io/bits.hpp"

namespace plcp_em::test {

inline std::string gzip_with_extra(const std::string& plain, std::string extra) {
    z_stream zlib{};
    deflateInit2(&zlib, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    gz_header header{};
    header.extra = extra.empty() ? nullptr : reinterpret_cast<u8*>(extra.data());
    header.extra_len = static_cast<uInt>(extra.size());
    deflateSetHeader(&zlib, &header);
    std::string packed(deflateBound(&zlib, plain.size()), 0);
    zlib.next_in = reinterpret_cast<const u8*>(plain.data());
    zlib.avail_in = static_cast<uInt>(plain.size());
    zlib.next_out = reinterpret_cast<u8*>(packed.data());
    zlib.avail_out = static_cast<uInt>(packed.size());
    deflate(&zlib, Z_FINISH);
    packed.resize(zlib.total_out);
    deflateEnd(&zlib);
    return packed;
}

inline std::string gzip(const std::string& plain) {
    return gzip_with_extra(plain, "");
}

/// Its size is left at 0, which no reader from front to back needs. An empty one ends a BGZF file.
inline std::string bgzf_block(const std::string& plain) {
    return gzip_with_extra(plain, std::string("BC\2\0\0\0", 6));
}

/// By the names that reports give them. Each makes one member, with a checksum.
inline std::map<std::string, std::string (*)(const std::string&)> packers() {
    std::map<std::string, std::string (*)(const std::string&)> all{{"gzip", gzip}};
#ifdef PLCP_EM_WITH_XZ
    all["xz"] = [](const std::string& plain) {
        std::string packed(lzma_stream_buffer_bound(plain.size()), 0);
        size_t size = 0;
        const lzma_ret status =
            lzma_easy_buffer_encode(1, LZMA_CHECK_CRC64, nullptr, reinterpret_cast<const u8*>(plain.data()),
                                    plain.size(), reinterpret_cast<u8*>(packed.data()), &size, packed.size());
        return packed.substr(0, status == LZMA_OK ? size : 0);
    };
#endif
#ifdef PLCP_EM_WITH_BZIP2
    all["bzip2"] = [](const std::string& plain) {
        std::string packed(plain.size() * 2 + 600, 0), copy = plain;
        auto size = static_cast<unsigned>(packed.size());
        BZ2_bzBuffToBuffCompress(packed.data(), &size, copy.data(), static_cast<unsigned>(copy.size()), 1, 0, 0);
        return packed.substr(0, size);
    };
#endif
#ifdef PLCP_EM_WITH_ZSTD
    all["zstd"] = [](const std::string& plain) {
        std::string packed(ZSTD_compressBound(plain.size()), 0);
        ZSTD_CCtx* context = ZSTD_createCCtx();
        ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
        packed.resize(ZSTD_compress2(context, packed.data(), packed.size(), plain.data(), plain.size()));
        ZSTD_freeCCtx(context);
        return packed;
    };
#endif
    return all;
}

}  // namespace plcp_em::test
