// Google Benchmark cases for each kernel, on one block of random bits. An item is a rank, or for walkers a walker.
#include "lf/kernels/kernels.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "lf/trees/block_runs.hpp"

namespace plcp_em::bench {
namespace {

constexpr size_t ranks = 65536, words = ranks / 64, walkers = ranks / 32;

struct block {
    block() {
        std::mt19937_64 random(1);
        std::generate(node_bits.begin(), node_bits.end(), random);
        for (u8& symbol : symbols) symbol = static_cast<u8>(random());
        for (lf::mark_word& word : marks) word = {random(), random()};
        for (size_t i = 0; i < walkers; ++i) walking[i] = lf::make_walker(i, 32 * i + random() % 32);
        std::vector<u8> runs(ranks);
        for (size_t i = 1; i < ranks; ++i) runs[i] = random() % 48 == 0 ? random() % 4 : runs[i - 1];
        run_count = lf::plain_kernels()->list_runs(runs, ranks, counts.data());
        lf::write_run_table(runs, {counts.data(), run_count}, {0, 1, 2, 3}, run_table.data());
        for (u8& gain : gains) gain = static_cast<u8>(lowest_one(random() | 1U << 16));
    }

    std::vector<u64> node_bits = std::vector<u64>(words + lf::slack_words), out = std::vector<u64>(ranks + 1);
    std::vector<u16> counts = std::vector<u16>(ranks), run_table = counts;
    size_t run_count;
    std::vector<u8> symbols = std::vector<u8>(3 * ranks + lf::slack_bytes), gains = std::vector<u8>(ranks);
    std::vector<lf::mark_word> marks = std::vector<lf::mark_word>(3 * words);
    std::vector<lf::walker> walking = std::vector<lf::walker>(walkers);
};

template <class t_call>
void add(const lf::kernels& cpu, const std::string& name, size_t items, t_call call) {
    benchmark::RegisterBenchmark((name + "/" + cpu.name).c_str(), [items, call](benchmark::State& state) {
        block data;
        for ([[maybe_unused]] auto iteration : state) {
            call(data);
            benchmark::ClobberMemory();
        }
        state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(items));
    });
}

void add_all(const lf::kernels& cpu) {
    add(cpu, "split_symbols", ranks, [&](block& b) {
        cpu.split_symbols({b.symbols.data(), ranks}, 128, b.out.data(), &b.symbols[ranks], &b.symbols[2 * ranks]);
    });
    add(cpu, "split_marks", ranks, [&](block& b) {
        cpu.split_marks(b.node_bits.data(), ranks, b.marks.data(), &b.marks[words], &b.marks[2 * words]);
    });
    add(cpu, "encode_unary", ranks, [&](block& b) {
        lf::unary_state state;
        cpu.encode_unary(b.gains, state, b.out.data());
    });
    add(cpu, "count_ones", ranks, [&](block& b) { cpu.count_ones(b.node_bits); });
    add(cpu, "split_walkers", walkers, [&](block& b) {
        std::copy(b.walking.begin(), b.walking.end(), b.out.begin());
        cpu.count_before(b.node_bits.data(), words, b.counts.data());
        cpu.split_walkers(b.node_bits.data(), b.counts.data(), {b.out.data(), walkers}, &b.out[walkers]);
    });
    add(cpu, "merge_walkers", walkers, [&](block& b) {
        std::array ends{b.out.data(), &b.out[walkers], &b.out[2 * walkers], &b.out[3 * walkers]};
        cpu.merge_walkers(lf::run_table_at(b.run_table.data(), b.run_count, ends.size()), b.walking, ends.data());
    });
    add(cpu, "store_and_load_walkers", walkers, [&](block& b) {
        cpu.store_walkers(b.walking, 0, {4, 8}, b.symbols.data());
        cpu.load_walkers(b.symbols.data(), walkers, 0, ranks, {4, 8}, b.out.data());
    });
    add(cpu, "squeeze_and_unsqueeze", ranks, [&](block& b) {
        cpu.squeeze({b.node_bits.data(), words}, b.symbols.data(), &b.symbols[ranks]);
        cpu.unsqueeze(b.symbols.data(), &b.symbols[ranks], {b.out.data(), words});
    });
    add(cpu, "count_symbols", ranks, [&](block& b) { cpu.count_symbols(b.gains, b.symbols.data()); });
}

}  // namespace
}  // namespace plcp_em::bench

int main(int count, char** arguments) {
    for (const plcp_em::lf::kernels* cpu : plcp_em::lf::supported_kernels()) plcp_em::bench::add_all(*cpu);
    benchmark::Initialize(&count, arguments);
    benchmark::RunSpecifiedBenchmarks();
}
