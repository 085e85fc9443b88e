// Every kind of job, with every one of its system calls failing in turn.
#include <sdsl/construct_em.hpp>
#include <sdsl/suffix_trees.hpp>
#include <set>

#include "api/with_workspace.hpp"
#include "io/files/access.hpp"
#include "io/files/output.hpp"
#include "io/job.hpp"
#include "plcp_em/text.hpp"
#include "support/injector.hpp"
#include "support/packers.hpp"
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

/// A folder with the inputs of a job, and the outputs of an earlier one.
struct job_files {
    explicit job_files(size_t length, const std::string& parent = quick_options().scratch_dir) : dir(parent) {
        const oracle string(terminated(fibonacci_word(length)));
        files = {{dir.write("bwt", vector_file(string.bwt, 0))}};
        files.text = {dir.write("text", vector_file(string.text, 0))};
        files.isa_samples = {dir.write("samples", vector_file(string.samples(32), 20) + pack({32}, 64))};
        dir.write("genome.fa", ">one\nACGTTACG\n>two\nTTACGA\n");
        settings.ram_bytes = 2 * mib;  // too little for resident scratch
        settings.threads = 2;
        settings.max_rounds = 2;
        settings.scratch_dir = dir.path();
        build_plcp(files, {dir / "plcp"}, sdsl_format::v2, settings);
        reset_outputs();
    }

    void reset_outputs() const {
        dir.write("out", "earlier");
        dir.write("out2", "earlier");
    }

    folder dir;
    bwt_files files;
    options settings;
    output_file out{dir / "out"};
};

using tree_type = sdsl::cst_sct3<sdsl::csa_wt<>, sdsl::lcp_support_sada<>>;

void build_tree(const job_files& at) {
    tree_type tree;
    sdsl::cache_config config(true, at.dir.path(), "id",
                              {{"bwt", at.dir / "bwt"}, {"isa_samples", at.dir / "samples"}});
    sdsl::construct_em(tree, "", config, 1, at.settings);
    std::ostringstream stored;
    tree.serialize(stored);
    at.dir.write("out", stored.str());
}

void run_verify(const job_files& at) {
    verify_plcp(inputs_of({at.files.bwt}), {at.dir / "plcp"}, at.settings);
}

/// As when the page cache cannot hold the job, and no scratch stays in RAM.
void build_past_the_cache(const job_files& at) {
    options settings = at.settings;
    settings.ram_bytes = 20 * mib;
    io::job job(settings);
    const auto open = [&](const input_file& file) {
        return format::open_int_vector(io::open_input(job, file), format::vector_type::bytes);
    };
    const walk::bwt_arrays from{open(at.files.bwt), open(*at.files.text),
                                format::open_isa_samples(io::open_input(job, *at.files.isa_samples))};
    walk::tuning direct;
    direct.access = disk_access::direct;
    direct.request_bytes = 16 * kib;
    direct.resident_bytes = 0;
    direct.block_ranks = 4096;
    io::output out(job, at.out);
    api::with_workspace(job, from, direct, [&](walk::workspace& work) { plcp::construct(work, out, sdsl_format::v2); });
    out.commit();
    job.finish();
}

const std::map<std::string, void (*)(const job_files&)> jobs{
    {"plcp", [](const job_files& at) { build_plcp(at.files, at.out, sdsl_format::v2, at.settings); }},
    {"bwt_alone", [](const job_files& at) { build_plcp({at.files.bwt}, at.out, sdsl_format::v3, at.settings); }},
    {"circular", [](const job_files& at) { build_circular_plcp(at.files, at.out, sdsl_format::v2, at.settings); }},
    {"lcp", [](const job_files& at) { build_lcp(at.files, at.out, sdsl_format::v2, at.settings); }},
    {"bwt",
     [](const job_files& at) { build_bwt(*at.files.text, at.out, {at.dir / "out2"}, sdsl_format::v2, at.settings); }},
    {"text", [](const job_files& at) { read_text({at.dir / "genome.fa"}, at.out, sdsl_format::v2, {}, at.settings); }},
    {"direct", build_past_the_cache},
    {"tree", build_tree},
    {"index", [](const job_files& at) { write_index<tree_type>({{{at.dir / "genome.fa"}}}, at.out, at.settings); }},
    {"verify", run_verify}};

size_t open_descriptors() {
    const std::filesystem::directory_iterator all("/proc/self/fd");
    return static_cast<size_t>(std::distance(begin(all), end(all)));
}

