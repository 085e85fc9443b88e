// The functions of <plcp_em/products.hpp>, from each kind of input.
#include "plcp_em/products.hpp"

#include <map>

#include "plcp_em/text.hpp"
#include "support/checks.hpp"
#include "support/memory_file.hpp"
#include "support/oracle.hpp"

namespace plcp_em::test {
namespace {

class products : public testing::Test {
  protected:
    static output_file into(std::string& contents) {
        return {"memory", [&contents](std::string_view part) { contents += part; }};
    }
    static values values_in(const std::string& file, const value_request& range = {}) {
        values all;
        read_values({"the.plcp", file}, range,
                    [&](const u64* some, size_t count) { all.insert(all.end(), some, some + count); });
        return all;
    }
    std::string plcp_of(const inputs& from) const {
        std::string file;
        write_plcp(from, {into(file)}, sdsl_format::v3, settings);
        return file;
    }

    const options settings = quick_options();
    const inputs text{{{"the.text", "banana"}}}, bwt{{}, {{"the.bwt", "annb$aa\n"}}};
    const values plcp{0, 3, 2, 1, 0, 0, 0}, lcp{0, 0, 1, 3, 0, 0, 2};
};

TEST_F(products, the_time_left_is_known_from_the_bwt_to_the_last_phase) {
    std::map<std::string, bool> is_known;
    options watching = settings;
    watching.on_progress = [&](const progress& now) {
        is_known[now.phase] = now.seconds_left > 0.0;
        return true;
    };
    std::string file;
    write_plcp(text, {into(file)}, sdsl_format::v3, watching);
    for (const char* phase : {"sort leaves", "write BWT", "rounds", "write"}) EXPECT_TRUE(is_known.at(phase)) << phase;
    EXPECT_FALSE(is_known.at("sync"));
}

TEST_F(products, come_from_a_text_or_another_tools_bwt) {
    for (const inputs& from : {text, bwt}) {
        EXPECT_EQ(values_in(plcp_of(from)), plcp);
        std::string raw;
        write_lcp(from, {{into(raw), 2}}, sdsl_format::v2, settings);
        EXPECT_EQ(raw, pack(lcp, 16));

        values streamed;
        index_request request;
        request.on_lcp = [&](const u64* some, size_t count) { streamed.insert(streamed.end(), some, some + count); };
        stream_index_parts(from, request, settings);
        EXPECT_EQ(streamed, lcp);
    }
}

TEST_F(products, a_circular_integer_bwt) {
    const std::string file = pack({70000, 0, 0, 70000, 0}, 32);
    inputs from{{{"the.text", file}}};
    from.text_form.format = text_format::uint32;
    from.shape = string_shape::circular;
    std::string written;
    EXPECT_EQ(write_bwt(from, {into(written)}, sdsl_format::v2, settings).sigma, 2U);
    EXPECT_EQ(written, vector_file(oracle({70000, 0, 0, 70000, 0}).bwt, 32));
}

TEST_F(products, a_file_is_verified_and_read_in_ranges) {
    const std::string file = plcp_of(text), other = plcp_of({{{"other", "ananas"}}});
    const verdict found = verify_plcp(bwt, {"the.plcp", file}, settings);
    EXPECT_EQ(found.facts.max_lcp, 3U);
    EXPECT_LT(found.error_probability, 1e-15);
    EXPECT_TRUE(throws<input_error>([&] { verify_plcp(text, {"other.plcp", other}, settings); }, {"other.plcp"}));
    EXPECT_EQ(values_in(file, {1, 3}), (values{3, 2}));
    EXPECT_THROW(values_in(file, {8}), std::out_of_range);
}

TEST_F(products, the_report_names_the_files) {
    std::string file;
    const std::vector<file_report> files = write_plcp(bwt, {into(file)}, sdsl_format::v2, settings).files;
    ASSERT_EQ(files.size(), 2U);
    EXPECT_TRUE(files[0].role == file_role::bwt && files[0].format == "raw" && !files[0].written_bytes);
    EXPECT_EQ(files[1].written_bytes, file.size());
}

TEST_F(products, a_warning_stands_in_the_report_and_is_told_at_once) {
    std::string file;
    std::vector<std::string> told;
    options listening = settings;
    listening.on_warning = [&](const std::string& warning) { told.push_back(file.empty() ? warning : "too late"); };
    const report facts = write_plcp({{{"reads.txt", ">s\nGATTACA\n"}}}, {into(file)}, sdsl_format::v2, listening);
    ASSERT_EQ(facts.warnings.size(), 1U);
    EXPECT_EQ(told, facts.warnings);
    EXPECT_EQ(read_text({"reads.txt", ">s\nGATTACA\n"}, into(file), sdsl_format::v2).warnings, facts.warnings);
}

TEST_F(products, requests_that_make_no_sense_are_refused) {
    std::string file;
    inputs ring = text, terminator_samples = text;
    ring.shape = string_shape::circular;
    terminator_samples.isa = {"the.isa"};
    EXPECT_TRUE(throws<input_error>([&] { plcp_of({}); }, {"no input"}));
    EXPECT_TRUE(throws<input_error>([&] { plcp_of(terminator_samples); }, {"the.isa", "beside its BWT"}));
    EXPECT_TRUE(throws<input_error>([&] { write_lcp(ring, {{into(file)}}, {}, settings); }, {"circular"}));
    EXPECT_TRUE(throws<input_error>([&] { write_lcp(text, {{into(file), 9}}, {}, settings); }, {"1 to 8"}));
    EXPECT_TRUE(throws<input_error>([&] { write_bwt(bwt, {into(file)}, {}, settings); }, {"the.bwt", "only a text"}));
}

}  // namespace
}  // namespace plcp_em::test
