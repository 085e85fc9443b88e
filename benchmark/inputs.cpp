#include "inputs.hpp"

#include <fstream>
#include <map>

#include "support/words.hpp"

namespace plcp_em::bench {
namespace {

using word = std::vector<char>;

word two_copies(size_t length) {
    std::mt19937_64 random(1);
    word text = test::random_word<char>(random, length, 4);
    std::copy_n(text.begin(), length / 2, text.end() - static_cast<std::ptrdiff_t>(length / 2));
    return text;
}

word stretched_de_bruijn(size_t length) {
    constexpr size_t block = 200;
    const word letters = test::de_bruijn_word<char>(ceil_div(length, block));
    word text(length);
    for (size_t i = 0; i < length; ++i) text[i] = letters[i / block];
    return text;
}

}  // namespace

void generate_text(const std::string& family, std::uint64_t length, const std::string& path) {
    const std::map<std::string, word (*)(size_t)> families{{"unary", [](size_t size) { return word(size, 1); }},
                                                           {"fibonacci", test::fibonacci_word<char>},
                                                           {"thue_morse", test::thue_morse_word<char>},
                                                           {"de_bruijn", test::de_bruijn_word<char>},
                                                           {"two_copies", two_copies},
                                                           {"stretched", stretched_de_bruijn}};
    const word text = families.at(family)(length);
    std::ofstream out(path, std::ios::binary);
    out.exceptions(std::ios::failbit | std::ios::badbit);
    out.write(text.data(), static_cast<std::streamsize>(text.size()));
    out.close();
}

}  // namespace plcp_em::bench
