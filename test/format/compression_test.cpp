// The layer of compression: whole streams give their bytes, and all others a message that names the cause.
#include "format/spool.hpp"
#include "support/checks.hpp"
#include "support/memory_file.hpp"
#include "support/packers.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

class compression : public testing::Test {
  protected:
    std::string unpack(const std::string& file) {
        io::job job(settings);
        const io::shared_source source =
            format::open_seekable(job, {"the.file", file}, format::packing::by_content).source;
        EXPECT_EQ(job.memory().free_bytes(), settings.ram_bytes);
        warnings = job.facts().warnings;
        std::string plain(source->size(), 0);
        source->read(0, as_bytes(span<char>(plain)));
        return plain;
    }
    testing::AssertionResult refused(const std::string& file, const std::string& cause) {
        return throws<input_error>([&] { unpack(file); }, {"the.file", cause});
    }
    static std::string noise(size_t size) {
        std::string text(size, 0);
        for (size_t i = 0; i < size; ++i) text[i] = static_cast<char>(mix(i / 3));
        return text;
    }

    options settings = quick_options();
    std::vector<std::string> warnings;
};

TEST_F(compression, members_may_be_many_long_or_empty) {
    for (const auto& [name, pack] : packers()) {
        for (const size_t size :
             {size_t{0}, size_t{1}, format::chunk_bytes - 1, format::chunk_bytes, size_t{300'001}}) {
            const std::string text = noise(size);
            EXPECT_TRUE(unpack(pack(text)) == text) << name << size;
            const std::string twice = std::string(text).append("x").append(text);
            EXPECT_TRUE(unpack(pack("") + pack(text) + pack("") + pack("x") + pack(text)) == twice) << name << size;
        }
    }
}

TEST_F(compression, only_white_space_or_padding_may_follow_the_last_member) {
    for (const auto& [name, pack] : packers()) {
        SCOPED_TRACE(name);
        EXPECT_EQ(unpack(pack("abc") + "\r\n \t\n"), "abc");
        EXPECT_TRUE(warnings.empty());
        EXPECT_EQ(unpack(pack("abc") + std::string(100'000, 0)), "abc");
        EXPECT_EQ(warnings.size(), 1U);
        EXPECT_TRUE(refused(pack("abc") + std::string(4096, 0) + pack("d"), "zeros stand between its members"));
        EXPECT_TRUE(refused(pack("abc") + "\n" + pack("d"), "white space stands between"));
        EXPECT_TRUE(refused(pack("abc") + ">some more text behind it", name + " data is damaged"));
    }
}

TEST_F(compression, every_cut_and_every_changed_byte_is_found) {
    for (const auto& [name, pack] : packers()) {
        const std::string first = pack("banana bandana"), file = first + first;
        for (size_t size = 10; size < file.size(); ++size) {
            if (size == first.size()) continue;
            EXPECT_TRUE(refused(file.substr(0, size), name + " data is cut off")) << size;
        }
        for (size_t at = 10; at < first.size(); ++at) {
            std::string changed = file;
            changed[at] ^= 0x10;
            try {
                EXPECT_EQ(unpack(changed), "banana bandanabanana bandana") << name << at;
            } catch (const input_error& refusal) {
                EXPECT_NE(std::string(refusal.what()).find(name + " data is"), std::string::npos) << refusal.what();
            }
        }
    }
}

TEST_F(compression, bgzf_needs_its_end_block) {
    const std::string blocks = bgzf_block("ab") + bgzf_block("c"), whole = blocks + bgzf_block("");
    EXPECT_EQ(unpack(whole + whole + gzip("d")), "abcabcd");
    EXPECT_TRUE(refused(blocks, "cut off"));
    EXPECT_TRUE(refused(whole + blocks + std::string(28, 0), "cut off"));
    EXPECT_TRUE(refused(blocks + gzip("d"), "lacks its end block"));
}

TEST_F(compression, archives_and_missing_libraries_are_named) {
    const std::string tar = std::string(257, 'x') + "ustar  \0"s + std::string(300, 0);
    EXPECT_TRUE(refused("PK\x03\x04...", "packed with zip"));
    EXPECT_TRUE(refused("\x04\x22\x4d\x18", "packed with lz4"));
    EXPECT_TRUE(refused(tar, "packed with tar"));
    EXPECT_TRUE(refused(gzip(tar), "tar inside gzip"));
    EXPECT_TRUE(refused(gzip(gzip("a")), "gzip inside gzip"));
    for (const auto& [name, magic] :
         {std::pair{"xz", "\xfd\x37zXZ\0"s}, {"bzip2", "BZh91AY&SY"}, {"zstd", "\x28\xb5\x2f\xfd"}}) {
        EXPECT_TRUE(
            refused(magic, packers().count(name) == 1 ? "cut off" : name + ", and this plcp-em was built without"s));
    }
    for (const char* plain : {"BZh", "BZh is no magic", "PK", ""}) EXPECT_EQ(unpack(plain), plain);
}

TEST_F(compression, a_window_counts_against_the_budget) {
    settings.ram_bytes = mib;
    const std::string text(4 * mib, 'a');
    for (const auto& each : packers()) {
        const std::string file = each.second(text);
        if (each.first == "gzip") {
            EXPECT_EQ(unpack(file).size(), text.size());
        } else {
            EXPECT_TRUE(throws<budget_error>([&] { unpack(file); }, {"the.file", each.first, "--mem"}));
        }
    }
}

TEST_F(compression, a_stream_is_refused_as_it_passes_the_limit) {
    io::job job(settings);
    format::spool copy(job, "the.file", 100);
    const std::vector<u8> some(50);
    copy.append(some);
    copy.append(some);
    EXPECT_TRUE(throws<input_error>([&] { copy.append(some); }, {"the.file", "limit"}));
    EXPECT_EQ(copy.size(), 100U);
}

}  // namespace
}  // namespace plcp_em::test
