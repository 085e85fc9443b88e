// Reading int_vector and PLCP files, whole and damaged.
#include "io/job.hpp"
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

using format::vector_type;

format::packed_array open(const std::string& contents, vector_type type) {
    return format::open_int_vector(std::make_shared<memory_file>("the.file", contents), type);
}

std::string as_sdsl3(const values& numbers, unsigned width) {
    return pack({u64{width} << 56 | numbers.size() * width}, 64) + pack(numbers, width, 8);
}

TEST(int_vector, both_generations_at_every_width) {
    for (unsigned width = 1; width <= 64; ++width) {
        values numbers(width + 3);
        for (u64 i = 0; i < numbers.size(); ++i) numbers[i] = mix(i) & low_mask(width);
        EXPECT_EQ(values_of(open(vector_file(numbers, width), vector_type::integers)), numbers);
        EXPECT_EQ(values_of(open(as_sdsl3(numbers, width), vector_type::integers)), numbers);
    }
    EXPECT_EQ(values_of(open(vector_file({7, 0, 255}, 0), vector_type::bytes)), (values{7, 0, 255}));
    EXPECT_EQ(values_of(open(as_sdsl3({7, 0, 255}, 8), vector_type::bytes)), (values{7, 0, 255}));
}

TEST(int_vector, each_fault_is_named) {
    const values numbers(20, 1);
    const std::string good = vector_file(numbers, 0), data(8, 0);
    const std::vector<std::tuple<std::string, vector_type, std::string>> cases{
        {"", vector_type::bytes, "empty"},
        {"abc", vector_type::bytes, "truncated"},
        {good.substr(0, 20), vector_type::bytes, "truncated"},
        {good + "xx", vector_type::bytes, "too long"},
        {pack({u64{1} << 55}, 64) + data, vector_type::bytes, "header claims"},
        {pack({64}, 64) + pack({0}, 8) + data, vector_type::integers, "width of 0"},
        {pack({64}, 64) + pack({65}, 8) + data, vector_type::integers, "width of 65"},
        {pack({64}, 64) + pack({5}, 8) + data, vector_type::integers, "no multiple"},
        {vector_file(numbers, 9), vector_type::bytes, "holds integers"},
        {as_sdsl3(numbers, 9), vector_type::bytes, "holds integers"},
        {good, vector_type::integers, "t_width 8"}};
    for (const auto& each : cases) {
        EXPECT_TRUE(
            throws<input_error>([&] { open(std::get<0>(each), std::get<1>(each)); }, {"the.file", std::get<2>(each)}));
    }
}

format::plcp_file open_plcp(const std::string& contents) {
    io::job job(quick_options());
    return format::open_plcp_file(job, std::make_shared<memory_file>("the.plcp", contents));
}

std::string circular_file() {
    trial how;
    how.shape = string_shape::circular;
    return how.run(how.input_of(oracle(values{1, 2, 2, 1, 2, 1, 2, 2, 1, 2}))).file->contents;
}

/// Format version 1, spelled out: every later release must read these bytes.
TEST(plcp_file, version_1_is_what_is_written) {
    values miniblock(64, 0);
    const std::string expected = pack({9, 0b101111000, 5}, 64) + vector_file({3}, 7) + pack({0}, 64) +
                                 vector_file(miniblock, 3) + "PLCPCIRC" + pack({1, 1, 5, 10}, 64);
    EXPECT_EQ(circular_file(), expected);
    values plcp;
    io::job job(quick_options());
    format::for_each_plcp(job, open_plcp(expected), 1, 5, [&](u64, u64 value) { plcp.push_back(value); });
    EXPECT_EQ(plcp, (values{1, 0, 0, 3}));
}

TEST(plcp_file, damage_is_refused) {
    const std::string good = circular_file();
    for (size_t size = 0; size < good.size(); ++size) {
        if (size == good.size() - 40) continue;  // a linear file
        EXPECT_TRUE(throws<input_error>([&] { open_plcp(good.substr(0, size)); }, {"the.plcp"})) << size;
    }
    const auto with_word = [&](size_t offset, u64 word) {
        return std::string(good).replace(offset, 8, pack({word}, 64));
    };
    const std::vector<std::pair<std::string, std::string>> cases{
        {with_word(0, 8), "even number"},          {with_word(8, 0b101011000), "5 ones"},
        {with_word(8, 0b100011110), "negative"},   {with_word(16, 6), "select structure"},
        {with_word(33, 4), "select structure"},    {with_word(good.size() - 32, 2), "version 2"},
        {with_word(good.size() - 24, 5), "shift"}, {with_word(good.size() - 8, 11), "shift"}};
    for (const auto& each : cases) EXPECT_TRUE(throws<input_error>([&] { open_plcp(each.first); }, {each.second}));
}

}  // namespace
}  // namespace plcp_em::test
