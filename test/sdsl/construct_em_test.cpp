// What construct_em does with its inputs, its cache and its failures.
#include <gtest/gtest.h>
#include <sys/resource.h>

#include <csignal>
#include <filesystem>
#include <random>
#include <thread>

#include "index_type.hpp"

namespace sdsl_test {
namespace {

using namespace sdsl::conf;

constexpr const char* streamed_tree = "cst_sct3_csa_wt_lcp_support_sada";
constexpr const char* integer_tree = "cst_sct3_csa_wt_int_lcp_support_sada";
constexpr const char* tree_from_lcp_file = "cst_sada_csa_sada_lcp_wt";

std::unique_ptr<any_index> create(const std::string& name) {
    for (const auto& types : {byte_trees(), integer_trees()}) {
        for (const index_type& type : types) {
            if (type.name == name) return type.create();
        }
    }
    throw std::logic_error("no type " + name);
}

struct ConstructEm : testing::Test {
    std::string by_sdsl(const char* type, const std::string& from, std::uint8_t num_bytes = 1) const {
        const auto index = create(type);
        sdsl::cache_config own(true, inputs.path());
        index->construct(from, own, num_bytes);
        return index->bytes();
    }
    std::string by_em(const char* type, const std::string& from, std::uint8_t num_bytes = 1) {
        const auto index = create(type);
        report = index->construct_em(from, config, num_bytes, options);
        return index->bytes();
    }
    bool has_phase(const std::string& name) const {
        return std::any_of(report.phases.begin(), report.phases.end(), [&](const auto& p) { return p.name == name; });
    }

