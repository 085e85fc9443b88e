// The rule for saving, on jobs that only pretend to work.
#include <gtest/gtest.h>

#include "io/checkpoint/save_rule.hpp"

namespace plcp_em::test {
namespace {

/// A run of equal turns, with a chance after each. A save of its state takes `save_seconds`.
struct pretend_run {
    pretend_run(const options& settings, double turn_seconds, double save_seconds, u64 turns) {
        io::save_rule rule(settings, {});
        for (u64 turn = 1; turn <= turns; ++turn) {
            const io::chance offered{now += turn_seconds, static_cast<u64>(save_seconds * 1e8), 0, 0, turn_seconds};
            if (!rule.accepts(offered)) continue;
            rule.count_save(offered, now += save_seconds);
            ++saves;
            saved_turns = turn;
            if (rule.was_last(offered)) return;
        }
    }

    double now = 0;
    u64 saves = 0, saved_turns = 0;
};

TEST(save_rule, spends_a_twentieth_of_any_job) {
    for (const double save_seconds : {1.0, 30.0, 3600.0}) {
        const pretend_run run({}, save_seconds / 10, save_seconds, 100'000);
        EXPECT_NEAR(static_cast<double>(run.saves) * save_seconds / run.now, 0.05, 0.005);
    }
}

TEST(save_rule, keeps_to_an_interval_instead) {
    options settings;
    settings.checkpoint_every.emplace(0);
    EXPECT_EQ(pretend_run(settings, 1, 100, 1000).saves, 1000U);
    settings.checkpoint_every.emplace(250);
    EXPECT_EQ(pretend_run(settings, 1, 0.1, 1000).saves, 4U);
}

TEST(save_rule, uses_most_of_a_time_limit_and_saves_before_it) {
    options settings;
    settings.time_limit.emplace(1000);
    for (const double turn_seconds : {1.0, 20.0, 100.0}) {
        for (const double save_seconds : {1.0, 100.0}) {
            const pretend_run run(settings, turn_seconds, save_seconds, 5000);
            EXPECT_LE(run.now, 1000);
            EXPECT_GE(static_cast<double>(run.saved_turns) * turn_seconds, 500) << turn_seconds << ", " << save_seconds;
        }
    }
}

TEST(save_rule, saves_before_a_stretch_of_unknown_length_unless_the_limit_is_far) {
    options settings;
    settings.time_limit.emplace(1000);
    const io::save_rule rule(settings, {100, 1});
    EXPECT_TRUE(rule.accepts({10, 500 * mib, 0, 0, std::nullopt, 900}));
    EXPECT_FALSE(rule.accepts({10, 500 * mib, 0, 0, std::nullopt, 100}));
    EXPECT_FALSE(rule.accepts({999, 500 * mib, 0, 0, std::nullopt, 900}));  // it would not fit
}

TEST(save_rule, frees_a_checkpoint_that_is_largely_used_up) {
    const options settings;
    const io::save_rule rule(settings, {100, 1});
    EXPECT_TRUE(rule.accepts({0, mib, 300 * mib, 1000 * mib}));
    EXPECT_FALSE(rule.accepts({0, mib, 100 * mib, 1000 * mib}));
    EXPECT_FALSE(rule.accepts({0, 300 * mib, 300 * mib, 1000 * mib}));
}

}  // namespace
}  // namespace plcp_em::test
