// Builds the suffix tree of a text on little disk, and prints its longest maximal repeats.
//
//   longest_repeats FILE [COUNT]
//
// Each line gives a repeat's length, its number of occurrences, one of its positions, and its first 60 symbols.
#include <algorithm>
#include <functional>
#include <iostream>
#include <queue>
#include <string>
#include <vector>

#include <sdsl/construct_em.hpp>

namespace {

using tree_type = sdsl::cst_sct3<sdsl::csa_wt<>, sdsl::lcp_support_sada<>>;

struct repeat {
    uint64_t length, occurrences, rank;
    bool operator>(const repeat& other) const {
        return length != other.length ? length > other.length : rank < other.rank;
    }
};

/// An inner node is a repeat that cannot be extended to the right. It cannot be extended to the left either
/// unless all its occurrences follow the same symbol.
bool is_left_maximal(const tree_type& tree, const tree_type::node_type& node) {
    const uint64_t first = tree.lb(node), end = tree.rb(node) + 1;
    const auto symbol = tree.csa.bwt[first];
    return tree.csa.bwt.rank(end, symbol) - tree.csa.bwt.rank(first, symbol) < end - first;
}

std::vector<repeat> longest_repeats(const tree_type& tree, size_t count) {
    std::priority_queue<repeat, std::vector<repeat>, std::greater<>> best;  // the shortest on top
    for (auto it = tree.begin(); it != tree.end(); ++it) {
        if (it.visit() != 1 || tree.is_leaf(*it) || *it == tree.root() || !is_left_maximal(tree, *it)) continue;
        best.push({tree.depth(*it), tree.size(*it), tree.lb(*it)});
        if (best.size() > count) best.pop();
    }
    std::vector<repeat> repeats;
    for (; !best.empty(); best.pop()) repeats.push_back(best.top());
    std::reverse(repeats.begin(), repeats.end());
    return repeats;
}

void print(const tree_type& tree, const repeat& found) {
    const uint64_t position = tree.csa[found.rank];
    std::string start = sdsl::extract(tree.csa, position, position + std::min<uint64_t>(found.length, 60) - 1);
    std::replace(start.begin(), start.end(), '\n', ' ');
    std::cout << found.length << '\t' << found.occurrences << '\t' << position << '\t' << start << '\n';
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 2 && argc != 3) {
        std::cerr << "usage: longest_repeats FILE [COUNT]\n";
        return 2;
    }
    const size_t count = argc == 3 ? std::stoul(argv[2]) : 10;
    tree_type tree;
    sdsl::cache_config config;
    plcp_em::options options;
    options.ram_bytes = 64 << 20;
    sdsl::construct_em(tree, argv[1], config, 1, options);

    for (const repeat& found : longest_repeats(tree, count)) print(tree, found);
} catch (const std::exception& error) {
    std::cerr << "longest_repeats: " << error.what() << '\n';
    return 1;
}
