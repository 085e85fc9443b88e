// The select structures and compressed bit vectors that plcp-em writes for an index have the bytes of sdsl's.
#include <gtest/gtest.h>

#include <random>
#include <sdsl/construct_em.hpp>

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

template <class t_bits>
void expect_sdsls_rrr(index_job& work) {
    using shape = rrr_shape<t_bits>;
    constexpr std::uint64_t piece = rrr_stager<t_bits>::piece_bits;
    std::mt19937_64 random(1);
    // Behind a last full block, sdsl 2 leaves a class that is not initialized.
    const bool is_defined = SDSL_GENERATION == 3 || shape::block_bits == 15;
    for (const std::uint64_t size :
         values{0, 1, shape::block_bits, shape::superblock_bits - shape::block_bits, shape::superblock_bits - 1, piece,
                piece + 1, 2 * piece + shape::superblock_bits + 5}) {
        sdsl::bit_vector bits(size, 0);
        for (std::uint64_t at = 0; at < size; ++at) bits[at] = random() % 16 < (at / 5000 + 15) % 17;
        rrr_stager<t_bits> stager(work, size);
        stager.add(bits.data(), std::min(size, piece));
        if (size > piece) stager.add(bits.data() + piece / 64, size - piece);
        t_bits staged;
        work.read(stager.finish(), [&](std::istream& in) { staged.load(in); });
        if (is_defined || size % shape::block_bits != 0) {
            EXPECT_TRUE(bytes_of(staged) == bytes_of(t_bits(bits))) << shape::block_bits << ' ' << size;
        }
        EXPECT_EQ(typename t_bits::rank_1_type(&staged)(size), sdsl::util::cnt_one_bits(bits));
    }
}

TEST(BitVectors, RrrVectorsAreSdslsThoughCodedInPieces) {
    const folder dir;
    plcp_em::options options;
    options.scratch_dir = dir.path();
    index_job work(options, caller_format, plcp_em::alphabet::bytes);
    expect_sdsls_rrr<sdsl::rrr_vector<15>>(work);
    expect_sdsls_rrr<sdsl::rrr_vector<63, sdsl::int_vector<>, 4>>(work);
    expect_sdsls_rrr<sdsl::rrr_vector<127>>(work);
}

TEST(BitVectors, ATreeOverRrrIsSdslsThoughFilledInWindows) {
    using tree = sdsl::wt_huff<sdsl::rrr_vector<127>>;
    const folder dir;
    plcp_em::options options;
    options.scratch_dir = dir.path();
    options.ram_bytes = 1 << 20;  // which leaves each window one piece
    options.threads = 2;
    const std::string file = dir.write("text", random_text(500'000, 100, 1));
    sdsl::csa_wt<tree> index;
    sdsl::construct_em(index, file, 1, options);
    sdsl::csa_wt<> plain;
    sdsl::construct_em(plain, file, 1, options);
    const auto& bits = plain.wavelet_tree.bv;
    ASSERT_GT(bits.size(), 3 * rrr_stager<tree::bit_vector_type>::piece_bits);
    EXPECT_TRUE(bytes_of(index.wavelet_tree.bv) == bytes_of(tree::bit_vector_type(bits)));
    for (std::uint64_t rank = 0; rank < index.size(); rank += 9973) EXPECT_EQ(index[rank], plain[rank]);
}

}  // namespace
}  // namespace sdsl_test
