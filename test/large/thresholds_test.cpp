// Thresholds and samples for a run-length BWT of more than 2^32 symbols, through the real program, which is stopped
// and resumed.
#include <divsufsort.h>

#include "io/span.hpp"
#include "support/checks.hpp"
#include "support/words.hpp"

namespace plcp_em::test {
namespace {

/// A collection of equal strings. Each rank of the one string becomes a group of ranks, one for each copy. The first
/// has the string's own LCP value, and the others no smaller one.
constexpr u64 copies = 256, length = 17'000'000, groups = length + 1;
static_assert(copies * groups > u64{1} << 32);

std::vector<u32> lcp_of(const std::vector<u8>& text, const std::vector<saidx_t>& sa) {
    std::vector<u32> lcp(sa.size());
    for (size_t rank = 1; rank < sa.size(); ++rank) {
        const auto own = text.begin() + sa[rank];
        lcp[rank] =
            static_cast<u32>(std::mismatch(own, text.end(), text.begin() + sa[rank - 1], text.end()).first - own);
    }
    return lcp;
}

std::map<std::string, std::string> expected_files() {
    std::mt19937_64 random(1);
    std::vector<u8> text = random_word<u8>(random, length, 4);
    text.push_back(0);
    std::vector<saidx_t> sa(groups);
    divsufsort(text.data(), sa.data(), groups);
    const std::vector<u32> lcp = lcp_of(text, sa);

    std::map<std::string, std::string> files;
    const auto put = [&](const char* name, u64 number) { files[name].append(as_chars(bytes_of(number).first(5))); };
    const auto position_of = [&](u64 rank) { return rank % copies * groups + static_cast<u64>(sa[rank / copies]); };
    const auto symbol_of = [&](u64 group) { return text[(static_cast<u64>(sa[group]) + length) % groups]; };
    std::array<u64, 5> behind{};  // each symbol's last run, as a group
    for (u64 first = 0, end = 0; first < copies * groups; first = end) {
        const u8 symbol = symbol_of(first / copies);
        end = first + 1;
        while (symbol != 0 && end < copies * groups && symbol_of(end / copies) == symbol)
            end = (end / copies + 1) * copies;
        const u32* least =
            behind[symbol] == 0 ? lcp.data() : std::min_element(&lcp[behind[symbol]], &lcp[first / copies] + 1);
        if (symbol != 0) behind[symbol] = end / copies;
        files["bwt.heads"] += static_cast<char>(symbol);
        put("bwt.len", end - first);
        put("thr", *least);
        put("thr_pos", static_cast<u64>(least - lcp.data()) * copies);
        for (const u64 number : {first, position_of(first)}) put("ssa", number);
        for (const u64 number : {end - 1, position_of(end - 1)}) put("esa", number);
    }
    return files;
}

TEST(large, thresholds_of_more_than_two_to_the_32_symbols) {
    const folder dir(std::filesystem::temp_directory_path());
    const std::map<std::string, std::string> expected = expected_files();
    dir.write("in.heads", expected.at("bwt.heads"));
    dir.write("in.len", expected.at("bwt.len"));
    const std::string command = "cd '" + dir.path() +
                                "' && \"$PLCP_EM_PROGRAM\" thresholds --bwt in.heads --collection --samples -o out "
                                "--mem 1G --checkpoint . --time-limit 30s";
    int status = 0, runs = 1;
    while (status = std::system(command.c_str()), WEXITSTATUS(status) == 75) ++runs;
    ASSERT_EQ(status, 0);
    EXPECT_GT(runs, 1);
    const std::map<std::string, std::string> written = dir.files();
    for (const auto& [ending, contents] : expected) EXPECT_TRUE(written.at("out." + ending) == contents) << ending;
}

}  // namespace
}  // namespace plcp_em::test
