// Oracles, texts, and a way to run the BWT builder in memory.
#pragma once

#include <divsufsort.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <numeric>
#include <random>
#include <set>

#include "bwt/transform.hpp"
#include "format/sdsl/int_vector.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {

using values = std::vector<u64>;

struct result {
    values bwt, samples;
    bool operator==(const result& other) const { return bwt == other.bwt && samples == other.samples; }
};

enum class shape { terminated, wide, circular };

/// The symbols whose rotations are sorted.
inline values symbols_of(const std::string& text, shape kind) {
    values symbols;
    for (const char c : text) symbols.push_back(static_cast<u8>(c) + (kind == shape::wide ? 1U : 0U));
    if (kind != shape::circular) symbols.push_back(0);
    return symbols;
}

template <class t_positions>
result from_order(const values& symbols, const t_positions& order) {
    const size_t n = symbols.size();
    result expected{{}, values(ceil_div(n, 32))};
    for (size_t rank = 0; rank < n; ++rank) {
        const auto position = static_cast<size_t>(order[rank]);
        expected.bwt.push_back(symbols[(position + n - 1) % n]);
        if (position % 32 == 0) expected.samples[position / 32] = rank;
    }
    return expected;
}

inline result sort_rotations(const values& symbols) {
    values twice = symbols, order(symbols.size());
    twice.insert(twice.end(), symbols.begin(), symbols.end());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&, n = symbols.size()](u64 a, u64 b) {
        return std::lexicographical_compare(&twice[a], &twice[a + n], &twice[b], &twice[b + n]);
    });
    return from_order(symbols, order);
}

/// For texts that are too long for the naive sort: one suffix array of the whole.
inline result sort_in_memory(const std::string& text, shape kind) {
    std::vector<saidx_t> order(text.size() + 1, static_cast<saidx_t>(text.size()));
    EXPECT_EQ(divsufsort(reinterpret_cast<const u8*>(text.data()), &order[1], order[0]), 0);
    return from_order(symbols_of(text, kind), order);
}

struct string_sink final : io::sink {
    void append(const_bytes data) override { contents.append(data.begin(), data.end()); }
    std::string contents;
};

inline io::shared_source source_of(const std::string& contents) {
    return std::make_shared<io::memory_source>("the text", as_bytes(span<const char>(contents)));
}

inline values unpack(const format::packed_array& array) {
    io::memory_budget budget(mib);
    values all(array.size);
    format::array_reader(budget, array, 4096).read(0, all);
    return all;
}

inline result parse(const std::string& bwt, const std::string& samples, shape kind) {
    const auto type = kind == shape::wide ? format::vector_type::integers : format::vector_type::bytes;
    const format::packed_array symbols = format::open_int_vector(source_of(bwt), type);
    const format::isa_samples ranks = format::open_isa_samples(source_of(samples));
    EXPECT_EQ(symbols.width, kind == shape::wide ? 9U : 8U);
    EXPECT_EQ(ranks.rate, 32U);
    return {unpack(symbols), unpack(ranks.ranks)};
}

inline options settings_of(unsigned threads, u64 ram_bytes) {
    options settings;
    settings.threads = threads;
    settings.ram_bytes = ram_bytes;
    settings.scratch_dir = ::access("/dev/shm", W_OK) == 0 ? "/dev/shm" : testing::TempDir();
    return settings;
}

inline result build(io::job& job, const values& symbols, shape kind, const sort_tuning& overrides = {}) {
    const unsigned width = kind == shape::wide ? 16 : 8;
    std::string file = "pad";
    for (const u64 symbol : symbols) file.append(reinterpret_cast<const char*>(&symbol), width / 8);
    string_sink bwt, samples;
    const auto write = kind == shape::circular ? transform_circular : transform_linear;
    const sdsl_format format = symbols.size() % 2 == 0 ? sdsl_format::v2 : sdsl_format::v3;
    write(job, {source_of(file), 3, symbols.size(), width}, bwt, &samples, format, overrides);
    if (!overrides.access) {
        EXPECT_EQ(job.memory().free_bytes(), io::job(job.settings()).memory().free_bytes());
    }
    return parse(bwt.contents, samples.contents, kind);
}

