// The files of a text, which may be tens of thousands. Their list is built once and never copied.
#pragma once

#include <string>
#include <vector>

#include "plcp_em/files.hpp"

namespace plcp_em::cli {

/// The words of a command line. CLI11 keeps several copies of each, so it is shown one stand-in for a long run of
/// files.
class command_line {
  public:
    command_line(int argc, const char* const* argv);

    /// Without the program's name, and the last first, as CLI11 takes them.
    std::vector<std::string> reversed_words() const { return {words_.rbegin(), words_.rend()}; }
    /// Appends the files that `word` stands for.
    void add_files(const std::string& word, std::vector<input_file>& to) const;

  private:
    struct run {
        const char* const* first;
        std::size_t size;
    };

    std::vector<std::string> words_;
    std::vector<run> runs_;
};

/// Appends the paths in `list`, one a line. That may be "-" for standard input. Throws an `input_error`.
void add_listed_files(const std::string& list, std::vector<input_file>& to);

}  // namespace plcp_em::cli
