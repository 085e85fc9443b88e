// The functions that go from cache entries to cache entries.
#include <gtest/gtest.h>

#include <filesystem>
#include <sdsl/construct_bwt_em.hpp>
#include <sdsl/construct_collection_em.hpp>
#include <sdsl/construct_lcp_em.hpp>
#include <sdsl/construct_plcp_em.hpp>
#include <sdsl/construct_sa_em.hpp>
#include <sdsl/plcp_vector.hpp>
#include <sdsl/suffix_trees.hpp>

#include "support.hpp"

namespace sdsl_test {
namespace {

using namespace sdsl;
using namespace sdsl::conf;

static_assert((plcp_em::detail::caller_format == plcp_em::sdsl_format::v2) == (SDSL_GENERATION == 2));

values plcp_in(const cache_config& config, const char* key = KEY_PLCP) {
    plcp_vector plcp;
    EXPECT_TRUE(load_from_cache(plcp, key, config));
    return values_of(plcp);
}

std::string cached(const char* key, const cache_config& config) {
    return contents_of(config.file_map.at(key));
}

struct Cache : testing::Test {
    Cache() { store_to_cache(vector_of<8>(naive.bwt), KEY_BWT, config); }

    const values text = terminated(symbols_of(random_text(300, 3, 1) + random_text(200, 3, 1)));
    const naive_index naive{text};
    const naive_index other{terminated(symbols_of(random_text(500, 3, 2)))};
    folder dir;
    cache_config config = dir.cache();
};

TEST_F(Cache, TheBwtAloneWillDo) {
    const plcp_em::report report = construct_plcp_em(config);
    EXPECT_EQ(plcp_in(config), naive.plcp);
    EXPECT_EQ(report.n, text.size());
    EXPECT_EQ(config.file_map.at(KEY_PLCP), dir.path() + "/plcp_id.sdsl");
    EXPECT_EQ(dir.snapshot().size(), 2U);
}

TEST_F(Cache, TheSuffixArrayIsSdslsFile) {
    for (const std::size_t size : {0U, 1U, 2U, 3U, 255U, 256U, 1000U}) {
        const folder own;
        cache_config fresh = own.cache();
        store_to_cache(vector_of<8>(terminated(symbols_of(random_text(size, 3, 1)))), KEY_TEXT, fresh);
        construct_sa<8>(fresh);
        register_cache_file(KEY_SA, fresh);  // sdsl 3 does not
        int_vector<> sa;
        ASSERT_TRUE(load_from_cache(sa, KEY_SA, fresh));
        // sdsl 3 leaves old bits in the padding.
        const std::string expected =
            SDSL_GENERATION == 2 ? cached(KEY_SA, fresh) : bytes_of(vector_of<0>(values_of(sa), sa.width()));
        std::filesystem::remove(fresh.file_map.at(KEY_SA));
        construct_sa_em(fresh);
        EXPECT_TRUE(cached(KEY_SA, fresh) == expected) << size;
    }
}

TEST_F(Cache, SdslGoesOnFromTheSuffixArray) {
    store_to_cache(vector_of<0>(other.sa), KEY_SA, config);  // it is replaced, not read
    construct_sa_em(config);
    store_to_cache(vector_of<8>(text), KEY_TEXT, config);
    construct_lcp_PHI<8>(config);
    int_vector<> loaded;
    ASSERT_TRUE(load_from_cache(loaded, KEY_LCP, config));
    EXPECT_EQ(values_of(loaded), naive.lcp);

    store_to_cache(vector_of<0>({700, 5, 700, 0}), KEY_TEXT_INT, config);
    construct_sa_em<0>(config);
    ASSERT_TRUE(load_from_cache(loaded, KEY_SA, config));
    EXPECT_EQ(values_of(loaded), (values{3, 1, 2, 0}));
}

template <uint8_t t_width>
void check_collection(cache_config config) {
    constexpr auto symbols = plcp_em::detail::alphabet_of<t_width>();
    values text = symbols_of("GATTACA$TACA$GATTACA$A$");
    for (auto& symbol : text) symbol = symbol == '$' ? 0 : symbol << (8 - t_width);
    store_to_cache(vector_of<t_width>(text, 16), plcp_em::detail::text_key(symbols), config);
    EXPECT_EQ(construct_collection_bwt_em<t_width>(config).strings, 4U);
    construct_collection_plcp_em<t_width>(config);
    construct_collection_lcp_em<t_width>(config);
    const auto array = [&](const char* key) {
        int_vector<> loaded;
        EXPECT_TRUE(load_from_cache(loaded, key, config));
        return values_of(loaded);
    };
    EXPECT_EQ(plcp_in(config, KEY_PLCP_COLLECTION),
              (values{0, 1, 1, 0, 1, 0, 0, 0, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1, 0, 1, 0}));
    EXPECT_EQ(array(KEY_LCP), (values{0, 0, 0, 0, 0, 1, 1, 1, 1, 3, 3, 1, 6, 0, 2, 2, 0, 7, 0, 4, 4, 1, 5}));
    EXPECT_EQ(array(KEY_DA), (values{0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 0, 2, 0, 1, 2, 0, 2, 0, 1, 2, 0, 2}));
    EXPECT_EQ(array(KEY_STRING_LENGTHS), (values{7, 4, 7, 1}));
    EXPECT_ERROR(input_error, construct_plcp_em<t_width>(config), "collection");
}

TEST_F(Cache, ACollectionOfBytesOrIntegers) {
    check_collection<8>(config);
    check_collection<0>(config);
}

TEST_F(Cache, SamplesComeBeforeTheIsaAndThatBeforeTheSa) {
    store_to_cache(vector_of<0>(other.sa), KEY_SA, config);
    EXPECT_ERROR(input_error, construct_plcp_em(config), "/sa_id.sdsl");
    store_to_cache(vector_of<0>(naive.isa), KEY_ISA, config);
    construct_plcp_em(config);
    EXPECT_EQ(plcp_in(config), naive.plcp);

    store_to_cache(vector_of<0>(other.isa), KEY_ISA, config);
    EXPECT_ERROR(input_error, construct_plcp_em(config), "/isa_id.sdsl");
    values ranks;
    for (size_t position = 0; position < text.size(); position += 7) ranks.push_back(naive.isa[position]);
    store_isa_samples_to_cache(vector_of<0>(ranks, 9), 7, config);
    construct_plcp_em(config);
    EXPECT_EQ(plcp_in(config), naive.plcp);
    EXPECT_ERROR(input_error, store_isa_samples_to_cache(vector_of<0>(ranks), 0, config), "rate is 0");
}

TEST_F(Cache, ACachedTextMustBeTheBwts) {
    store_to_cache(vector_of<8>(terminated(symbols_of(random_text(500, 3, 2)))), KEY_TEXT, config);
    const auto before = dir.snapshot();
    EXPECT_ERROR(input_error, construct_plcp_em(config), "/text_id.sdsl");
    EXPECT_EQ(dir.snapshot(), before);
    EXPECT_EQ(config.file_map.count(KEY_PLCP), 0U);
}

TEST_F(Cache, AMissingInputIsNamed) {
    EXPECT_ERROR(input_error, construct_plcp_em<0>(config), "no file under the key 'bwt_int'");
    EXPECT_ERROR(input_error, construct_bwt_em(config), "no file under the key 'text'");
}

TEST_F(Cache, InputsInAReadOnlyFolderStayUntouched) {
    namespace fs = std::filesystem;
    fs::permissions(config.file_map.at(KEY_BWT), fs::perms::owner_read);
    fs::permissions(dir.path(), fs::perms::owner_read | fs::perms::owner_exec);
    const auto before = dir.snapshot();
    const folder elsewhere;
    plcp_em::options options;
    options.scratch_dir = elsewhere.path();
    config.file_map[KEY_PLCP] = elsewhere.path() + "/out";
    construct_plcp_em(config, options);
    EXPECT_EQ(plcp_in(config), naive.plcp);
    EXPECT_EQ(dir.snapshot(), before);
    EXPECT_EQ(elsewhere.snapshot().size(), 1U);
}

TEST_F(Cache, ScratchGoesToTheCacheFolderByDefault) {
    config.file_map[KEY_PLCP] = dir.path() + "/out";
    EXPECT_EQ(plcp_em::detail::options_for(config, {}).scratch_dir, dir.path());
    config.dir = "@";
    EXPECT_EQ(plcp_em::detail::options_for(config, {}).scratch_dir, "");
}

TEST_F(Cache, RamFiles) {
    cache_config in_ram(false, "@", "ram");
    store_to_cache(vector_of<8>(text), KEY_TEXT, in_ram);
    construct_bwt_em(in_ram);
    construct_plcp_em(in_ram);
    construct_lcp_em(in_ram);
    EXPECT_EQ(cached(KEY_BWT, in_ram), cached(KEY_BWT, config));
    EXPECT_EQ(plcp_in(in_ram), naive.plcp);
    EXPECT_EQ(in_ram.file_map.size(), 5U);

    in_ram.file_map[KEY_PLCP] = in_ram.file_map.at(KEY_BWT);
    EXPECT_ERROR(input_error, construct_plcp_em(in_ram), "also an input");
    EXPECT_EQ(cached(KEY_BWT, in_ram), cached(KEY_BWT, config));
    util::delete_all_files(in_ram.file_map);
    sdsl::remove("@/plcp_ram.sdsl");
}

TEST_F(Cache, PhasesReachTheMemoryMonitor) {
    memory_monitor::start();
    const plcp_em::report report = construct_plcp_em(config);
    memory_monitor::stop();
    std::ostringstream log;
    memory_monitor::write_memory_log<JSON_FORMAT>(log);
    ASSERT_FALSE(report.phases.empty());
    for (const auto& phase : report.phases) EXPECT_PRED_FORMAT2(testing::IsSubstring, phase.name, log.str());
}

TEST_F(Cache, CancellingLeavesNothing) {
    const auto before = dir.snapshot();
    plcp_em::options options;
    options.on_progress = [](const plcp_em::progress&) { return false; };
    EXPECT_ERROR(cancelled_error, construct_lcp_em(config, options), "cancelled");
    EXPECT_EQ(dir.snapshot(), before);
    EXPECT_EQ(config.file_map.size(), 1U);
}

TEST_F(Cache, LcpStandsInForSdslsConstructors) {
    void (*const constructor)(cache_config&) = construct_lcp_em<8>;
    constructor(config);
    int_vector<> expected = vector_of<0>(naive.lcp);
    util::bit_compress(expected);
    int_vector<> lcp;
    load_from_cache(lcp, KEY_LCP, config);
    EXPECT_EQ(values_of(lcp), naive.lcp);
    EXPECT_EQ(lcp.width(), expected.width());
    EXPECT_EQ(values_of(lcp_dac<>(config)), naive.lcp);
}

TEST_F(Cache, SparseIntegers) {
    values wide = text;
    for (uint64_t& symbol : wide) symbol *= 0x5000000000000001;
    store_to_cache(vector_of<0>(naive_index(wide).bwt), KEY_BWT_INT, config);
    construct_plcp_em<0>(config);
    construct_lcp_em<0>(config);
    EXPECT_EQ(plcp_in(config), naive.plcp);
    EXPECT_EQ(values_of(lcp_bitcompressed<>(config)), naive.lcp);
}

TEST_F(Cache, BwtAndSamplesOfAText) {
    const std::string expected_bwt = cached(KEY_BWT, config);
    values ranks;
    for (size_t position = 0; position < text.size(); position += 32) ranks.push_back(naive.isa[position]);
    config.id = "new";
    config.file_map.clear();
    store_to_cache(vector_of<8>(text), KEY_TEXT, config);
    construct_bwt_em(config);
    EXPECT_EQ(cached(KEY_BWT, config), expected_bwt);
    int_vector<> samples;
    load_from_cache(samples, KEY_ISA_SAMPLES, config);
    EXPECT_EQ(values_of(samples), ranks);
}

TEST_F(Cache, CircularStrings) {
    const values root = symbols_of("abbab");
    const naive_index rotations(root);
    store_to_cache(vector_of<8>(rotations.bwt), KEY_BWT, config);
    construct_circular_plcp_em(config);
    EXPECT_EQ(plcp_in(config, KEY_PLCP_CIRCULAR), (values{0, 3, 2, 1, 0}));  // by the smallest rotation, ababb

    store_isa_samples_to_cache(vector_of<0>(rotations.isa), 1, config);
    construct_circular_plcp_em(config);
    EXPECT_EQ(plcp_in(config, KEY_PLCP_CIRCULAR), (values{2, 1, 0, 0, 3}));
}

TEST_F(Cache, PowersOfIntegerStrings) {
    const naive_index root({0, 0, 700, 0, 700, 700, 700});
    values bwt;
    for (const uint64_t symbol : root.bwt) bwt.insert(bwt.end(), 3, symbol);
    store_to_cache(vector_of<0>(bwt, 10), KEY_BWT_INT, config);
    construct_circular_plcp_em<0>(config);
    plcp_vector plcp;
    load_from_cache(plcp, KEY_PLCP_CIRCULAR, config);
    EXPECT_EQ(values_of(plcp), root.plcp);
    EXPECT_EQ(plcp.exponent(), 3U);
}

/// Takes the route of an sdsl program, and then adds the one new line.
void expect_the_file_that_sdsl_writes(const std::string& text) {
    SCOPED_TRACE(text.size());
    const folder dir;
    cache_config config = dir.cache();
    store_to_cache(vector_of<8>(terminated(symbols_of(text))), KEY_TEXT, config);
    construct_sa<8>(config);
    construct_bwt<8>(config);
    construct_lcp_PHI<8>(config);
    const std::string expected = bytes_of(_lcp_support_sada<csa_wt<>>(config, nullptr));
    sdsl::remove(cache_file_name(KEY_ISA, config));

    construct_plcp_em(config);
    EXPECT_TRUE(cached(KEY_PLCP, config) == expected);
    plcp_vector plcp;
    load_from_cache(plcp, KEY_PLCP, config);
    EXPECT_TRUE(bytes_of(plcp) == expected);
}

TEST(PlcpFile, IsSdslsAtTheEdgesOfWordsAndSuperblocks) {
    for (const size_t n : {1U, 2U, 32U, 33U, 4096U, 4097U}) expect_the_file_that_sdsl_writes(random_text(n - 1, 2, 3));
}

// From 100,000 bits on, sdsl builds its select structure another way.
TEST(PlcpFile, IsSdslsAround100000Bits) {
    for (const size_t n : {50000U, 50001U, 13U * 4096 - 63, 13U * 4096}) {
        expect_the_file_that_sdsl_writes(random_text(n - 1, 4, 4));
    }
}

// The jump to a value of 170,000 stretches a superblock past log^4 n bits, so that it stores every position.
TEST(PlcpFile, IsSdslsWithALongSuperblock) {
    const std::string block = random_text(170000, 4, 5);
    expect_the_file_that_sdsl_writes(random_text(5000, 4, 6) + block + "x" + block);
}

}  // namespace
}  // namespace sdsl_test
