// A program that uses every public name of release f5b526f, and compiles against that too. Never change it to make
// it pass: it stands for the users' programs.
#include <gtest/gtest.h>

#include <plcp_em/engine.hpp>
#include <plcp_em/error.hpp>
#include <plcp_em/files.hpp>
#include <plcp_em/options.hpp>
#include <plcp_em/report.hpp>
#include <plcp_em/text.hpp>
#include <sdsl/construct_bwt_em.hpp>
#include <sdsl/construct_em.hpp>
#include <sdsl/construct_lcp_em.hpp>
#include <sdsl/construct_plcp_em.hpp>
#include <sdsl/plcp_vector.hpp>

#include "sdsl/support.hpp"

namespace sdsl_test {
namespace {

using namespace plcp_em;

constexpr sdsl_format own_format = SDSL_GENERATION == 2 ? sdsl_format::v2 : sdsl_format::v3;
const values banana_plcp{0, 3, 2, 1, 0, 0, 0}, banana_lcp{0, 0, 1, 3, 0, 0, 2};

output_file into(std::string& contents) {
    return {"memory", [&contents](std::string_view part) { contents += part; }};
}

template <class T>
T loaded_from(const std::string& contents) {
    std::istringstream in(contents);
    T object;
    object.load(static_cast<std::istream&>(in));
    return object;
}

TEST(ReleasedNames, Errors) {
    static_assert(std::is_base_of_v<std::runtime_error, error> && std::is_base_of_v<error, input_error> &&
                  std::is_base_of_v<error, io_error> && std::is_base_of_v<error, budget_error> &&
                  std::is_base_of_v<error, cancelled_error>);
    const std::string bwt = bytes_of(vector_of<8>({0}));
    const bwt_files files{{"bwt", bwt}};
    std::string out;
    EXPECT_THROW(build_plcp({{"-"}}, into(out), own_format), input_error);  // no standard input, but a missing file
    EXPECT_THROW(build_plcp(files, {"/missing/folder"}, own_format), io_error);
    EXPECT_THROW(build_plcp(files, into(out), own_format, {1000, 0, "", std::nullopt, nullptr}), budget_error);
    const auto stop = [](const progress& now) { return now.phase.empty() || now.fraction < 0; };
    EXPECT_THROW(build_plcp(files, into(out), own_format, {1 << 20, 1, "", 3, stop}), cancelled_error);
}

TEST(ReleasedNames, ReadText) {
    std::string out;
    text_options how;
    how.format = text_format::fasta;
    how.keep_case = true;
    const text_report read = read_text({"x", ">a\nban\n>b\nna"}, into(out), own_format, how, options{});
    EXPECT_TRUE(read.format == text_format::fasta && read.symbols == alphabet::bytes && !read.gzip);
    EXPECT_EQ((values{read.records, read.length}), (values{2, 6}));
    EXPECT_EQ(values_of(loaded_from<sdsl::int_vector<8>>(out)), terminated(symbols_of("ban\1na")));

    const auto length_as = [&](text_format format, const std::string& file) {
        return read_text({"x", file}, into(out), own_format, {format, false}).length;
    };
    EXPECT_EQ((values{length_as(text_format::by_extension, "abcdefgh"), length_as(text_format::raw, "abcdefgh"),
                      length_as(text_format::uint16, "abcdefgh"), length_as(text_format::uint32, "abcdefgh"),
                      length_as(text_format::uint64, "abcdefgh"), length_as(text_format::fastq, "@\nA\n+\nI"),
                      length_as(text_format::int_vector, bytes_of(vector_of<0>({7, 9, 0})))}),
              (values{8, 8, 4, 2, 1, 1, 2}));
}

TEST(ReleasedNames, TheEngine) {
    const folder dir;
    options settings;
    settings.ram_bytes = 2 << 20;
    settings.threads = 1;
    settings.scratch_dir = dir.path();
    settings.max_rounds = 2;
    settings.on_progress = nullptr;
    const std::string text = bytes_of(vector_of<8>(terminated(symbols_of("banana"))));
    std::string bwt, samples, plcp, circular, lcp;
    build_bwt({"text", text}, into(bwt), into(samples), own_format, settings);

    bwt_files files{{"bwt", bwt}, alphabet::bytes, input_file{"text", text}, input_file{"samples", samples}};
    files.isa = files.sa = std::nullopt;
    EXPECT_TRUE(files.bwt.name == "bwt" && files.text->contents && files.isa_samples &&
                files.symbols != alphabet::integers);
    const auto plain = &build_plcp, round = &build_circular_plcp, by_rank = &build_lcp;
    const report facts = plain(files, into(plcp), own_format, settings);
    round(files, into(circular), own_format, settings);
    by_rank(files, into(lcp), own_format, settings);
    EXPECT_EQ(values_of(loaded_from<sdsl::plcp_vector>(plcp)), banana_plcp);
    EXPECT_EQ(values_of(loaded_from<sdsl::plcp_vector>(circular)), banana_plcp);
    EXPECT_EQ(values_of(loaded_from<sdsl::int_vector<>>(lcp)), banana_lcp);
    EXPECT_EQ((values{facts.n, facts.sigma, facts.rounds, facts.max_lcp, facts.threads}), (values{7, 4, 2, 3, 1}));
    EXPECT_TRUE(facts.seconds > 0 && facts.peak_ram_bytes > 0 && facts.peak_ram_bytes <= settings.ram_bytes);
    const phase_report& first = facts.phases.at(0);
    EXPECT_TRUE(!first.name.empty() && first.seconds <= facts.seconds && first.bytes_read <= facts.bytes_read &&
                first.bytes_written <= facts.bytes_written && first.peak_disk_bytes <= facts.peak_disk_bytes);

    values seen;
    std::string streamed;
    index_request request;
    request.on_start = [&](std::uint64_t n) { seen.push_back(n); };
    request.plcp = output_file{};
    request.plcp->name = "memory";
    request.plcp->receiver = into(streamed).receiver;
    request.format = own_format;
    request.on_sample = [&](std::uint64_t rank, std::uint64_t position) { seen.insert(seen.end(), {rank, position}); };
    request.rank_rate = 5;
    request.position_rates = {100};
    request.on_lcp = [&](const std::uint64_t* some, std::size_t count) { seen.insert(seen.end(), some, some + count); };
    build_index_parts(files, request, settings);
    EXPECT_EQ(seen, (values{7, 0, 6, 4, 0, 5, 4, 0, 0, 1, 3, 0, 0, 2}));
    EXPECT_EQ(streamed, plcp);
}

TEST(ReleasedNames, TheSdslFunctions) {
    using namespace sdsl;
    const folder dir;
    cache_config config = dir.cache();
    store_to_cache(vector_of<8>(terminated(symbols_of("banana"))), conf::KEY_TEXT, config);
    store_to_cache(vector_of<0>({1, 3, 3, 2, 0, 1, 1}), conf::KEY_BWT_INT, config);
    EXPECT_EQ(construct_bwt_em(config).n, construct_bwt_em(config, options{}).n);
    store_isa_samples_to_cache(vector_of<0>({4, 2, 0}), 3, config);
    EXPECT_TRUE(cache_file_exists(conf::KEY_ISA_SAMPLES, config));

    plcp_vector plcp;
    EXPECT_TRUE(plcp.empty());
    EXPECT_EQ(construct_plcp_em(config).n, construct_plcp_em<0>(config, options{}).n);
    ASSERT_TRUE(load_from_cache(plcp, conf::KEY_PLCP, config));
    EXPECT_EQ(values_of(plcp), banana_plcp);
    EXPECT_EQ(construct_circular_plcp_em(config).n, construct_circular_plcp_em<0>(config, options{}).n);
    ASSERT_TRUE(load_from_file(plcp, cache_file_name(conf::KEY_PLCP_CIRCULAR, config)));
    const plcp_vector::size_type size = plcp.size();
    const plcp_vector::value_type value = plcp[1];
    EXPECT_TRUE(plcp.circular());
    EXPECT_EQ((values{size, value, plcp.shift(), plcp.period(), plcp.exponent()}), (values{7, 3, 0, 7, 1}));
    std::ostringstream stored;
    EXPECT_EQ(plcp.serialize(stored, nullptr, "name"), size_in_bytes(plcp));

    void (*const like_sdsls)(cache_config&) = construct_lcp_em<8>;
    like_sdsls(config);
    construct_lcp_em(config);
    EXPECT_EQ(construct_lcp_em<0>(config, options{}).max_lcp, 3U);
    int_vector<> lcp;
    ASSERT_TRUE(load_from_cache(lcp, conf::KEY_LCP, config));
    EXPECT_EQ(values_of(lcp), banana_lcp);

    csa_wt<> csa;
    const auto construct_csa = &construct_em<csa_wt<>>;
    EXPECT_EQ(construct_csa(csa, "", config, 1, options{}).n, construct_em(csa, "", config).n);
    EXPECT_EQ(values_of(csa), (values{6, 5, 3, 1, 0, 4, 2}));
}

}  // namespace
}  // namespace sdsl_test