    const std::string text = random_text(300, 3, 1) + random_text(200, 3, 1);
    const values symbols = terminated(symbols_of(text));
    folder inputs, dir;
    const std::string file = inputs.write("text", text);
    sdsl::cache_config config{true, dir.path(), "id"};
    plcp_em::options options;
    plcp_em::report report;
};

TEST_F(ConstructEm, TopologiesOfAllShortTexts) {
    for (unsigned word = 2; word < 128; ++word) {
        values short_text;
        for (unsigned rest = word; rest > 1; rest /= 2) short_text.push_back(1 + rest % 2);
        const values lcp = naive_index(terminated(short_text)).lcp;
        // A range of ranks is a node if its least inner value is above those on both sides.
        std::string expected;
        const auto is_node = [&](size_t first, size_t last) {
            const std::uint64_t depth = *std::min_element(lcp.data() + first + 1, lcp.data() + last + 1);
            return (first == 0 || lcp[first] < depth) && (last + 1 == lcp.size() || lcp[last + 1] < depth);
        };
        for (size_t leaf = 0; leaf < lcp.size(); ++leaf) {
            for (size_t last = leaf + 1; last < lcp.size(); ++last) expected += is_node(leaf, last) ? "(" : "";
            expected += "()";
            for (size_t first = 0; first < leaf; ++first) expected += is_node(first, leaf) ? ")" : "";
        }
        plcp_em::detail::cartesian_tree_builder builder(
            {sdsl::bit_vector(2 * lcp.size()), sdsl::bit_vector(lcp.size())});
        builder.add(lcp.data(), lcp.size());
        std::string actual;
        for (const bool bit : plcp_em::detail::suffix_tree_parentheses(builder.finish())) actual += bit ? '(' : ')';
        EXPECT_EQ(actual, expected);
    }
}

TEST(CartesianTree, FollowsAPlainStackUpAndDownLongSlopes) {
    std::mt19937_64 random(1);
    values lcp{0}, stack;
    while (lcp.size() < 200000) {
        const std::uint64_t length = random() % (2U << random() % 12), most_step = random() % 3;
        for (std::uint64_t i = 0; i < length; ++i) lcp.push_back(lcp.back() + random() % (most_step + 1));
        lcp.push_back(lcp.back() - random() % (std::min(lcp.back(), std::uint64_t{1} << random() % 16) + 1));
    }
    sdsl::bit_vector parentheses(2 * lcp.size()), first_child(lcp.size());
    size_t closed = 0;
    for (size_t rank = 0; rank <= lcp.size(); ++rank) {
        for (; !stack.empty() && (rank == lcp.size() || stack.back() > lcp[rank]); stack.pop_back())
            first_child[closed++] = stack.size() == 1 || stack.end()[-2] != stack.back();
        if (rank == lcp.size()) break;
        stack.push_back(lcp[rank]);
        parentheses[rank + closed] = true;
    }

    plcp_em::detail::cartesian_tree_builder builder({sdsl::bit_vector(2 * lcp.size()), sdsl::bit_vector(lcp.size())});
    for (size_t first = 0, count = 0; first < lcp.size(); first += count) {
        count = std::min<size_t>(random() % 100, lcp.size() - first);
        builder.add(&lcp[first], count);
    }
    const plcp_em::detail::cartesian_tree tree = builder.finish();
    EXPECT_TRUE(tree.parentheses == parentheses);
    EXPECT_TRUE(tree.first_child == first_child);
}

TEST_F(ConstructEm, ATextThatOutgrowsEveryBuffer) {
    options.ram_bytes = 1 << 20;
    const std::string large = inputs.write("large", random_text(100000, 90, 1) + random_text(70000, 90, 1));
    for (const char* type : {streamed_tree, "cst_sct3_csa_sada_lcp_support_sada"}) {
        EXPECT_TRUE(by_em(type, large) == by_sdsl(type, large)) << type;
        EXPECT_EQ(report.n, 170001U);
        EXPECT_EQ(report.max_lcp, 70000U);
        EXPECT_LE(report.peak_ram_bytes, options.ram_bytes);
        EXPECT_GT(report.peak_disk_bytes, 2 * report.n);  // the text and the BWT at least
    }
}

TEST_F(ConstructEm, ADeepTreeOnSeveralThreads) {
    options.threads = 3;
    const std::string runs = std::string(5000, 'a') + 'b' + std::string(3000, 'a') + 'c' + std::string(2000, 'b');
    const std::string deep = inputs.write("deep", runs + random_text(120000, 5, 1) + runs);
    EXPECT_TRUE(by_em(streamed_tree, deep) == by_sdsl(streamed_tree, deep));
}

TEST_F(ConstructEm, TheShortCallsNeedNoCache) {
    sdsl::cst_sct3<sdsl::csa_wt<>, sdsl::lcp_support_sada<>> from_file, from_string, from_literal, from_vector,
        expected;
    sdsl::construct_em(from_file, file, 1);
    EXPECT_TRUE(bytes_of(from_file) == by_sdsl(streamed_tree, file));
    sdsl::construct_im_em(from_string, text, 1);
    EXPECT_TRUE(bytes_of(from_string) == bytes_of(from_file));
    sdsl::construct_im_em(from_vector, vector_of<8>(symbols_of(text)));
    EXPECT_TRUE(bytes_of(from_vector) == bytes_of(from_file));
    sdsl::construct_im_em(from_literal, "banana", 1);
    sdsl::construct_im(expected, "banana", 1);
    EXPECT_TRUE(bytes_of(from_literal) == bytes_of(expected));
    EXPECT_ERROR(input_error, sdsl::construct_em(from_file, dir.path() + "/none", 1), "none: cannot open");
}

TEST_F(ConstructEm, TheIndexTypeAloneNamesTheCallWithACache) {
    const auto build = &sdsl::construct_em<sdsl::csa_wt<>>;
    sdsl::csa_wt<> built, expected;
    sdsl::cache_config own(true, dir.path(), "own");
    build(built, file, own, 1, options);
    sdsl::construct_im(expected, text, 1);
    EXPECT_TRUE(bytes_of(built) == bytes_of(expected));
}

TEST_F(ConstructEm, AFailedCallInsideSdslHasEveryValueChecked) {
    using namespace plcp_em::detail;
    constexpr auto integers = plcp_em::alphabet::integers;
    index_job work(options, caller_format, integers);
    sdsl::wt_gmr_rs<> tree;
    sdsl::construct_im(tree, vector_of<0>({3, 1, 2, 1, 3}));
    const auto check = [&](const values& bwt, int failure) {
        const staged_file input = stage(work, vector_of<0>(bwt));
        const constructor_watch watch(work, "wavelet tree");
        errno = failure;
        watch.check(input, integers,
                    [&](std::uint64_t rank, std::uint64_t symbol) { return holds_symbol(tree, rank, symbol); });
    };
    check({3, 1, 2, 1, 3}, ENOENT);
    EXPECT_ERROR(io_error, check({3, 1, 1, 2, 3}, ENOENT), "wrong wavelet tree");
    EXPECT_ERROR(io_error, check({3, 1, 2, 1, 3}, ENOSPC), "wrong wavelet tree");
    EXPECT_ERROR(io_error, check({1, 3, 2, 1, 3}, 0), "wrong wavelet tree");
}

TEST_F(ConstructEm, EveryFormOfTextFile) {
    const std::string bytes = by_sdsl(streamed_tree, file), integers = by_sdsl(integer_tree, file);
    std::string decimal = "\n", wide;
    for (const char symbol : text) {
        decimal += " \t" + std::to_string(symbol);
        wide += symbol + std::string(7, 0);
    }
    for (const auto& [from, num_bytes] : {std::pair<std::string, std::uint8_t>{inputs.write("decimal", decimal), 'd'},
                                          {inputs.write("wide", wide), 8}}) {
        EXPECT_TRUE(by_em(streamed_tree, from, num_bytes) == bytes) << from;
        EXPECT_TRUE(by_em(integer_tree, from, num_bytes) == integers) << from;
    }
    EXPECT_TRUE(by_em(streamed_tree, inputs.write("v8", bytes_of(vector_of<8>(symbols_of(text)))), 0) == bytes);
    EXPECT_TRUE(by_em(integer_tree, inputs.write("v0", bytes_of(vector_of<0>(symbols_of(text), 3))), 0) == integers);
}

TEST_F(ConstructEm, ItsFileIsTakenByteForByte) {
    const std::string packed = inputs.write("x.fa.gz", "\x1f\x8b\x08>not unpacked\n");
    std::string warning;
    options.on_warning = [&](const std::string& sentence) { warning = sentence; };
    EXPECT_TRUE(by_em(streamed_tree, packed) == by_sdsl(streamed_tree, packed));
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "starts like gzip", warning);
    EXPECT_ERROR(input_error, by_em(streamed_tree, inputs.write("y.gz", std::string("\x1f\x8b\x08\0", 4))),
                 "unpack it first (gzip -dc");
}

TEST_F(ConstructEm, BadTextsAreNamed) {
    const std::string zeros = inputs.write("zeros", std::string("abc\0d\0", 6));
    EXPECT_ERROR(input_error, by_em(streamed_tree, zeros), "zeros: the text holds a zero byte at offset 3");
    EXPECT_ERROR(input_error, by_em(streamed_tree, zeros), "index over integers");
    EXPECT_ERROR(input_error, by_em(streamed_tree, zeros, 2), "25185 at offset 0, which is no byte");
    EXPECT_ERROR(input_error, by_em(integer_tree, zeros, 4), "no multiple of num_bytes 4");
    EXPECT_ERROR(input_error, by_em(integer_tree, zeros, 9), "num_bytes is 9");
    EXPECT_ERROR(input_error, by_em(streamed_tree, file, 0), "pass 1 for raw bytes");
    EXPECT_ERROR(input_error, by_em(integer_tree, inputs.write("d", "12 x"), 'd'), "offset 3");
    EXPECT_ERROR(input_error, by_em(integer_tree, inputs.write("d", "18446744073709551616"), 'd'), "below 2^64");
    EXPECT_ERROR(input_error, by_em(streamed_tree, inputs.path() + "/missing"), "missing");
    EXPECT_ERROR(input_error, by_em(streamed_tree, "@missing"), "no such RAM file");
    EXPECT_ERROR(input_error, by_em(streamed_tree, inputs.path()), "directory");
    config.file_map[KEY_TEXT_INT] = inputs.write("endless", bytes_of(vector_of<0>({1, 2})));
    EXPECT_ERROR(input_error, by_em(integer_tree, ""), "endless: the text does not end in the terminator");
    EXPECT_TRUE(dir.snapshot().empty());
}

TEST_F(ConstructEm, ACachedBwtNeedsNoFileAndStaysUntouched) {
    namespace fs = std::filesystem;
    const folder read_only;
    config.dir = read_only.path();
    sdsl::store_to_cache(vector_of<8>(naive_index(symbols).bwt), KEY_BWT, config);
    fs::permissions(config.file_map.at(KEY_BWT), fs::perms::owner_read);
    fs::permissions(read_only.path(), fs::perms::owner_read | fs::perms::owner_exec);
    const auto before = read_only.snapshot();
    options.scratch_dir = dir.path();
    for (const char* type : {streamed_tree, tree_from_lcp_file}) {
        EXPECT_TRUE(by_em(type, "") == by_sdsl(type, file)) << type;
        EXPECT_EQ(read_only.snapshot(), before);
        EXPECT_EQ(config.file_map.size(), 1U);
        EXPECT_TRUE(dir.snapshot().empty());
    }
}

TEST_F(ConstructEm, ACachedBwtOfTheOtherGeneration) {
    std::string bwt = bytes_of(vector_of<8>(naive_index(symbols).bwt));
    bwt[7] = SDSL_GENERATION == 2 ? 8 : 0;
    config.file_map[KEY_BWT] = inputs.write("bwt", bwt);
    EXPECT_TRUE(by_em(streamed_tree, "") == by_sdsl(streamed_tree, file));
}

TEST_F(ConstructEm, ACachedTextNeedsNoFile) {
    sdsl::store_to_cache(vector_of<8>(symbols), KEY_TEXT, config);
    sdsl::store_to_cache(vector_of<0>(symbols), KEY_TEXT_INT, config);
    const auto before = dir.snapshot();
    for (const char* type : {streamed_tree, integer_tree}) EXPECT_TRUE(by_em(type, "") == by_sdsl(type, file)) << type;
    EXPECT_EQ(dir.snapshot(), before);
}

TEST_F(ConstructEm, WithoutDeleteFilesTheCacheFills) {
    for (const std::string& place : {dir.path(), std::string("@")}) {
        config = {false, place, "kept"};
        by_em(streamed_tree, file);
        EXPECT_TRUE(has_phase("read text"));
        EXPECT_EQ(config.file_map.size(), 4U);
        EXPECT_EQ(contents_of(config.file_map.at(KEY_BWT)), bytes_of(vector_of<8>(naive_index(symbols).bwt)));
        EXPECT_TRUE(by_em(tree_from_lcp_file, "") == by_sdsl(tree_from_lcp_file, file));
        EXPECT_FALSE(has_phase("read text"));
        EXPECT_EQ(config.file_map.count(KEY_LCP), 1U);
        sdsl::util::delete_all_files(config.file_map);
        EXPECT_TRUE(dir.snapshot().empty());
    }
}

TEST_F(ConstructEm, CancellingInAnyPhaseChangesNothing) {
    config.delete_files = false;
    for (const char* type : {streamed_tree, tree_from_lcp_file}) {
        config.id = type;
        const auto before = dir.snapshot();
        const sdsl::tMSS registered = config.file_map = {};
        const auto index = create(type);
        index->construct_em(inputs.write("old", "old"), *std::make_unique<sdsl::cache_config>(true, dir.path()), 1, {});
        const std::string old_bytes = index->bytes();
        int cancelled = 0, calls_left = 0;
        options.on_progress = [&](const plcp_em::progress&) { return calls_left-- > 0; };
        const auto attempt = [&] { index->construct_em(file, config, 1, options); };
        for (; message_of<plcp_em::cancelled_error>(attempt) != "nothing was thrown"; calls_left = ++cancelled) {
            ASSERT_EQ(dir.snapshot(), before);
            ASSERT_EQ(config.file_map, registered);
            ASSERT_TRUE(index->bytes() == old_bytes);
        }
        EXPECT_GT(cancelled, 6);
    }
}

TEST_F(ConstructEm, AnUnwritableCacheEntryLeavesNoOther) {
    config.delete_files = false;
    config.file_map[KEY_PLCP] = dir.path() + "/missing/plcp";
    EXPECT_ERROR(io_error, by_em(streamed_tree, file), "missing");
    EXPECT_TRUE(dir.snapshot().empty());
    EXPECT_EQ(config.file_map.size(), 1U);
}

/// Makes writes past `bytes` fail from the start of `phase`, until this object goes.
class size_limit {
  public:
    size_limit(plcp_em::options& options, const std::string& phase, rlim_t bytes) {
        ::getrlimit(RLIMIT_FSIZE, &old_limit_);
        options.on_progress = [phase, limit = rlimit{bytes, old_limit_.rlim_max}](const plcp_em::progress& now) {
            return now.phase != phase || ::setrlimit(RLIMIT_FSIZE, &limit) == 0;
        };
    }
    ~size_limit() {
        ::setrlimit(RLIMIT_FSIZE, &old_limit_);
        std::signal(SIGXFSZ, old_handler_);
    }

