// The states of the steps, with buffers so small that every part of them matters, saved at every chance.
#include "api/steps.hpp"
#include "bwt/harness.hpp"
#include "checkpoint/killer.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "support/match_oracle.hpp"
#include "support/threshold_oracle.hpp"
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

/// Kills `step` until it comes through. `change` is called between the runs. Returns the kills.
size_t kill_again_and_again(std::mt19937_64& random, options& settings, const std::function<bool(io::job&)>& step,
                            const std::function<void()>& change) {
    const folder dir;
    size_t kills = 0;
    for (u64 longest = 32;; longest += longest / 4, ++kills) {
        settings.checkpoint_dir = dir.path();
        settings.checkpoint_every.emplace(0);
        const fate end = run_until({{dir.path()}, 1 + random() % longest}, [&] {
            io::job job(settings);
            io::open_checkpoint(job);
            job.saves()->claim({});
            if (!step(job)) throw std::runtime_error("the result is wrong");
        });
        EXPECT_NE(end, fate::failed);
        if (end != fate::killed) return kills;
        if (random() % 6 == 0) change();
    }
}

/// `step(job, trial)` tells whether its result is right. The trial changes now and then, but not what it is given.
void try_with_kills(std::mt19937_64& random, const std::function<bool(io::job&, const trial&)>& step) {
    trial how = random_trial(random);
    const auto change = [&] {
        const trial other = random_trial(random);
        how.settings = other.settings;
        how.tuning = other.tuning;
    };
    EXPECT_GT(kill_again_and_again(
                  random, how.settings, [&](io::job& job) { return step(job, how); }, change),
              0U);
}

TEST(saved_steps, of_the_lcp_array_of_a_string) {
    for (u64 seed = 0; seed < 24 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        const oracle string(terminated(repetitive_word(random, 1 + random() % 2500, seed % 2 == 0 ? 3 : 200)));
        try_with_kills(random, [&](io::job& job, const trial& how) {
            memory_file file;
            how.write_arrays(job, how.input_of(string), {{&file, sdsl_format::v2, 2}});
            return file.contents == pack(string.lcp, 16);
        });
    }
}

TEST(saved_steps, of_match_lengths) {
    for (u64 seed = 0; seed < 12 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        values text = terminated(repetitive_word(random, 2000, 2));
        std::fill_n(text.begin(), 500, 1);  // a deep stack
        text[1200] = 0;
        matches::match_task task{static_cast<match_partner>(seed % 3), 1 + seed % 2 * 4};
        if (task.with == match_partner::reference) task.others = {1201, text.size()};
        const values expected = match_oracle(text, task);
        const walk::bwt_arrays from{
            array_of(collection_oracle(text).bwt, 8), std::nullopt, {}, string_shape::collection};
        try_with_kills(random,
                       [&](io::job& job, const trial& how) { return how.find_matches(job, from, task) == expected; });
    }
}

TEST(saved_steps, of_the_thresholds_of_a_collection) {
    for (u64 seed = 0; seed < 16 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        values text = repetitive_word(random, 1 + random() % 2500, 2);
        for (size_t i = 0; i < text.size(); i += 1 + random() % (seed % 2 == 0 ? 8 : 900)) text[i] = 0;
        const collection_oracle strings(terminated(text));
        try_with_kills(random, [&](io::job& job, const trial& how) {
            std::map<std::string, memory_file> files;
            const thresholds::threshold_sinks sinks{{&files[".bwt.heads"], &files[".bwt.len"]},
                                                    &files[".thr"],
                                                    &files[".thr_pos"],
                                                    &files[".ssa"],
                                                    &files[".esa"],
                                                    nullptr};
            thresholds::file_form form{{}, 3};
            std::iota(form.letters.begin(), form.letters.end(), 0);
            how.write_thresholds(job, {array_of(strings.bwt, 8), std::nullopt, {}, string_shape::collection}, sinks,
                                 form);
            const auto expected = threshold_files_of(strings, 3);
            return std::all_of(expected.begin(), expected.end(),
                               [&](const auto& each) { return files[each.first].contents == each.second; });
        });
    }
}

