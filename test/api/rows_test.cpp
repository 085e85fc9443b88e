// The suffix array, the rows and the match lengths, through the public functions.
#include "plcp_em/products.hpp"
#include "support/collection_oracle.hpp"
#include "support/match_oracle.hpp"
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

output_file into_string(std::string& contents) {
    return {"memory", [&contents](std::string_view part) { contents += part; }};
}

void check_rows(const values& text, const trial& how, u64 chosen) {
    SCOPED_TRACE(testing::PrintToString(text) + ", columns " + std::to_string(chosen));
    const collection_oracle strings(text);
    walk::bwt_arrays from{array_of(strings.bwt, how.width)};
    if (strings.lengths.size() > 1) from.shape = string_shape::collection;
    std::vector<row_column> columns;
    std::array<values, 4> expected{strings.sa, strings.lcp, strings.bwt, strings.da}, seen;
    for (size_t i = 0; i < expected.size(); ++i)
        (chosen >> i & 1) != 0 ? columns.push_back(static_cast<row_column>(i)) : expected[i].clear();
    u64 next_rank = 0;
    io::job job(how.settings);
    api::with_workspace(job, from, how.tuning, [&](walk::workspace& work) {
        api::serve_rows(work, columns, std::nullopt, [&](const row_block& rows) {
            EXPECT_EQ(rows.first_rank, std::exchange(next_rank, next_rank + rows.size));
            const std::array cells{rows.positions, rows.lcp, rows.symbols, rows.strings};
            for (size_t i = 0; i < cells.size(); ++i) {
                if (cells[i] != nullptr) seen[i].insert(seen[i].end(), cells[i], cells[i] + rows.size);
            }
        });
    });
    EXPECT_EQ(next_rank, text.size());
    EXPECT_EQ(seen, expected);

    memory_file sa;
    io::job other(how.settings);
    how.write_arrays(other, from, {{}, {}, {&sa}, true});
    const values kept(strings.sa.begin() + static_cast<long>(strings.lengths.size()), strings.sa.end());
    EXPECT_TRUE(sa.contents == vector_file(kept, text.size() == 1 ? 64 : bit_width(text.size())));
}

TEST(rows, of_every_short_string_and_collection) {
    std::mt19937_64 random(1);
    for (size_t length = 0; length <= 5; ++length) {
        for_each_word(length, 0, 3, [&](const values& word) {
            if (!HasFailure()) check_rows(terminated(word), random_trial(random), 15);
        });
    }
}

TEST(rows, in_each_choice_of_columns) {
    for (u64 seed = 0; seed < 48 && !HasFailure(); ++seed) {
        std::mt19937_64 random(seed);
        trial how = random_trial(random);
        const u64 sigma = seed % 5 == 0 ? 70000 : 4;
        how.width = sigma > 255 ? 17 : 8;
        check_rows(seed % 3 == 0 ? terminated(repetitive_word(random, 2000, sigma))
                                 : random_collection(random, 150, 20, sigma),
                   how, seed % 16);
    }
}

TEST(rows, show_the_letters_of_a_reordered_text) {
    inputs from{{{"text", "banana"}}};
    from.order = "nba";
    std::string bwt;
    const auto take = [&](const row_block& rows) { bwt.append(rows.symbols, rows.symbols + rows.size); };
    scan_rows(from, {row_column::symbol}, take, quick_options());
    EXPECT_EQ(bwt, std::string("aaa\0nnb", 7));
}

values matches_of(const inputs& from, const match_request& wanted) {
    std::string file;
    write_matches(from, wanted, {into_string(file)}, sdsl_format::v3, quick_options());
    values all;
    read_values(
        {"matches", file}, {}, [&](const u64* some, size_t count) { all.insert(all.end(), some, some + count); },
        quick_options());
    return all;
}

