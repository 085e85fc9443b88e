// The time that a job has left.
#include "io/forecast.hpp"

#include <gtest/gtest.h>

namespace plcp_em::io {
namespace {

TEST(forecast, carries_the_pace_so_far_over_to_the_phases_that_come) {
    forecast future;
    future.expect({{"skipped", 50}, {"last", 60}});
    future.expect({{"first", 40}});
    future.begin("unforeseen");
    EXPECT_EQ(future.seconds_left(0.5, 100), std::nullopt);
    future.end(200);

    future.begin("first");
    EXPECT_EQ(future.seconds_left(0.01, 0.1), std::nullopt);
    EXPECT_DOUBLE_EQ(future.seconds_left(0.25, 1).value(), 14);
    future.end(8);

    future.begin("last");
    EXPECT_DOUBLE_EQ(future.seconds_left(0, 0).value(), 12);
    future.scale_running(2);
    EXPECT_DOUBLE_EQ(future.seconds_left(0.5, 12).value(), 12);
    future.postpone("last", 0.5);
    future.end(12);
    future.begin("last");
    EXPECT_DOUBLE_EQ(future.seconds_left(0.5, 6).value(), 6);
    future.end(12);
    EXPECT_EQ(future.seconds_left(0, 0), std::nullopt);
}

TEST(forecast, keeps_two_phases_that_take_turns) {
    forecast future;
    future.expect({{"sort", 40}, {"merge", 60}, {"write", 10}});
    future.scale_coming("merge", 0.5);
    for (const char* name : {"sort", "merge"}) {
        future.begin(name);
        future.postpone(name, 0.5);
        future.end(1);
    }
    EXPECT_DOUBLE_EQ(future.cost_to_come(), 20 + 15 + 10);
    future.begin("sort");
    EXPECT_DOUBLE_EQ(future.cost_to_come(), 15 + 10);
}

}  // namespace
}  // namespace plcp_em::io