TEST(saved_steps, of_a_verdict_in_several_groups) {
    for (u64 seed = 0; seed < 8 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        const oracle string(terminated(repetitive_word(random, 1 + random() % 2500, 5)));
        const format::plcp_file file = trial().run(trial().input_of(string)).parsed;
        try_with_kills(random, [&](io::job& job, trial how) {
            how.tuning.max_table_symbols = 2;
            return how.check(job, how.input_of(string), file).error_probability < 1e-9;
        });
    }
}

TEST(saved_steps, of_an_array_that_takes_several_walks) {
    std::mt19937_64 random(1);
    const oracle string(terminated(random_word(random, 60000, 4)));
    trial how;
    how.settings.ram_bytes = mib;
    how.tuning.block_ranks = 1024;
    const auto step = [&](io::job& job) {
        index_request request;
        values sa;
        request.rank_rate = 1;
        request.on_sample = [&](u64, u64 position) { sa.push_back(position); };
        how.serve(job, how.input_of(string), request, nullptr);
        return sa == string.sa;
    };
    EXPECT_GT(kill_again_and_again(random, how.settings, step, [] {}), 2U);
}

TEST(saved_steps, of_the_bwt) {
    size_t kills = 0;
    for (u64 seed = 0; seed < 40 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        const std::string text = bwt::repetitive_text(random, 50 + random() % 1500, 'a', 3);
        const auto shape = static_cast<bwt::shape>(seed % 3);
        const values symbols = bwt::symbols_of(text, shape);
        const bwt::result expected = bwt::sort_rotations(symbols);
        bwt::sort_tuning tuning = bwt::random_tuning(random, text.size());
        tuning.access = disk_access::cached;
        options settings = quick_options();
        const auto change = [&] {
            settings.threads = static_cast<unsigned>(1 + random() % 3);
            tuning.leaves_per_block = 1 + random() % 7;
        };
        kills += kill_again_and_again(
            random, settings, [&](io::job& job) { return bwt::build(job, symbols, shape, tuning) == expected; },
            change);
    }
    EXPECT_GT(kills, 40U);
}

TEST(saved_steps, of_the_bwt_with_ever_shorter_leaves) {
    for (u64 seed = 0; seed < 60 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        const values symbols =
            bwt::symbols_of(bwt::random_text(random, 100 + random() % 500, 'a', 3), bwt::shape::terminated);
        const bwt::result expected = bwt::sort_rotations(symbols);
        bwt::sort_tuning tuning = bwt::sizes_of(4, 1, 1, 12, 100);
        tuning.access = disk_access::cached;
        options settings = quick_options();
        const auto step = [&](io::job& job) {
            return bwt::build(job, symbols, bwt::shape::terminated, tuning) == expected;
        };
        // Some leaves divide those of the run before, and some do not.
        const auto shorten = [&] { tuning.pages_per_leaf = ceil_div(tuning.pages_per_leaf, 2); };
        kill_again_and_again(random, settings, step, shorten);
    }
}

TEST(saved_steps, of_a_block_that_a_smaller_budget_cannot_merge) {
    std::mt19937_64 random(1);
    const std::string text = bwt::random_text(random, 3000000, 1, 250);
    const values symbols = bwt::symbols_of(text, bwt::shape::terminated);
    const folder dir;
    const auto build = [&](u64 ram_bytes, const std::string& last_phase) {
        options settings = bwt::settings_of(1, ram_bytes);
        settings.checkpoint_dir = dir.path();
        settings.checkpoint_every.emplace(0);
        settings.on_progress = [&](const progress& now) { return now.phase != last_phase; };
        io::job job(settings);
        io::open_checkpoint(job);
        job.saves()->claim({});
        bwt::sort_tuning tuning = bwt::sizes_of(256, 1, 16, 8, 1);
        tuning.leaves_per_block.reset();
        tuning.access = disk_access::cached;
        return bwt::build(job, symbols, bwt::shape::terminated, tuning);
    };
    EXPECT_THROW(build(16 * mib, "write BWT"), cancelled_error);
    EXPECT_TRUE(build(mib, "") == bwt::sort_in_memory(text, bwt::shape::terminated));
}

}  // namespace
}  // namespace plcp_em::test
