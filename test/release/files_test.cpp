// Files that release f5b526f wrote, for each generation of sdsl. They must open in every later release, so never
// write them again; add those of a later format beside them.
#include <gtest/gtest.h>

#include <sdsl/construct_lcp_em.hpp>
#include <sdsl/construct_plcp_em.hpp>
#include <sdsl/plcp_vector.hpp>

#include "sdsl/support.hpp"

namespace sdsl_test {
namespace {

class ReleasedFiles : public testing::TestWithParam<int> {
  protected:
    static std::string path(const std::string& key) {
        return RELEASED_FILES "/" + key + "." + std::to_string(GetParam());
    }
    static values read_by_engine(const std::string& key) {
        values all;
        plcp_em::read_values({path(key)}, {}, [&](const std::uint64_t* some, std::size_t count) {
            all.insert(all.end(), some, some + count);
        });
        return all;
    }

    const naive_index expected{terminated(symbols_of("mississippi banana mississippi bandana mississippi"))};
    const folder dir;
};

TEST_P(ReleasedFiles, Plcp) {
    sdsl::plcp_vector plcp;
    ASSERT_TRUE(sdsl::load_from_file(plcp, path("plcp")));
    EXPECT_EQ(values_of(plcp), expected.plcp);
    EXPECT_EQ(read_by_engine("plcp"), expected.plcp);
}

TEST_P(ReleasedFiles, CircularPlcpOfAbbabTwice) {
    sdsl::plcp_vector plcp;
    ASSERT_TRUE(sdsl::load_from_file(plcp, path("plcp_circular")));
    EXPECT_EQ(values_of(plcp), (values{2, 1, 0, 0, 3}));
    EXPECT_EQ(plcp.exponent(), 2U);
    EXPECT_EQ(read_by_engine("plcp_circular"), (values{2, 1, 0, 0, 3}));
}

TEST_P(ReleasedFiles, BwtAndSamplesAreProvedAndGiveTheSameFiles) {
    const plcp_em::bwt_files files{{path("bwt")}, plcp_em::alphabet::bytes, std::nullopt, {{path("isa_samples")}}};
    const auto format = GetParam() == 2 ? plcp_em::sdsl_format::v2 : plcp_em::sdsl_format::v3;
    plcp_em::build_plcp(files, {dir.path() + "/plcp"}, format);
    plcp_em::build_lcp(files, {dir.path() + "/lcp"}, format);
    for (const std::string key : {"plcp", "lcp"})
        EXPECT_EQ(contents_of(dir.path() + "/" + key), contents_of(path(key)));
}

TEST_P(ReleasedFiles, LcpAndSamplesAreSdslsOwnVectors) {
    if (GetParam() != SDSL_GENERATION) GTEST_SKIP() << "sdsl loads only its own generation";
    sdsl::int_vector<> loaded;
    ASSERT_TRUE(sdsl::load_from_file(loaded, path("lcp")));
    EXPECT_EQ(values_of(loaded), expected.lcp);
    ASSERT_TRUE(sdsl::load_from_file(loaded, path("isa_samples")));
    EXPECT_EQ(values_of(loaded), (values{expected.isa[0], expected.isa[32]}));
}

INSTANTIATE_TEST_SUITE_P(Sdsl, ReleasedFiles, testing::Values(2, 3), testing::PrintToStringParamName());

}  // namespace
}  // namespace sdsl_test
