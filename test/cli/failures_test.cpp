// Bad input, a failing system and signals: the right exit code and message, and no file made, changed or left.
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

#include "cli/oracle.hpp"
#include "cli/program.hpp"

namespace plcp_em::test {
namespace {

std::function<void()> limit(decltype(RLIMIT_FSIZE) resource, rlim_t most) {
    return [=] {
        const rlimit both{most, most};
        ::setrlimit(resource, &both);
    };
}

std::function<void()> redirect(int stream, const char* path, int mode) {
    return [=] { ::dup2(::open(path, mode), stream); };
}

class failures : public program_test {
  protected:
    failures() {
        write("text", text);
        write("out", "an earlier result");
        succeed({"bwt", "text", "-o", "bwt", "--isa", "isa", "--sdsl", "2"});
    }

    static void expect_bad_bwt(const std::string& file, const std::string& cause) {
        write("bad", file);
        for (const char* command : {"build", "lcp", "cst"}) {
            expect_failure({command, "--bwt", "bad", "-o", "out"}, bad_input, cause);
        }
    }

    static void expect_stop(process& running, int signal) {
        running.send(signal);
        const ending end = running.wait();
        EXPECT_EQ(end.signal, signal) << end.err;
        EXPECT_EQ(end.err, signal == SIGKILL ? "" : "plcp-em: interrupted\n");
    }

