#include "cli/program.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <fstream>
#include <iterator>
#include <nlohmann/json.hpp>
#include <sstream>
#include <utility>

namespace plcp_em::test {
namespace {

constexpr unsigned hang_seconds = 300;

std::string contents_of(const std::string& path) {
    std::ostringstream contents;
    contents << std::ifstream(path, std::ios::binary).rdbuf();
    return contents.str();
}

std::string captured(int descriptor) {
    return contents_of("/proc/self/fd/" + std::to_string(descriptor));
}

}  // namespace

void give_up_root() {
    constexpr uid_t nobody = 65534;
    if (::geteuid() == 0 && ::setuid(nobody) != 0) ::_exit(126);
}

process::process(const words& arguments, const std::function<void()>& prepare)
    : out_(::memfd_create("out", MFD_CLOEXEC)), err_(::memfd_create("err", MFD_CLOEXEC)) {
    words all = {"plcp-em"};
    all.insert(all.end(), arguments.begin(), arguments.end());
    std::vector<char*> argv(all.size() + 1);
    std::transform(all.begin(), all.end(), argv.begin(), [](std::string& word) { return word.data(); });

    std::signal(SIGPIPE, SIG_IGN);
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0 || (pid_ = ::fork()) < 0) throw std::runtime_error("cannot start plcp-em");
    if (pid_ == 0) {
        const int program = ::open(PLCP_EM_PROGRAM, O_RDONLY | O_CLOEXEC);  // while its path may still be entered
        ::dup2(ends[0], STDIN_FILENO);
        ::dup2(out_, STDOUT_FILENO);
        ::dup2(err_, STDERR_FILENO);
        for (const int signal : {SIGPIPE, SIGINT}) std::signal(signal, SIG_DFL);
        ::alarm(hang_seconds);
        if (prepare) prepare();
        ::fexecve(program, argv.data(), environ);
        ::_exit(127);
    }
    ::close(ends[0]);
    input_ = ends[1];
}

process::~process() {
    if (pid_ != 0) {
        send(SIGKILL);
        ::waitpid(pid_, nullptr, 0);
    }
    end_input();
    ::close(out_);
    ::close(err_);
}

void process::feed(const std::string& data) const {
    for (size_t sent = 0; sent < data.size();) {
        const auto put = ::write(input_, data.data() + sent, data.size() - sent);
        if (put < 0) return;
        sent += static_cast<size_t>(put);
    }
}

void process::end_input() {
    if (input_ >= 0) ::close(std::exchange(input_, -1));
}

void process::send(int signal) const {
    ::kill(pid_, signal);
}

ending process::wait() {
    int status = 0;
    ::waitpid(std::exchange(pid_, 0), &status, 0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, WIFSIGNALED(status) ? WTERMSIG(status) : 0, captured(out_),
            captured(err_)};
}

program_test::program_test() {
    // In RAM where that can be had, since every output is synced.
    const bool in_ram = ::access("/dev/shm", W_OK) == 0;
    std::string path = (in_ram ? "/dev/shm" : std::filesystem::temp_directory_path()) / "plcp-em-test-XXXXXX";
    if (::mkdtemp(path.data()) == nullptr) throw std::runtime_error("cannot make " + path);
    std::filesystem::current_path(dir_ = path);
}

program_test::~program_test() {
    std::error_code ignored;
    std::filesystem::current_path(previous_dir_, ignored);
    std::filesystem::remove_all(dir_, ignored);
}

void program_test::write(const std::string& path, const std::string& contents) {
    ASSERT_TRUE((std::ofstream(path, std::ios::binary) << contents).flush()) << path;
}

std::string program_test::read(const std::string& path) {
    return contents_of(path);
}

std::map<std::string, std::string> program_test::snapshot() {
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(".")) {
        files[entry.path()] = entry.is_regular_file() && entry.file_size() < 64 * mib ? read(entry.path()) : "";
    }
    return files;
}

ending program_test::run(const words& arguments, const std::string& input, const std::function<void()>& prepare) {
    process running(arguments, prepare);
    running.feed(input);
    running.end_input();
    return running.wait();
}

std::string program_test::succeed(const words& arguments, const std::string& input) {
    const ending end = run(arguments, input);
    EXPECT_EQ(end.code, 0) << ::testing::PrintToString(arguments) << "\n" << end.err;
    return end.out;
}

void program_test::expect_failure(const words& arguments, exit_code code, const std::string& cause,
                                  const std::function<void()>& prepare) {
    SCOPED_TRACE(::testing::PrintToString(arguments));
    const auto before = snapshot();
    const ending end = run(arguments, "", prepare);
    EXPECT_EQ(end.code, code) << end.err;
    EXPECT_NE(end.err.find(cause), std::string::npos) << end.err;
    EXPECT_EQ(end.out, "");
    EXPECT_TRUE(snapshot() == before);
}

void program_test::expect_built(words arguments, const std::vector<u64>& plcp, const std::string& warning,
                                const std::string& input) {
    SCOPED_TRACE(testing::PrintToString(arguments));
    arguments.insert(arguments.begin(), {"build", "-o", "built", "--quiet", "--json"});
    const ending end = run(arguments, input);
    ASSERT_EQ(end.code, 0) << end.err;
    EXPECT_EQ(dump("built"), plcp);
    const words warnings = nlohmann::json::parse(end.out).at("warnings");
    ASSERT_EQ(warnings.size(), warning.empty() ? 0U : 1U) << end.err;
    EXPECT_EQ(end.err, warning.empty() ? "" : "plcp-em: warning: " + warnings[0] + "\n");
    EXPECT_NE(end.err.find(warning), std::string::npos) << end.err;
}

std::vector<u64> program_test::dump(const std::string& path, const words& more) {
    words arguments = {"dump", path};
    arguments.insert(arguments.end(), more.begin(), more.end());
    std::istringstream lines(succeed(arguments));
    return {std::istream_iterator<u64>(lines), {}};
}

std::vector<u64> program_test::build(words arguments, const std::string& input) {
    std::filesystem::remove("built");
    arguments.insert(arguments.begin(), {"build", "-o", "built"});
    succeed(arguments, input);
    return dump("built");
}

}  // namespace plcp_em::test