  private:
    rlimit old_limit_{};
    void (*old_handler_)(int) = std::signal(SIGXFSZ, SIG_IGN);
};

TEST_F(ConstructEm, AFailedWriteIsReported) {
    for (const char* phase : {"read text", "topology", "CSA", "wavelet tree"}) {
        const auto attempt = [&] {
            const size_limit limit(options, phase, 100);
            by_em(streamed_tree, file);
        };
        EXPECT_ERROR(io_error, attempt(), "File too large") << phase;
        EXPECT_TRUE(dir.snapshot().empty());
    }
}

#ifdef NDEBUG  // otherwise sdsl's own assertions end the program first
TEST_F(ConstructEm, AFailedWriteInsideSdslIsFound) {
    const std::string words = inputs.write("words", random_text(4000, 250, 1));
    const auto attempt = [&] {
        const size_limit limit(options, "wavelet tree", 3900);
        by_em(integer_tree, words);
    };
    EXPECT_ERROR(io_error, attempt(), "sdsl built a wrong wavelet tree");
    const auto attempt_tree = [&] {
        const size_limit limit(options, "tree", 1000);
        by_em("cst_sct3_csa_wt_lcp_support_tree2", words);
    };
    EXPECT_ERROR(io_error, attempt_tree(), "sdsl built a wrong LCP part");
    EXPECT_TRUE(dir.snapshot().empty());
}
#endif

TEST_F(ConstructEm, NoFileHasANameWhileAStreamedTreeIsBuilt) {
    size_t most_entries = 0;
    options.on_progress = [&](const plcp_em::progress&) {
        most_entries = std::max(most_entries, dir.snapshot().size());
        return true;
    };
    by_em(streamed_tree, file);
    EXPECT_EQ(most_entries, 0U);
    by_em(integer_tree, file);
    EXPECT_EQ(most_entries, 1U);  // the folder for sdsl's files
}

TEST_F(ConstructEm, ThreadsShareAFolderAndAnId) {
    std::vector<std::string> files, built(4);
    for (unsigned i = 0; i < built.size(); ++i)
        files.push_back(inputs.write(std::to_string(i), random_text(900, 3, i)));
    std::vector<std::thread> threads(built.size());
    for (size_t i = 0; i < built.size(); ++i) {
        threads[i] = std::thread([&, i, own = config]() mutable {
            const auto index = create(streamed_tree);
            index->construct_em(files[i], own, 1, {});
            built[i] = index->bytes();
        });
    }
    for (std::thread& thread : threads) thread.join();
    for (size_t i = 0; i < built.size(); ++i) EXPECT_TRUE(built[i] == by_sdsl(streamed_tree, files[i])) << i;
}

// A second build runs in the middle of the first, as another process might.
TEST_F(ConstructEm, BuildsThatLetSdslWriteFilesShareAFolderAndAnId) {
    const std::string other = inputs.write("other", random_text(700, 5, 9));
    const auto inner = create(tree_from_lcp_file);
    options.on_progress = [&, own = config](const plcp_em::progress&) mutable {
        if (!dir.snapshot().empty()) inner->construct_em(other, own, 1, {});
        return true;
    };
    EXPECT_TRUE(by_em(integer_tree, file) == by_sdsl(integer_tree, file));
    EXPECT_TRUE(inner->bytes() == by_sdsl(tree_from_lcp_file, other));
    EXPECT_TRUE(dir.snapshot().empty());
}

}  // namespace
}  // namespace sdsl_test
