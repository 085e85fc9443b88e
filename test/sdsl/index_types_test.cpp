// Every index type comes out of construct_em as it does out of sdsl::construct.
#include <gtest/gtest.h>

#include "index_type.hpp"

namespace sdsl_test {

std::ostream& operator<<(std::ostream& out, const index_type& type) {
    return out << type.name;
}

namespace {

/// A text, and a cache in which sdsl keeps its suffix array from one type to the next.
struct sample {
    sample(const std::string& text, bool as_integers) : num_bytes(as_integers ? 2 : 1) {
        std::string raw;
        for (const char symbol : text) raw.append(num_bytes, symbol);
        file = dir.write("text", raw);
    }
    folder dir;
    std::uint8_t num_bytes;
    std::string file;
    sdsl::cache_config sdsl_cache = dir.cache();
};

struct built_twice {
    std::unique_ptr<any_index> expected, actual;
};

built_twice build(const index_type& type, const std::string& text) {
    static std::map<std::pair<std::string, bool>, sample> samples;
    sample& from = samples.try_emplace({text, type.over_integers}, text, type.over_integers).first->second;
    built_twice built{type.create(), type.create()};
    built.expected->construct(from.file, from.sdsl_cache, from.num_bytes);

    const folder dir;
    sdsl::cache_config config(true, dir.path());
    built.actual->construct_em(from.file, config, from.num_bytes, {});
    EXPECT_TRUE(dir.snapshot().empty());
    return built;
}

void expect_same_bytes(const index_type& type, const std::string& text) {
    const built_twice built = build(type, text);
    SCOPED_TRACE(text.size());
    const std::string actual = built.actual->bytes(), expected = built.expected->bytes();
    const std::size_t defined = built.expected->defined_bytes().value_or(expected.size());
    EXPECT_EQ(actual.size(), expected.size());
    EXPECT_EQ(actual.compare(0, defined, expected, 0, defined), 0);
    if (defined < expected.size()) {
        EXPECT_TRUE(built.actual->contents() == built.expected->contents());
    }
}

using IndexType = testing::TestWithParam<index_type>;

TEST_P(IndexType, HasSdslsBytes) {
    expect_same_bytes(GetParam(), "");
    expect_same_bytes(GetParam(), "a");
    // Values past 255 take another route in most LCP classes, and the run makes the tree deep.
    const std::string block = random_text(600, 4, 1);
    expect_same_bytes(GetParam(), block + std::string(300, 'a') + block + random_text(3000, 200, 2));
}

TEST_P(IndexType, CanBeCopiedMovedStoredAndLoaded) {
    auto [reference, index] = build(GetParam(), "umulmundumulmum");
    const values expected = reference->contents();
    EXPECT_EQ(index->contents(), expected);

    index = index->copied();
    EXPECT_EQ(index->contents(), expected);
    index = index->moved();
    EXPECT_EQ(index->contents(), expected);
    std::istringstream stored(index->bytes());
    index = GetParam().create();
    index->load(stored);
    EXPECT_EQ(index->contents(), expected);
}

INSTANTIATE_TEST_SUITE_P(Bytes, IndexType, testing::ValuesIn(byte_trees()), testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Integers, IndexType, testing::ValuesIn(integer_trees()), testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Others, IndexType, testing::ValuesIn(other_indexes()), testing::PrintToStringParamName());

}  // namespace
}  // namespace sdsl_test
