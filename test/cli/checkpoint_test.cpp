// --checkpoint, the signals with which a scheduler ends a job, and the log.
#include <csignal>
#include <thread>

#include "cli/job_log.hpp"
#include "cli/oracle.hpp"
#include "cli/parse/values.hpp"
#include "cli/program.hpp"

namespace plcp_em::test {
namespace {

using namespace std::chrono_literals;

class checkpoints : public program_test {
  protected:
    /// A round for each symbol takes minutes, and are saved now and then.
    static words job_with_rounds(const std::string& rounds) {
        return {"build", "--bwt", "bwt", "-o", "out", "-m", "1M", "--checkpoint", "saved/here", "--max-rounds", rounds};
    }

    static ending stop_after_a_save(int signal) {
        const auto manifest = [] { return std::filesystem::exists("saved/here/plcp-em-checkpoint.manifest"); };
        process running(job_with_rounds("9999999"));
        for (int i = 0; i < 6000 && !manifest(); ++i) std::this_thread::sleep_for(10ms);
        running.send(signal);
        return running.wait();
    }

    checkpoints() { write("bwt", std::string(length, 'a') + "$"); }

    static constexpr size_t length = 500'000;
};

TEST_F(checkpoints, a_signal_keeps_the_checkpoint_and_the_next_run_goes_on) {
    succeed({"build", "--bwt", "bwt", "-o", "unbroken"});
    for (const int signal : {SIGTERM, SIGINT, SIGUSR1, SIGUSR2, SIGXCPU}) {
        const ending stopped = stop_after_a_save(signal);
        EXPECT_EQ(stopped.signal, signal);
        EXPECT_EQ(stopped.err,
                  "plcp-em: interrupted\n"
                  "plcp-em: the work that is saved stays in saved/here; run the same command again to go on\n");
        const ending next = run(job_with_rounds("1"));
        EXPECT_EQ(next.code, 0) << next.err;
        EXPECT_NE(next.err.find("note: going on from the checkpoint in saved/here\n"), std::string::npos) << next.err;
        EXPECT_TRUE(read("out") == read("unbroken"));
        EXPECT_TRUE(std::filesystem::is_empty("saved/here"));
    }
}

TEST_F(checkpoints, that_of_another_job_is_refused_with_exit_3) {
    stop_after_a_save(SIGKILL);
    expect_failure({"lcp", "--bwt", "bwt", "-o", "out", "--checkpoint", "saved/here"}, bad_input, "another product");
    write("bwt", std::string(length, 'b') + "$");
    expect_failure(job_with_rounds("1"), bad_input,
                   "other inputs; repeat the job that made it, name another --checkpoint");
}

TEST_F(checkpoints, every_job_takes_one) {
    write("text", random_text(3000));
    for (const char* command : {"build", "bwt", "lcp", "thresholds", "cst"})
        succeed({command, "text", "-o", command, "--checkpoint", "saved"});
    succeed({"verify", "build", "text", "--checkpoint", "saved"});
    EXPECT_TRUE(std::filesystem::is_empty("saved"));
}

TEST_F(checkpoints, a_time_limit_ends_with_75_and_a_resumed_run_says_so) {
    words endless = job_with_rounds("9999999");
    endless.insert(endless.end(), {"--time-limit", "0:02"});
    const ending stopped = run(endless);
    EXPECT_EQ(stopped.code, 75);
    EXPECT_NE(stopped.err.find("run the same command again"), std::string::npos) << stopped.err;
    endless.back() = "0.000001s";
    expect_failure(endless, bad_usage, "before any new work could be saved; give about --time-limit ");

    words last = job_with_rounds("1");
    last.push_back("--json");
    EXPECT_NE(succeed(last).find("\"resumed\":true"), std::string::npos);
    EXPECT_NE(succeed(last).find("\"resumed\":false"), std::string::npos);
}

TEST_F(checkpoints, durations_have_a_unit_or_slurms_form) {
    for (const auto& [text, seconds] : {std::pair{"0", 0},
                                        {"90s", 90},
                                        {"30m", 1800},
                                        {"1.5h", 5400},
                                        {"2d", 172800},
                                        {"5:30", 330},
                                        {"12:00:01", 43201},
                                        {"1-12", 129600},
                                        {"1-0:01", 86460},
                                        {"1-12:00:00", 129600}})
        EXPECT_EQ(cli::parse_duration("", text).count(), seconds) << text;
    for (const char* text : {"", "90", "-1s", "1h30m", "1:", "1:2:3:4", "s", "1w", "UNLIMITED"})
        EXPECT_THROW(cli::parse_duration("", text), cli::usage_error) << text;
    expect_failure({"build", "--bwt", "bwt", "-o", "out", "--time-limit", "1h"}, bad_usage, "--checkpoint");
}

TEST(job_log, starts_after_a_minute_with_a_line_for_each_phase_and_every_three_minutes) {
    const cli::job_log::clock::time_point start = cli::job_log::clock::now();
    cli::job_log log(start);
    const auto line = [&](const progress& now, std::chrono::seconds time) {
        const std::string whole = log.line_for(now, start + time).value_or("");
        return whole.substr(std::min(whole.size(), std::string("plcp-em: 2026-01-01 00:00:00 ").size()));
    };
    EXPECT_EQ(line({"rounds", 0.1}, 1s), "");
    EXPECT_EQ(line({"walk", 0.1}, 59s), "");
    EXPECT_EQ(line({"walk", 0.25, 4000, 3 * mib}, 60s), "walk 25%, 1 h 6 min left in all, 3.0 MiB of disk\n");
    EXPECT_EQ(line({"walk", 0.5}, 239s), "");
    EXPECT_EQ(line({"walk", 0.5}, 240s), "walk 50%, unknown time left in all, 0 B of disk\n");
    EXPECT_EQ(line({"compare", 0, 9}, 241s), "compare 0%, 9 s left in all, 0 B of disk\n");
}

}  // namespace
}  // namespace plcp_em::test
