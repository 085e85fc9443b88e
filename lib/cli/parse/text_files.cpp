#include "text_files.hpp"

#include <algorithm>
#include <deque>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <system_error>

#include "plcp_em/error.hpp"

namespace plcp_em::cli {
namespace {

/// A run of words that are no options may start with the command or an option's value, and then a PLCP file. From
/// the third word on, all are texts or mistakes. A mistake is named by its own word, so a few more are shown too.
constexpr std::size_t shown_words = 8;
/// No word of a real command line holds this.
constexpr char stand_in_mark = '\0';
/// The longest that Linux takes.
constexpr std::size_t max_path_bytes = 4096;

/// Lines end in LF, CR LF or CR. Returns false at the end.
bool read_line(std::istream& in, const std::string& name, std::string& line) {
    line.clear();
    for (char next = 0; in.get(next) && next != '\n' && next != '\r';) {
        if (next == 0 || line.size() == max_path_bytes)
            throw input_error(name + ": is no list of paths, one a line, in UTF-8; check that it is the right file");
        line += next;
    }
    const std::string byte_order_mark = "\xef\xbb\xbf";
    if (line.rfind(byte_order_mark, 0) == 0) line.erase(0, byte_order_mark.size());
    return in.good() || !line.empty();
}

}  // namespace

command_line::command_line(int argc, const char* const* argv) {
    const auto is_option = [](const char* word) { return word[0] == '-' || word[0] == 0; };
    for (const char *const *next = argv + std::min(argc, 1), *const *end = argv + argc; next != end;) {
        const auto size = std::max<std::size_t>(static_cast<std::size_t>(std::find_if(next, end, is_option) - next), 1);
        words_.insert(words_.end(), next, next + std::min(size, shown_words));
        if (size > shown_words) {
            words_.push_back(stand_in_mark + std::to_string(runs_.size()));
            runs_.push_back({next + shown_words, size - shown_words});
        }
        next += size;
    }
}

void command_line::add_files(const std::string& word, std::vector<input_file>& to) const {
    if (word[0] != stand_in_mark) return to.push_back({word});
    const run& files = runs_.at(std::stoul(word.substr(1)));
    to.reserve(to.size() + files.size + shown_words);
    std::for_each(files.first, files.first + files.size, [&](const char* path) { to.push_back({path}); });
}

void add_listed_files(const std::string& list, std::vector<input_file>& to) {
    const std::string name = list == "-" ? "standard input" : list;
    std::ifstream file;
    if (list != "-") file.open(list, std::ios::binary);
    std::istream& in = list == "-" ? std::cin : file;
    if (!in)
        throw input_error(name + ": cannot open the list: " + std::generic_category().message(errno) +
                          "; check the path");
    std::deque<std::string> paths;  // a vector that grows would hold its entries twice
    for (std::string line; read_line(in, name, line);) {
        const std::string trimmed = line.substr(0, line.find_last_not_of(" \t") + 1);
        std::error_code missing;
        if (!trimmed.empty())
            paths.push_back(trimmed != line && std::filesystem::exists(line, missing) ? line : trimmed);
    }
    if (in.bad()) throw input_error(name + ": cannot read the list: " + std::generic_category().message(errno));
    if (paths.empty()) throw input_error(name + ": lists no file; give a path on each line");
    to.reserve(to.size() + paths.size());
    for (; !paths.empty(); paths.pop_front()) to.push_back({std::move(paths.front())});
}

}  // namespace plcp_em::cli