inline testing::AssertionResult matches_oracle(const std::string& text, shape kind, const sort_tuning& overrides,
                                               unsigned threads) {
    const values symbols = symbols_of(text, kind);
    io::job job(settings_of(threads, 8 * mib));
    const bool same = build(job, symbols, kind, overrides) == sort_rotations(symbols);
    const size_t sigma = std::set<u64>(symbols.begin(), symbols.end()).size();
    if (same && job.summary().n == symbols.size() && job.summary().sigma == sigma) return testing::AssertionSuccess();
    return testing::AssertionFailure() << testing::PrintToString(text) << ", shape " << static_cast<int>(kind)
                                       << ", sa_samples " << overrides.sa_sample_distance.value_or(0) << " * "
                                       << overrides.sa_samples_per_tile << " * " << overrides.tiles_per_page << " * "
                                       << overrides.pages_per_leaf << " * " << overrides.leaves_per_block.value_or(0)
                                       << ", threads " << threads;
}

inline std::string random_text(std::mt19937_64& random, size_t size, unsigned lowest, unsigned sigma) {
    std::string text(size, 0);
    for (char& c : text) c = static_cast<char>(lowest + random() % sigma);
    return text;
}

/// Made of random symbols, runs, and copies of what came before, which may overlap themselves.
inline std::string repetitive_text(std::mt19937_64& random, size_t size, unsigned lowest, unsigned sigma) {
    std::string text = random_text(random, 1, lowest, sigma);
    while (text.size() < size) {
        const size_t distance = 1 + random() % (random() % 2 == 0 ? text.size() : std::min<size_t>(text.size(), 4));
        for (size_t count = random() % (size / 3 + 1); count > 0; --count) text += text[text.size() - distance];
        text += random_text(random, random() % 4, lowest, sigma);
    }
    return text.substr(0, size);
}

inline std::string fibonacci_word(size_t size) {
    std::string shorter = "a", longer = "ab";
    while (longer.size() < size) {
        shorter.insert(0, longer);
        std::swap(shorter, longer);
    }
    return longer.substr(0, size);
}

inline std::string power(const std::string& root, size_t copies) {
    std::string text;
    while (copies-- > 0) text += root;
    return text;
}

/// Each size but the first is in units of the one before.
inline sort_tuning sizes_of(u64 sa_sample_distance, u64 tile, u64 page, u64 leaf, u64 block) {
    sort_tuning tuning;
    tuning.sa_sample_distance = sa_sample_distance;
    tuning.sa_samples_per_tile = tile;
    tuning.tiles_per_page = page;
    tuning.pages_per_leaf = leaf;
    tuning.leaves_per_block = block;
    return tuning;
}

/// Cuts a text of this size into up to 24 leaves.
inline sort_tuning random_tuning(std::mt19937_64& random, size_t size) {
    u64 rest = size / 24 + 1 + random() % (size / 3 + 2);
    const auto take = [&](u64 factor) {
        rest = ceil_div(rest, factor);
        return factor;
    };
    const u64 distance = take(floor_pow2(1 + random() % rest)), tile = take(1 + random() % rest);
    const u64 page = take(1 + random() % rest);
    sort_tuning tuning = sizes_of(distance, tile, page, rest, 1 + random() % 7);
    tuning.tiles_per_lane = 1 + random() % 5;
    tuning.buckets_per_range = 1 + random() % 4;
    tuning.best_kernel = random() % 3;
    tuning.has_wide_rows = random() % 4 == 0;
    tuning.has_only_trees = random() % 2 == 0;
    return tuning;
}

}  // namespace plcp_em::bwt