TEST(references, are_files_of_their_own) {
    const match_request bandana{match_partner::reference, 1, {{"r", "bandana"}}};
    EXPECT_EQ(matches_of({{{"q", "banana"}}}, bandana), (values{3, 3, 2, 3, 2, 1, 0}));
    EXPECT_EQ(matches_of({{{"q", "ban"}, {"q2", "ana"}}}, bandana), (values{3, 3, 2, 3, 2, 1, 0}));
    EXPECT_EQ(matches_of({{{"q", ""}}}, bandana), (values{0}));
    EXPECT_EQ(matches_of({{{"q", "abcd"}}}, {match_partner::reference, 1, {{"r", "ab"}, {"r2", ""}, {"r3", "cd"}}}),
              (values{2, 1, 2, 1, 0}));
    const std::string zeros("a\0b", 3), more_zeros("\0ba\0", 4);
    EXPECT_EQ(matches_of({{{"q", zeros}}}, {match_partner::reference, 1, {{"r", more_zeros}}}), (values{2, 2, 1, 0}));
    EXPECT_EQ(
        matches_of({{{"q.fa", ">q\nACGT"}}}, {match_partner::reference, 1, {{"r.fa", ">r\nAC"}, {"r2.fa", ">s\nCGT"}}}),
        (values{2, 3, 2, 1, 0}));

    const std::string query = pack({700, 0, 9, 700}, 32), reference = pack({0, 9, 700, 0}, 32);
    inputs tokens{{{"q", query}}};
    tokens.text_form.format = text_format::uint32;
    EXPECT_EQ(matches_of(tokens, {match_partner::reference, 1, {{"r", reference}}}), (values{2, 3, 2, 1, 0}));
    tokens.shape = string_shape::collection;
    tokens.text_form.separator = 9;
    EXPECT_EQ(matches_of(tokens, {match_partner::reference, 1, {{"r", reference}}}), (values{2, 1, 0, 1, 0}));
}

/// Letters 1 to 4 pair as 1 with 4 and 2 with 3.
values with_mirror(values text) {
    for (u64 at = text.size() - 1; at-- > 0;) text.push_back(text[at] == 0 ? 0 : 5 - text[at]);
    return terminated(text);
}

std::string dna_of(const values& text) {
    std::string letters;
    for (const u64 letter : text) letters += "\0ACGT"[letter];
    return letters;
}

TEST(other_strand, counts_for_each_partner) {
    for (u64 seed = 0; seed < 12; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        const auto make = [&] {
            return seed % 2 == 0 ? terminated(random_word(random, 150, 4)) : random_collection(random, 4, 40, 4);
        };
        const values text = seed < 8 ? make() : with_mirror(make()), reference = make();
        const bool is_linear = std::count(text.begin(), text.end(), 0) == 1;
        const std::string query = dna_of(text).substr(0, text.size() - (is_linear ? 1 : 0)),
                          other = dna_of(reference).substr(0, reference.size() - (is_linear ? 1 : 0));
        inputs from{{{"query", query}}};
        from.shape = is_linear ? string_shape::linear : string_shape::collection;
        from.text_form.both_strands = true;
        const u64 n = text.size(), min_length = 1 + seed % 3 * 2;
        const auto expect = [&](const match_request& wanted, const values& all, const auto& counts) {
            values longest = longest_matches(all, counts);
            longest.resize(n);
            EXPECT_EQ(matches_of(from, wanted), from_length(longest, min_length)) << name_of(wanted.with);
        };
        expect({match_partner::any, min_length}, with_mirror(text), [](u64, u64) { return true; });
        expect({match_partner::earlier, min_length}, with_mirror(text),
               [&](u64 own, u64 at) { return (at < n ? at : 2 * n - 2 - at) < own; });
        values joined = text;
        for (const u64 letter : with_mirror(reference)) joined.push_back(letter);
        expect({match_partner::reference, min_length, {{"reference", other}}}, joined,
               [&](u64, u64 at) { return at >= n; });
    }
}

TEST(references, must_be_named_once) {
    const inputs from{{{"q", "banana"}}};
    for (const match_request& wanted :
         {match_request{match_partner::reference}, match_request{match_partner::any, 1, {{"r", "a"}}},
          match_request{match_partner::reference, 1, {{"r", "a"}}, string_range{}}}) {
        EXPECT_TRUE(throws<input_error>([&] { matches_of(from, wanted); }, {"a reference is either"}));
    }
}

}  // namespace
}  // namespace plcp_em::test
