#include <gtest/gtest.h>

#include <sdsl/plcp_vector.hpp>

#include "support.hpp"

namespace sdsl_test {
namespace {

using sdsl::plcp_vector;

std::string words(const values& from) {
    return {reinterpret_cast<const char*>(from.data()), 8 * from.size()};
}

std::string file_of(const values& plcp) {
    sdsl::bit_vector bits(2 * plcp.size() - 1, 0);
    for (size_t i = 0; i < plcp.size(); ++i) bits[plcp[i] + 2 * i] = true;
    return bytes_of(bits) + bytes_of(sdsl::select_support_mcl<1>(&bits));
}

plcp_vector loaded(const std::string& file) {
    std::istringstream in(file);
    plcp_vector plcp;
    plcp.load(in);
    return plcp;
}

const values banana{0, 3, 2, 1, 0, 0, 0};

/// abbab three times over. Its values 2 1 0 0 3 are stored from position 4 on.
std::string circular_file(std::uint64_t version = 1, std::uint64_t shift = 1, std::uint64_t n = 15) {
    return file_of({3, 2, 1, 0, 0}) + "PLCPCIRC" + words({version, shift, 5, n});
}

TEST(PlcpVector, Linear) {
    EXPECT_TRUE(plcp_vector().empty());
    EXPECT_EQ(plcp_vector().size(), 0U);
    const plcp_vector plcp = loaded(file_of(banana));
    EXPECT_EQ(values_of(plcp), banana);
    EXPECT_FALSE(plcp.circular());
    EXPECT_EQ((values{plcp.shift(), plcp.period(), plcp.exponent()}), (values{0, 7, 1}));
    EXPECT_EQ(bytes_of(plcp), file_of(banana));
    EXPECT_EQ(sdsl::size_in_bytes(plcp), file_of(banana).size());
}

TEST(PlcpVector, Circular) {
    const plcp_vector plcp = loaded(circular_file());
    EXPECT_EQ(values_of(plcp), (values{2, 1, 0, 0, 3}));
    EXPECT_EQ(plcp[14], 3U);
    EXPECT_TRUE(plcp.circular());
    EXPECT_EQ((values{plcp.shift(), plcp.period(), plcp.exponent()}), (values{1, 5, 3}));
    EXPECT_EQ(bytes_of(plcp), circular_file());
    EXPECT_EQ(sdsl::size_in_bytes(plcp), circular_file().size());
}

TEST(PlcpVector, LongerThanOneChunk) {
    values plcp(700001);
    for (size_t i = 0; i < plcp.size(); ++i) plcp[i] = (plcp.size() - 1 - i) % 77;
    EXPECT_TRUE(values_of(loaded(file_of(plcp))) == plcp);
}

TEST(PlcpVector, ReadsBothGenerations) {
    // One value: its bit, then the count of ones, a superblock, no flags and a block of 64 one-bit offsets.
    const std::string width_1(1, 1);
    const std::uint64_t tag_1 = std::uint64_t{1} << 56;
    const std::string v2 = words({1, 1, 1, 7}) + '\7' + words({0, 0, 64}) + width_1 + words({0});
    const std::string v3 = words({tag_1 | 1, 1, 1, 7 * tag_1 | 7, 0, tag_1, tag_1 | 64, 0});
    EXPECT_EQ(bytes_of(loaded(v2)), SDSL_GENERATION == 2 ? v2 : v3);
    EXPECT_EQ(bytes_of(loaded(v3)), SDSL_GENERATION == 2 ? v2 : v3);
}

TEST(PlcpVector, CopiesAndMovesOutliveTheirSource) {
    auto source = std::make_unique<plcp_vector>(loaded(file_of(banana)));
    const plcp_vector copy = *source, moved = std::move(*source);
    source.reset();
    EXPECT_EQ(values_of(copy), banana);
    EXPECT_EQ(values_of(moved), banana);
}

TEST(PlcpVector, MayBePartOfALargerFile) {
    // The first file's length puts the second header across a boundary of the stream's buffer.
    const folder dir;
    const std::string padding(8191 - 3 - file_of(banana).size(), 'x');
    std::ifstream in(dir.write("three", padding + file_of(banana) + circular_file() + file_of({0}) + "end"));
    in.ignore(static_cast<std::streamsize>(padding.size()));
    plcp_vector plcp;
    for (const values& expected : {banana, values{2, 1, 0, 0, 3}, values{0}}) {
        plcp.load(in);
        EXPECT_EQ(values_of(plcp), expected);
    }
    std::string rest;
    in >> rest;
    EXPECT_EQ(rest, "end");
}

TEST(PlcpVector, RefusesEveryTruncation) {
    const std::string file = circular_file();
    for (size_t size = 0; size < file.size(); ++size) {
        if (size == file.size() - 40) continue;  // a linear file
        EXPECT_ERROR(input_error, loaded(file.substr(0, size)), "truncated") << size;
    }
}

TEST(PlcpVector, RefusesEveryFlippedBitUpToTheShift) {
    const std::string file = circular_file();
    for (size_t bit = 0; bit < 8 * (file.size() - 24); ++bit) {
        std::string damaged = file;
        damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
        EXPECT_ERROR(input_error, loaded(damaged), "not a valid PLCP file") << bit;
    }
}

TEST(PlcpVector, RefusesWhatCannotBe) {
    EXPECT_ERROR(input_error, loaded(words({(std::uint64_t{1} << 55) + 1, 1})), "truncated");
    EXPECT_ERROR(input_error, loaded(words({5, 0b10011})), "value 1 is negative");
    EXPECT_ERROR(input_error, loaded(circular_file(2)), "unknown version 2");
    EXPECT_ERROR(input_error, loaded(circular_file(1, 5)), "do not fit");
    EXPECT_ERROR(input_error, loaded(circular_file(1, 1, 14)), "do not fit");
    EXPECT_ERROR(input_error, loaded(circular_file(1, 1, 0)), "do not fit");
}

TEST(PlcpVector, AFailedLoadNamesTheFileAndKeepsTheContents) {
    const folder dir;
    plcp_vector plcp = loaded(file_of(banana));
    sdsl::cache_config config = dir.cache();
    dir.write("plcp_id.sdsl", file_of({0}) + "x");
    EXPECT_ERROR(input_error, sdsl::load_from_cache(plcp, sdsl::conf::KEY_PLCP, config),
                 "plcp_id.sdsl: not a valid PLCP file: it is too long");
    EXPECT_ERROR(input_error, sdsl::load_from_file(plcp, dir.path()), "directory");
    EXPECT_FALSE(sdsl::load_from_file(plcp, dir.path() + "/missing"));
    EXPECT_EQ(values_of(plcp), banana);
}

}  // namespace
}  // namespace sdsl_test
