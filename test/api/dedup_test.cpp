// What only a caller can see of `dedup`. test/cli/dedup.py holds its results against an oracle.
#include "plcp_em/dedup.hpp"

#include "support/checks.hpp"
#include "support/packers.hpp"

namespace plcp_em::test {
namespace {

TEST(dedup, notices_an_input_that_changes_between_its_readings) {
    const std::string before = R"({"id": 1, "text": "abcabc\n"})";
    for (const std::string& after :
         {R"({"id": 2, "text": "abcabc\n"})" + std::string(), before + "\n", before.substr(0, 22), std::string()}) {
        const folder in, out;
        options settings = quick_options();
        settings.on_progress = [&](const progress& now) {
            if (now.phase == "rounds") in.write("a.jsonl", after);
            return true;
        };
        const inputs from{{{in.write("a.jsonl", before)}}};
        EXPECT_TRUE(throws<input_error>([&] { dedup(from, {out.path(), 3}, settings); }, {"a.jsonl", "has changed"}));
        EXPECT_TRUE(out.files().empty());
    }
}

TEST(dedup, writes_again_what_has_gone_since_its_last_run) {
    const folder out, saved;
    const inputs from{{{"a.txt", "abcd\n"}, {"b.txt", "xabc\n"}, {"c.txt", "abcy\n"}}};
    options settings = quick_options();
    settings.checkpoint_dir = saved.path();
    settings.checkpoint_every.emplace(0);
    dedup_request wanted{out.path(), 3};
    wanted.on_file = [](const input_file&, const dedup_counts&) { throw std::range_error("stop"); };
    EXPECT_THROW(dedup(from, wanted, settings), std::range_error);
    std::filesystem::remove(out / "a.txt");
    inputs packed = from;
    const std::string member = gzip("abcy\n");
    packed.text[2] = {"c.txt.gz", member};
    EXPECT_TRUE(throws<input_error>([&] { dedup(packed, wanted, settings); }, {"holds the checkpoint of"}));

    const dedup_report done = dedup(from, {out.path(), 3}, settings);
    EXPECT_TRUE(done.facts.resumed);
    EXPECT_EQ(done.counts.bytes_cut, 6U);
    EXPECT_EQ(out.files(),
              (std::map<std::string, std::string>{{"a.txt", "abcd\n"}, {"b.txt", "x\n"}, {"c.txt", "y\n"}}));
}

}  // namespace
}  // namespace plcp_em::test