    const std::string text = random_text(5000);
};

TEST_F(failures, mistakes_on_the_command_line) {
    expect_failure({}, bad_usage, "name a command");
    expect_failure({"biuld"}, bad_usage, "biuld");
    expect_failure({"build", "text"}, bad_usage, "--output");
    expect_failure({"build", "-o", "out"}, bad_usage, "name a TEXT");
    expect_failure({"build", "text", "-o", "-"}, bad_usage, "cannot be '-'");
    expect_failure({"build", "--bwt", "-", "--isa", "-", "-o", "out"}, bad_usage, "only one input");
    expect_failure({"build", "--bwt", "bwt", "--circular", "--primary", "1", "-o", "out"}, bad_usage, "no terminator");
    expect_failure({"bwt", "text", "-o", "new", "--isa", "./new"}, bad_usage, "the same file");
    expect_failure({"lcp", "text", "-o", "out", "--bytes", "9"}, bad_usage, "from 1 to 8");
    expect_failure({"dump", "out", "--range", "5:2"}, bad_usage, "A at most B");
    const std::vector<words> options = {
        {"--mem", "0%"},  {"--mem", "101%"},   {"--mem", "5%M"},   {"--mem", "100K"},      {"--mem", "lots"},
        {"--mem", "-1G"}, {"--threads", "-1"}, {"--sdsl", "4"},    {"--format", "xz"},     {"--isa", "isa"},
        {"--bwt", "bwt"}, {"--tmp", ""},       {"--primary", "1"}, {"--max-rounds", "1e3"}};
    for (const words& option : options) {
        expect_failure({"build", "text", "-o", "out", option[0], option[1]}, bad_usage, option[0]);
    }
}

TEST_F(failures, paths_that_will_not_do) {
    std::filesystem::create_directory("dir");
    std::filesystem::create_symlink("text", "link");
    expect_failure({"build", "missing", "-o", "out"}, bad_input, "missing: cannot open");
    expect_failure({"build", "dir", "-o", "out"}, bad_input, "dir: is a directory");
    expect_failure({"build", "text", "-o", "dir"}, bad_input, "is a directory");
    expect_failure({"build", "link", "-o", "text"}, bad_input, "also the input");
    expect_failure({"build", "-", "-o", "text"}, bad_input, "also the input", redirect(0, "text", O_RDONLY));
    expect_failure({"lcp", "--bwt", "bwt", "--isa", "isa", "-o", "isa"}, bad_input, "also the input");
    expect_failure({"bwt", "text", "-o", "out", "--isa", "text"}, bad_input, "also the input");
    expect_failure({"build", "text", "-o", "nowhere/out"}, io_failure, "nowhere");
    expect_failure({"build", "--bwt", "bwt", "-o", "out", "--tmp", "nowhere"}, io_failure, "nowhere");
    expect_failure({"build", "-", "-o", "out", "--circular"}, bad_input, "standard input: is empty");
}

TEST_F(failures, damaged_bwts) {
    const std::string good = read("bwt");
    const size_t terminator = good.find('\0', 8);
    expect_bad_bwt("", "bad: the file is empty");
    expect_bad_bwt(good.substr(0, 1000), "bad: the file is truncated");
    expect_bad_bwt(good + std::string(8, 'A'), "bad: the file is too long");
    expect_bad_bwt(std::string(good).replace(4, 1, "\x7f"), "bad: the file is truncated");
    expect_bad_bwt(std::string(good).replace(7, 1, "\x41"), "width of 65");
    expect_bad_bwt(std::string(good).insert(8, 1, '\0'), "width of 0");
    expect_bad_bwt(std::string(good).replace(terminator, 1, "A"), "terminator");
    expect_bad_bwt(std::string(good).replace(8, 1, 1, '\0'), "2 terminators");
    expect_bad_bwt("AC$G$T$", "3 terminators");

    std::string swapped = good;
    const size_t boundary = good.find("AC", 8);
    std::swap(swapped[boundary], swapped[boundary + 1]);
    expect_bad_bwt(swapped, "--circular");
}

TEST_F(failures, samples_and_texts_of_another_bwt) {
    write("other", random_text(5000, "ACGT", 2));
    write("short", text.substr(0, 4000));
    for (const char* name : {"other", "short"}) {
        succeed({"bwt", name, "-o", "its_bwt", "--isa", "its_isa"});
        expect_failure({"build", "--bwt", "bwt", "--isa", "its_isa", "-o", "out"}, bad_input, "its_isa");
        expect_failure({"build", "--bwt", "bwt", "--text", name, "-o", "out"}, bad_input, name);
    }
    write("far_isa", read("isa").replace(20, 4, 4, '\xff'));
    expect_failure({"build", "--bwt", "bwt", "--isa", "far_isa", "-o", "out"}, bad_input, "far_isa");

    std::string swapped = text;
    std::swap(swapped[text.find('A', 1000)], swapped[text.find('C', 3000)]);
    write("swapped", swapped);
    expect_failure({"build", "--bwt", "bwt", "--text", "swapped", "-o", "out"}, bad_input, "swapped");
}

TEST_F(failures, damaged_plcp_files) {
    build({"text"});
    const std::string good = read("built");
    for (const std::string& file : {std::string(), text, good.substr(0, good.size() - 8), good + "x",
                                    std::string(good).replace(100, 2, "\xff\xff")}) {
        write("bad", file);
        expect_failure({"dump", "bad"}, bad_input, "bad: ");
        expect_failure({"verify", "bad", "text"}, bad_input, "bad: ");
    }
}

TEST_F(failures, a_text_past_the_limit) {
    write("huge", "");
    std::error_code failure;
    std::filesystem::resize_file("huge", u64{1} << 44, failure);
    if (failure) GTEST_SKIP() << "this file system has no sparse files of 16 TiB";
    expect_failure({"build", "huge", "-o", "out"}, bad_input, "2^44");
}

TEST_F(failures, a_file_size_limit_is_a_failed_write) {
    for (const char* command : {"build", "bwt", "lcp", "cst"}) {
        expect_failure({command, "text", "-o", "out"}, io_failure, "File too large", limit(RLIMIT_FSIZE, 1000));
    }
    // The scratch fits this limit, and the 1,600,008 bytes of the output do not.
    write("longer", random_text(200'000));
    expect_failure({"lcp", "longer", "-o", "out", "--bytes", "8"}, io_failure, "out: write",
                   limit(RLIMIT_FSIZE, 1'600'000));
}

TEST_F(failures, standard_streams_may_be_full_or_closed) {
    build({"text"});
    expect_failure({"dump", "built"}, io_failure, "standard output: write", redirect(1, "/dev/full", O_WRONLY));
    expect_failure({"dump", "built"}, io_failure, "standard output: write", [] { ::close(1); });
    expect_failure({"build", "-", "-o", "out"}, io_failure, "standard input: read", [] { ::close(0); });

    const ending unread = run({"dump", "built"}, "", [] {
        std::array<int, 2> ends{};
        if (::pipe2(ends.data(), O_CLOEXEC) == 0) ::dup2(ends[1], 1);
    });
    EXPECT_EQ(unread.signal, SIGPIPE);
    EXPECT_EQ(unread.err, "");

    EXPECT_EQ(run({"build", "text", "-o", "out"}, "", [] { ::close(2); }).code, 0);
    EXPECT_EQ(read("out"), read("built"));
}

TEST_F(failures, signals_while_reading_standard_input) {
    const auto before = snapshot();
    for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
        process running({"build", "-", "-o", "out"});
        running.feed(std::string(2 * mib, 'a'));
        expect_stop(running, signal);
        EXPECT_TRUE(snapshot() == before);
    }
}

TEST_F(failures, signals_in_the_midst_of_the_work) {
    const auto before = snapshot();
    for (const char* command : {"build", "cst"}) {
        for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
            // Two million rounds over two million symbols: wherever the signal finds the job, it is not done.
            process running({command, "--bwt", "-", "-o", "out", "--mem", "1M", "--max-rounds", "9999999"});
            running.feed(std::string(2 * mib, 'a') + "$");
            running.end_input();
            std::this_thread::sleep_for(std::chrono::milliseconds(300));
            expect_stop(running, signal);
            EXPECT_TRUE(snapshot() == before);
        }
    }
}

TEST_F(failures, a_signal_ends_a_dump_that_nobody_reads) {
    build({"-"}, random_text(200'000));
    std::array<int, 2> ends{};
    ASSERT_EQ(::pipe2(ends.data(), O_CLOEXEC), 0);
    process running({"dump", "built"}, [&] { ::dup2(ends[1], STDOUT_FILENO); });
    ::close(ends[1]);
    char first = 0;
    EXPECT_EQ(::read(ends[0], &first, 1), 1);
    running.send(SIGINT);
    EXPECT_EQ(running.wait().signal, SIGINT);
    ::close(ends[0]);
}

class sharing : public failures {};

TEST_F(sharing, sixty_four_open_files_are_enough) {
    std::string all_bytes(256, 0);
    std::iota(all_bytes.begin(), all_bytes.end(), 0);
    const std::string bytes = random_text(300'000, all_bytes);
    const words arguments = {"build", "-", "-o", "out", "--mem", "1M", "--threads", "64"};
    EXPECT_EQ(run(arguments, bytes, limit(RLIMIT_NOFILE, 64)).code, 0);
    EXPECT_TRUE(dump("out") == suffixes_of(bytes).plcp);
    EXPECT_EQ(run({"cst", "text", "-o", "out", "--threads", "64"}, "", limit(RLIMIT_NOFILE, 64)).code, 0);
}

TEST_F(sharing, inputs_may_be_read_only_in_a_read_only_folder) {
    build({"text"});
    std::filesystem::create_directory("results");
    ::chmod("results", 0777);
    for (const char* input : {"text", "bwt", "isa", "built"}) ::chmod(input, 0444);
    ::chmod(".", 0555);
    for (const char* command : {"cst", "build"}) {
        const words arguments = {command, "--bwt", "bwt", "--isa", "isa", "--text", "text", "-o", "results/out"};
        EXPECT_EQ(run(arguments, "", give_up_root).err.find("plcp-em:"), std::string::npos);
    }
    EXPECT_EQ(read("results/out"), read("built"));
    EXPECT_EQ(run({"verify", "built", "text"}, "", give_up_root).code, 0);
    expect_failure({"build", "text", "-o", "new"}, io_failure, "Permission denied", give_up_root);
    ::chmod(".", 0755);
}

TEST_F(sharing, two_processes_work_in_one_folder) {
    const std::array<std::string, 2> texts = {random_text(150'000, "ab", 3), random_text(150'000, "abc", 4)};
    const size_t files_before = snapshot().size();
    std::array<process, 2> both = {process({"build", "-", "-o", "0", "--mem", "1M"}),
                                   process({"build", "-", "-o", "1", "--mem", "1M"})};
    for (size_t i = 0; i < 2; ++i) both[i].feed(texts[i]);
    for (process& running : both) running.end_input();
    for (size_t i = 0; i < 2; ++i) {
        EXPECT_EQ(both[i].wait().code, 0);
        EXPECT_TRUE(dump(std::to_string(i)) == suffixes_of(texts[i]).plcp);
    }
    EXPECT_EQ(snapshot().size(), files_before + 2);
}

}  // namespace
}  // namespace plcp_em::test
