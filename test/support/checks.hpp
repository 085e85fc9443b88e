// What the tests of every layer need.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "io/files/disk_space.hpp"
#include "plcp_em/error.hpp"
#include "plcp_em/options.hpp"

namespace plcp_em::test {

/// Succeeds if `call` throws a `t_error` whose message holds all of `parts`.
template <class t_error, class t_call>
testing::AssertionResult throws(t_call call, const std::vector<std::string>& parts) {
    try {
        call();
    } catch (const t_error& thrown) {
        for (const std::string& part : parts) {
            if (std::string(thrown.what()).find(part) != std::string::npos) continue;
            return testing::AssertionFailure() << "no '" << part << "' in: " << thrown.what();
        }
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "nothing was thrown";
}

/// Scratch is quicker to create there, if it exists.
inline options quick_options() {
    options settings;
    settings.ram_bytes = 8 * mib;
    settings.threads = 1;
    settings.scratch_dir = ::access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp";
    return settings;
}

/// A folder on a real disk, where direct I/O is what it says. Empty if there is none.
inline std::string disk_dir() {
    for (const char* dir : {".", "/var/tmp", "/tmp"}) {
        if (::access(dir, W_OK) == 0 && !io::is_in_ram(dir)) return std::filesystem::canonical(dir);
    }
    return "";
}

/// A new folder, removed with all that it holds.
class folder {
  public:
    explicit folder(const std::string& parent = quick_options().scratch_dir) : path_(parent + "/plcp-em test XXXXXX") {
        if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
    }
    folder(const folder&) = delete;
    ~folder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    const std::string& path() const { return path_; }
    std::string operator/(const std::string& name) const { return path_ + "/" + name; }

    std::string write(const std::string& name, const std::string& contents) const {
        std::ofstream(*this / name, std::ios::binary) << contents;
        return *this / name;
    }
    /// The contents of every file, by name.
    std::map<std::string, std::string> files() const {
        std::map<std::string, std::string> all;
        for (const auto& entry : std::filesystem::directory_iterator(path_)) {
            std::ifstream in(entry.path(), std::ios::binary);
            std::ostringstream contents;
            contents << in.rdbuf();
            all[entry.path().filename()] = contents.str();
        }
        return all;
    }

  private:
    std::string path_;
};

}  // namespace plcp_em::test