/// Fails call number 1, 1 + step, and so on, until the job has no more. Returns the kinds of call that failed.
std::set<std::string> fail_each_call(const std::string& kind, const job_files& at, u64 step) {
    jobs.at(kind)(at);
    const auto done = at.dir.files();
    at.reset_outputs();
    const auto before = at.dir.files();
    const size_t descriptors = open_descriptors();
    std::set<std::string> failed;
    for (u64 call = 1; !testing::Test::HasFailure(); call += step) {
        fault_plan plan;
        plan.failing_call = call;
        std::string message;
        try {
            const injection in_force(plan);
            jobs.at(kind)(at);
        } catch (const io_error& thrown) {
            message = thrown.what();
        }
        if (plan.failed.empty() && message.empty()) break;
        failed.insert(plan.failed + (plan.failed_in_background ? " in the background" : ""));
        for (const std::string& part : {plan.failed, at.dir.path(), std::string("Input/output error")}) {
            EXPECT_NE(message.find(part), std::string::npos)
                << "call " << call << ": no '" << part << "' in: " << message;
        }
        auto after = at.dir.files();
        // From the first rename on, the results are whole. One that is not in place is where the message says.
        if (const size_t kept = message.rfind("/.plcp-em-"); kept != std::string::npos) {
            const std::string name = message.substr(kept + 1);
            EXPECT_TRUE(after[name] == done.at("out") || after[name] == done.at("out2")) << message;
            after.erase(name);
            std::filesystem::remove(at.dir / name);
        }
        // An old file never stands beside a new one.
        if (after["out"] == done.at("out") && done.at("out2") != "earlier") {
            EXPECT_NE(after["out2"], "earlier") << "call " << call;
            after["out2"] = "earlier";
        }
        for (const char* name : {"out", "out2"}) {
            const bool is_late = plan.failed == "rename" || message.find("it is in place") != std::string::npos;
            if (is_late && after[name] == done.at(name)) after[name] = "earlier";
        }
        EXPECT_TRUE(after == before) << "call " << call << ": " << message;
        EXPECT_EQ(open_descriptors(), descriptors) << "call " << call;
        at.reset_outputs();
    }
    return failed;
}

class faults : public testing::TestWithParam<std::string> {};

TEST_P(faults, every_failed_call_is_reported_and_leaves_the_folder_as_it_was) {
    const std::set<std::string> failed = fail_each_call(GetParam(), job_files(13), 1);
    std::set<std::string> expected{"open", "close"};
    if (GetParam() != "text") expected.insert({"read", "write", "write in the background", "stat", "statvfs"});
    if (GetParam() != "verify" && GetParam() != "tree") expected.insert({"write", "sync", "link", "rename"});
    for (const std::string& call : expected) EXPECT_EQ(failed.count(call), 1U) << call;
}

TEST_P(faults, interruptions_short_transfers_and_named_scratch_change_nothing) {
    const job_files at(200);
    jobs.at(GetParam())(at);
    const auto expected = at.dir.files();
    at.reset_outputs();
    fault_plan plan;
    plan.unsteady = plan.refuse_unnamed_files = true;
    {
        const injection in_force(plan);
        jobs.at(GetParam())(at);
    }
    EXPECT_GT(plan.calls, 10U);
    EXPECT_TRUE(at.dir.files() == expected);
}

TEST_P(faults, nothing_needs_proc_and_the_folder_is_synced) {
    const job_files at(200);
    jobs.at(GetParam())(at);
    const auto expected = at.dir.files();
    at.reset_outputs();
    fault_plan plan;
    plan.hide_proc = true;
    const injection in_force(plan);
    jobs.at(GetParam())(at);
    EXPECT_TRUE(at.dir.files() == expected);
    EXPECT_EQ(plan.folder_is_synced, GetParam() != "tree" && GetParam() != "verify");
}

TEST_P(faults, cancelling_in_any_phase_leaves_the_folder_as_it_was) {
    job_files at(200);
    const auto before = at.dir.files();
    for (int allowed = 0;; ++allowed) {
        int calls = 0;
        at.settings.on_progress = [&](const progress&) { return calls++ < allowed; };
        try {
            jobs.at(GetParam())(at);
            EXPECT_GT(allowed, 0);
            EXPECT_LE(calls, allowed);
            return;
        } catch (const cancelled_error&) {
            ASSERT_TRUE(at.dir.files() == before) << allowed;
        }
    }
}

INSTANTIATE_TEST_SUITE_P(, faults,
                         testing::Values("plcp", "bwt_alone", "circular", "lcp", "bwt", "text", "tree", "index",
                                         "verify"),
                         [](const auto& each) { return each.param; });

/// Long enough for two blocks, and so for two workers.
job_files& use_long_bwt(job_files& at) {
    std::mt19937_64 random(1);
    at.files = {{at.dir.write("bwt", vector_file(oracle(terminated(random_word(random, 30000, 4))).bwt, 0))}};
    at.settings.max_rounds.reset();
    return at;
}

TEST(threshold_faults, leave_all_files_or_none) {
    const job_files at(13);
    const size_t before = at.dir.files().size();
    for (u64 call = 1;; call += call < 40 ? 7 : 1) {
        fault_plan plan;
        plan.failing_call = call;
        try {
            const injection in_force(plan);
            write_thresholds(inputs_of(at.files), {at.dir / "t", true}, at.settings);
            ASSERT_EQ(plan.failed, "");
            break;
        } catch (const io_error& thrown) {
            const std::string message = thrown.what();
            if (plan.failed == "rename")
                std::filesystem::remove(at.dir.path() + message.substr(message.rfind("/.plcp-em-")));
            ASSERT_EQ(at.dir.files().size(), before) << message;
        }
    }
    EXPECT_EQ(at.dir.files().size(), before + 6);
}

