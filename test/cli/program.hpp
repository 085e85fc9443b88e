// Running the real program in a folder of the test's own.
#pragma once

#include <gtest/gtest.h>
#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "io/bits.hpp"

namespace plcp_em::test {

using words = std::vector<std::string>;

enum exit_code { bad_usage = 2, bad_input = 3, io_failure = 4 };

/// For `prepare`, since permissions do not bind root.
void give_up_root();

struct ending {
    int code = -1;  ///< -1 if a signal ended the process.
    int signal = 0;
    std::string out, err;
};

/// The program while it runs. It is killed if the test does not wait for it, or if it hangs.
class process {
  public:
    /// `prepare` runs in the child just before the program does.
    process(const words& arguments, const std::function<void()>& prepare = nullptr);
    process(const process&) = delete;
    process& operator=(const process&) = delete;
    ~process();

    /// Writes to its standard input, a pipe. Returns once it has read all but a pipeful, or has ended.
    void feed(const std::string& data) const;
    void end_input();
    void send(int signal) const;
    /// Leaves its standard input open.
    ending wait();

  private:
    pid_t pid_ = 0;
    int input_ = -1, out_ = -1, err_ = -1;
};

/// Each test has a fresh folder as its working directory.
class program_test : public ::testing::Test {
  protected:
    program_test();
    ~program_test() override;

    static void write(const std::string& path, const std::string& contents);
    static std::string read(const std::string& path);
    /// Every file below the folder, with its contents.
    static std::map<std::string, std::string> snapshot();

    static ending run(const words& arguments, const std::string& input = "",
                      const std::function<void()>& prepare = nullptr);
    /// Expects success, and returns the standard output.
    static std::string succeed(const words& arguments, const std::string& input = "");
    /// Expects `code` and a message with `cause` in it, and that no file has been made or changed.
    static void expect_failure(const words& arguments, exit_code code, const std::string& cause,
                               const std::function<void()>& prepare = nullptr);
    /// What `dump` prints.
    static std::vector<u64> dump(const std::string& path, const words& more = {});
    /// The values that `build` gives with these arguments.
    static std::vector<u64> build(words arguments, const std::string& input = "");
    /// Expects those to be `plcp`, and one warning with `warning` in it, or none if that is empty.
    static void expect_built(words arguments, const std::vector<u64>& plcp, const std::string& warning = "",
                             const std::string& input = "");

  private:
    std::filesystem::path previous_dir_ = std::filesystem::current_path(), dir_;
};

}  // namespace plcp_em::test
