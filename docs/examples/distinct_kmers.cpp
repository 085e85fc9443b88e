// distinct_kmers FILE K: counts the distinct substrings of K symbols.
#include <iostream>
#include <plcp_em/products.hpp>

int main(int argc, char** argv) try {
    if (argc != 3) throw std::invalid_argument("usage: distinct_kmers FILE K");
    const std::uint64_t k = std::stoull(argv[2]);
    const plcp_em::inputs from{{{argv[1]}}};

    // A row starts a new k-mer if it shares less than k with the row before, unless its suffix is too short.
    std::uint64_t starts = 0;
    const plcp_em::report done =
        plcp_em::scan_rows(from, {plcp_em::row_column::lcp}, [&](const plcp_em::row_block& rows) {
            for (std::size_t i = 0; i < rows.size; ++i) starts += rows.lcp[i] < k ? 1 : 0;
        });
    std::cout << starts - std::min(k, done.n) << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
