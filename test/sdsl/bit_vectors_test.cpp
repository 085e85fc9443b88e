// The select structures that the engine writes for an index have the bytes of sdsl's.
#include <gtest/gtest.h>

#include <random>
#include <sdsl/plcp_em/bit_vectors.hpp>

#include "support.hpp"

namespace sdsl_test {
namespace {

using namespace plcp_em::detail;

template <std::uint8_t t_bit>
bool has_sdsls_bytes(index_job& work, const sdsl::bit_vector& bits) {
    using select = sdsl::select_support_mcl<t_bit>;
    return contents_of(work.write_all({support_of<select>(bits)})[0].path()) == bytes_of(select(&bits));
}

TEST(BitVectors, SelectStructuresAreSdsls) {
    const folder dir;
    plcp_em::options options;
    options.scratch_dir = dir.path();
    index_job work(options, caller_format, plcp_em::alphabet::bytes);
    std::mt19937_64 random(1);
    for (const std::uint64_t size : values{0, 1, 64, 5000, 99999, 100001, 400000, 400001}) {
        for (const std::uint64_t ones : values{0, 1, 3968, 3969, 4000, 4032, 4033, 4095, 4096, 4097, 8192, size / 2}) {
            sdsl::bit_vector bits = zero_bits(work, size);
            for (std::uint64_t left = std::min(ones, size); left > 0;) {
                const std::uint64_t at = random() % size;
                left -= bits[at] ? 0U : 1U;
                bits[at] = true;
            }
            EXPECT_TRUE(has_sdsls_bytes<1>(work, bits) && has_sdsls_bytes<0>(work, bits)) << size << ' ' << ones;
            for (std::uint64_t at = 0; at < size; at += 64) {
                const auto length = static_cast<std::uint8_t>(std::min<std::uint64_t>(64, size - at));
                bits.set_int(at, ~bits.get_int(at, length), length);
            }
            EXPECT_TRUE(has_sdsls_bytes<1>(work, bits) && has_sdsls_bytes<0>(work, bits)) << size << ' ' << ones;
        }
    }
}

}  // namespace
}  // namespace sdsl_test