TEST(thread_faults, reach_the_caller_with_call_path_and_reason) {
    job_files at(13);
    EXPECT_EQ(build_plcp(use_long_bwt(at).files, {at.dir / "plcp"}, sdsl_format::v2, at.settings).threads, 2U);
    EXPECT_EQ(fail_each_call("plcp", at, 499).count("read"), 1U);  // most calls are reads
}

/// Skips its tests where the system has no direct asynchronous I/O.
class background_faults : public testing::Test {
  protected:
    void SetUp() override {
        if (disk_dir().empty()) GTEST_SKIP() << "no folder here is on a real disk";
        fault_plan plan;
        const injection in_force(plan);
        build_past_the_cache(job_files(13, disk_dir()));
        if (plan.background_transfers == 0) GTEST_SKIP() << "no direct asynchronous I/O here";
    }
};

TEST_F(background_faults, surface_like_any_other) {
    std::set<std::string> failed = fail_each_call("direct", job_files(13, disk_dir()), 5);
    failed.merge(fail_each_call("direct", job_files(20000, disk_dir()), 97));  // on two workers
    for (const char* call : {"read", "write", "read in the background", "write in the background"}) {
        EXPECT_EQ(failed.count(call), 1U) << call;
    }
}

TEST_F(background_faults, surface_even_if_the_bytes_are_never_asked_for) {
    job_files at(13, disk_dir());
    at.settings.ram_bytes = 20 * mib;
    io::job job(at.settings);
    io::set_access(job, disk_access::direct, 16 * kib);
    io::shared_source input = io::open_input(job, at.files.bwt);
    io::read_ahead ahead(job);
    input->announce(0, input->size(), ahead);
    fault_plan plan;
    plan.failing_call = 2;  // the first submits the read
    const injection in_force(plan);
    ahead.start();
    input.reset();
    ahead.clear();
    EXPECT_TRUE(plan.failed_in_background);
    EXPECT_TRUE(throws<io_error>([&] { job.finish(); }, {at.files.bwt.name, "read at byte 0", "Input/output error"}));
}

TEST_F(background_faults, short_transfers_and_missing_features_change_nothing) {
    const job_files at(100000, disk_dir());
    for (bool fault_plan::*oddity :
         {&fault_plan::unsteady, &fault_plan::refuse_direct_files, &fault_plan::refuse_transfer_queues,
          &fault_plan::busy, &fault_plan::lacks_optional_calls}) {
        fault_plan plan;
        plan.*oddity = true;
        {
            const injection in_force(plan);
            build_past_the_cache(at);
        }
        EXPECT_EQ(plan.background_transfers > 0, !plan.refuse_direct_files && !plan.refuse_transfer_queues);
        EXPECT_TRUE(at.dir.files().at("out") == at.dir.files().at("plcp"));
        at.reset_outputs();
    }
}

TEST_F(background_faults, a_job_goes_on_when_direct_transfers_are_refused_at_any_point) {
    const job_files at(100000, disk_dir());
    for (const u64 good_transfers : {0U, 1U, 7U, 60U, 300U}) {
        fault_plan plan;
        plan.direct_unit_bytes = 64 * kib;
        plan.unchecked_transfers = good_transfers;
        plan.refuses_late = good_transfers % 2 == 0;
        {
            const injection in_force(plan);
            build_past_the_cache(at);
        }
        EXPECT_GT(plan.refused_transfers, 0U);
        EXPECT_TRUE(at.dir.files().at("out") == at.dir.files().at("plcp"));
        at.reset_outputs();
    }
}

TEST(disk_space, a_stream_is_refused_as_it_unpacks_past_the_free_disk) {
    const job_files at(13);
    const input_file bomb{at.dir.write("bomb.gz", gzip(std::string(64 * mib, 'a')))};
    fault_plan plan;
    plan.free_blocks = 256;  // always
    const injection in_force(plan);
    EXPECT_TRUE(throws<io_error>([&] { write_plcp({{bomb}}, {at.out}, sdsl_format::v2, at.settings); },
                                 {"bomb.gz", "so far", "not enough disk space"}));
    EXPECT_LT(plan.calls, 300U);  // of over a thousand for all of it
}

TEST(disk_space, a_job_that_plainly_does_not_fit_is_refused_before_it_writes) {
    job_files at(13);
    use_long_bwt(at);
    at.settings.on_progress = [](const progress& now) { return now.phase == "scan"; };
    fault_plan plan;
    plan.free_blocks = 1;
    const injection in_force(plan);
    EXPECT_TRUE(throws<io_error>([&] { jobs.at("plcp")(at); }, {at.dir.path(), "not enough disk space"}));
}

}  // namespace
}  // namespace plcp_em::test
