#include "support.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <random>

namespace sdsl_test {

namespace fs = std::filesystem;

folder::folder()
    : path_((::access("/dev/shm", W_OK) == 0 ? "/dev/shm" : fs::temp_directory_path()) / "plcp ém-XXXXXX") {
    if (::mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
}

folder::~folder() {
    std::error_code ignored;
    fs::permissions(path_, fs::perms::owner_all, ignored);
    fs::remove_all(path_, ignored);
}

std::string folder::write(const std::string& name, const std::string& contents) const {
    std::string file = path_ + "/" + name;
    std::ofstream(file, std::ios::binary) << contents;
    return file;
}

std::map<std::string, std::string> folder::snapshot() const {
    std::map<std::string, std::string> entries;
    for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
        const std::string contents = entry.is_regular_file() ? contents_of(entry.path()) : "";
        entries[entry.path().filename()] = std::to_string(entry.last_write_time().time_since_epoch().count()) + " " +
                                           std::to_string(std::hash<std::string>()(contents));
    }
    return entries;
}

std::string contents_of(const std::string& name) {
    if (sdsl::is_ram_file(name)) return {sdsl::ram_fs::content(name).begin(), sdsl::ram_fs::content(name).end()};
    std::ostringstream contents;
    contents << std::ifstream(name, std::ios::binary).rdbuf();
    return contents.str();
}

std::string random_text(std::size_t size, unsigned sigma, unsigned seed) {
    std::mt19937 random(seed);
    std::string text(size, 0);
    for (char& symbol : text) symbol = static_cast<char>(1 + random() % sigma);
    return text;
}

values symbols_of(const std::string& text) {
    values symbols;
    for (const char symbol : text) symbols.push_back(static_cast<unsigned char>(symbol));
    return symbols;
}

values terminated(values symbols) {
    symbols.push_back(0);
    return symbols;
}

naive_index::naive_index(const values& text) : sa(text.size()), isa(sa), bwt(sa), lcp(sa), plcp(sa) {
    const std::size_t n = text.size();
    const auto common = [&](std::size_t p, std::size_t q) {
        std::size_t length = 0;
        while (length < n && text[(p + length) % n] == text[(q + length) % n]) ++length;
        return length;
    };
    std::iota(sa.begin(), sa.end(), 0);
    std::sort(sa.begin(), sa.end(), [&](std::size_t p, std::size_t q) {
        const std::size_t length = common(p, q);
        return text[(p + length) % n] < text[(q + length) % n];
    });
    for (std::size_t rank = 0; rank < n; ++rank) {
        isa[sa[rank]] = rank;
        bwt[rank] = text[(sa[rank] + n - 1) % n];
        plcp[sa[rank]] = lcp[rank] = rank == 0 ? 0 : common(sa[rank - 1], sa[rank]);
    }
}

}  // namespace sdsl_test
