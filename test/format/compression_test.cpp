// The layer of compression: whole streams give their bytes, and all others a message that names the cause.
#include "format/spool.hpp"
#include "io/job.hpp"
#include "support/checks.hpp"
#include "support/memory_file.hpp"
#include "support/packers.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

class compression : public testing::Test {
  protected:
    std::string unpack(const std::string& file, const std::string& name = "the.file") {
        io::job job(settings);
        const io::shared_source source = format::open_seekable(job, {name, file}, format::packing::by_content).source;
        EXPECT_EQ(job.memory().free_bytes(), settings.ram_bytes);
        warnings = job.summary().warnings;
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
        EXPECT_EQ(unpack(pack("abc") + std::string(100'001, 0)), "abc");
        EXPECT_EQ(warnings.size(), 1U);
        EXPECT_TRUE(refused(pack("abc") + std::string(4097, 0) + pack("d"), "zeros stand between its members"));
        EXPECT_TRUE(refused(pack("abc") + "\n" + pack("d"), "white space stands between"));
        EXPECT_TRUE(refused(pack("abc") + ">some more text behind it", name + " data is damaged"));
    }
}

TEST_F(compression, only_xz_has_padding_and_that_in_fours) {
    for (const auto& [name, pack] : packers()) {
        for (const size_t zeros : {size_t{4}, size_t{8}, 2 * format::chunk_bytes}) {
            const std::string padding(zeros, 0), file = pack("bana").append(padding).append(pack("na")).append(padding);
            if (name != "xz") {
                EXPECT_TRUE(refused(file, "zeros stand between its members"));
                continue;
            }
            EXPECT_EQ(unpack(file), "banana");
            EXPECT_TRUE(warnings.empty());
        }
    }
}

#ifdef PLCP_EM_WITH_ZSTD
TEST_F(compression, zstd_may_start_with_any_skippable_frame) {
    for (char first = 0x50; first <= 0x5f; ++first) {
        const std::string skipped = first + "*M\x18\4\0\0\0note"s;
        EXPECT_EQ(unpack((skipped + packers().at("zstd")("banana")).append(skipped)), "banana");
    }
    EXPECT_EQ(unpack("`*M\x18 is plain"), "`*M\x18 is plain");
}
#endif

#ifdef PLCP_EM_WITH_XZ
TEST_F(compression, the_libraries_are_those_that_ci_has_put_in_place) {
    const char* wanted = std::getenv("PLCP_EM_CODEC_VERSIONS");
    if (wanted == nullptr) GTEST_SKIP() << "only .ci/run old_codecs names versions";
    EXPECT_EQ(zlibVersion() + " "s + lzma_version_string(), wanted);
}

TEST_F(compression, lzma_is_told_by_its_header_or_its_name) {
    const std::string data = "\0\x31\x18\x4a\x20\xb3\xe3\xe4\x41\xdf\x8b\xff\xfb\x91\x40\0"s;  // of xz -F lzma
    const std::string no_size(8, '\xff'), usual = "\x5d\0\0\1\0"s + no_size + data,
                                          odd = "\x5d\1\0\1\0"s + no_size + data;
    EXPECT_EQ(unpack(usual), "banana");
    EXPECT_EQ(unpack(odd, "x.LZMA"), "banana");
    EXPECT_EQ(unpack(odd), odd);
    EXPECT_TRUE(refused(usual.substr(0, 22), "lzma data is cut off"));
    const std::string tokens = pack({93, 1, 7, 0, 5, 5}, 32);
    EXPECT_EQ(unpack(tokens), tokens);
}
#endif

TEST_F(compression, a_gzip_header_may_lie_across_two_reads) {
    // Old zlibs overran a short buffer for the extra field when its rest came with the next read.
    const std::string end = bgzf_block("b") + bgzf_block("");
    for (size_t before = 10; before < 20; ++before) {
        const size_t filler = format::chunk_bytes - before - gzip_with_extra("a", "x").size() + 1;
        EXPECT_EQ(unpack(gzip_with_extra("a", std::string(filler, 'x')) + end), "ab");
    }
    const std::string second_field = "XY\1\0zBC\2\0\0\0"s;
    EXPECT_TRUE(refused(gzip_with_extra("a", second_field), "BGZF's end block is missing"));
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
    EXPECT_TRUE(refused("\x02\x21\x4c\x18", "packed with lz4"));
    EXPECT_TRUE(refused("\x1f\x9d\x90\x62\xc2\xb8\x11\x38\0"s, "packed with compress (.Z)"));
    EXPECT_TRUE(refused("\x89LZO\0\r\n\x1a\n"s, "packed with lzop"));
    EXPECT_TRUE(refused("\xff\6\0\0sNaPpY"s, "packed with snappy"));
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
            EXPECT_TRUE(throws<budget_error>([&] { unpack(file); }, {"the.file", each.first, "options::ram_bytes"}));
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
