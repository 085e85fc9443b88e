// A checkpoint's folder: whose it is, who may use it, and file systems that are full or lack something.
#include "checkpoint/killer.hpp"
#include "checkpoint/products.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/checkpoint/checksum.hpp"
#include "io/checkpoint/saved_state.hpp"
#include "io/files/disk_space.hpp"
#include "io/job.hpp"
#include "support/memory_file.hpp"
#include "walk/plan.hpp"

namespace plcp_em::test {
namespace {

namespace fs = std::filesystem;

void stop_at(product_job& job, const std::string& phase) {
    job.settings.on_progress = [phase](const progress& now) { return now.phase != phase; };
    EXPECT_THROW(job.run(), cancelled_error);
    job.settings.on_progress = nullptr;
}

bool has_run(const report& facts, const std::string& phase) {
    return std::any_of(facts.phases.begin(), facts.phases.end(),
                       [&](const phase_report& each) { return each.name == phase; });
}

void expect_refusal(const product_job& job, const std::function<void()>& call, const std::string& cause) {
    const file_map before = job.checkpoint.files();
    EXPECT_TRUE(throws<input_error>(call, {job.checkpoint.path(), cause}));
    EXPECT_TRUE(job.checkpoint.files() == before);
}

TEST(checkpoint, spares_the_phases_that_are_saved_and_says_so_once) {
    product_job job("plcp_from_bwt");
    size_t notes = 0;
    job.settings.on_resume = [&] { ++notes; };
    stop_at(job, "walk");
    EXPECT_EQ(notes, 0U);
    u64 disk_bytes = 0;
    job.settings.on_progress = [&](const progress& now) {
        if (now.phase == "walk") disk_bytes = now.disk_bytes;
        return true;
    };
    EXPECT_TRUE(job.finishes());
    EXPECT_EQ(notes, 1U);
    EXPECT_GT(disk_bytes, 0U);
    EXPECT_TRUE(job.last_report.resumed && job.warnings.empty());
    EXPECT_FALSE(has_run(job.last_report, "derive samples") || has_run(job.last_report, "rounds"));
    EXPECT_TRUE(job.finishes());
    EXPECT_FALSE(job.last_report.resumed);
}

TEST(checkpoint, of_another_budget_keeps_what_it_can) {
    product_job job("plcp_from_bwt");
    stop_at(job, "walk");
    job.settings.ram_bytes = 8 * mib;
    job.settings.threads = 2;
    EXPECT_TRUE(job.finishes());
    EXPECT_FALSE(has_run(job.last_report, "derive samples"));

    product_job sort("bwt");
    sort.settings.ram_bytes = mib;
    stop_at(sort, "write BWT");
    sort.settings.ram_bytes = 8 * mib;
    sort.settings.threads = 2;
    EXPECT_TRUE(sort.finishes());
    EXPECT_TRUE(sort.last_report.resumed && sort.warnings.empty());
    EXPECT_FALSE(has_run(sort.last_report, "sort leaves"));
}

TEST(checkpoint, of_other_inputs_is_refused_though_size_and_date_are_the_same) {
    for (const char* name : {"text", "bwt", "samples"}) {
        product_job job("plcp");
        stop_at(job, "encode");
        const std::string contents = job.in.files()[name];
        const fs::file_time_type date = fs::last_write_time(job.in / name);
        std::string other = contents;
        std::swap(other[20], other[other.find_first_not_of(other[20], 20)]);
        fs::last_write_time(job.in.write(name, other), date);
        expect_refusal(
            job, [&] { job.run(); }, "other inputs");
        job.in.write(name, contents);
        EXPECT_TRUE(job.finishes());
        EXPECT_TRUE(job.last_report.resumed);
    }
}

TEST(checkpoint, of_another_product_or_other_options_is_refused) {
    product_job job("plcp_from_bwt");
    stop_at(job, "encode");
    const inputs from{{}, input_file{job.in / "bwt"}};
    inputs circular = from;
    circular.shape = string_shape::circular;
    const output_file to{job.out / "other"};
    expect_refusal(
        job, [&] { write_plcp(from, {to}, sdsl_format::v3, job.settings); }, "other options");
    expect_refusal(
        job, [&] { write_plcp(circular, {to}, sdsl_format::v2, job.settings); }, "other options");
    expect_refusal(
        job, [&] { write_lcp(from, {{to}}, sdsl_format::v2, job.settings); }, "another product");
}

TEST(checkpoint, of_another_version_is_refused_by_name) {
    product_job job("plcp");
    stop_at(job, "encode");
    const std::string later = "plcp-em checkpoint 99\nand its words";
    io::checksum sum;
    sum.add(as_bytes(span<const char>(later)));
    job.checkpoint.write("plcp-em-checkpoint.manifest", later + pack({sum.value()}, 64));
    job.checkpoint.write("plcp-em-checkpoint.lock", "");
    expect_refusal(
        job, [&] { job.run(); }, "manifest: is the checkpoint of another version");
}

TEST(checkpoint, is_not_shared_by_two_jobs) {
    product_job job("plcp"), second("plcp");
    second.settings.checkpoint_dir = job.checkpoint.path();
    size_t tries = 0;
    job.settings.on_progress = [&](const progress& now) {
        if (now.phase == "encode" && tries++ == 0) {
            EXPECT_TRUE(throws<input_error>([&] { second.run(); }, {job.checkpoint.path(), "another job is using"}));
        }
        return true;
    };
    EXPECT_TRUE(job.finishes());
    EXPECT_GT(tries, 0U);
}

TEST(checkpoint, waits_for_the_lock_of_a_job_that_is_ending) {
    product_job job("plcp");
    std::optional<io::job> ending(job.settings);
    io::open_checkpoint(*ending);
    std::thread end([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
        ending.reset();
    });
    EXPECT_NO_THROW(EXPECT_TRUE(job.finishes()));
    end.join();
}

TEST(checkpoint, stays_usable_when_the_disk_is_full) {
    product_job job("construct_lcp_em");
    const counting_clock clock;
    job.settings.checkpoint_every.emplace(1e9);
    job.settings.checkpoint_every.emplace(job.run().seconds / 12);
    size_t failures = 0;
    for (u64 write = 1;; ++write) {
        job.reset();
        try {
            const full_disk full(job.checkpoint.path(), write);
            job.run();
            break;
        } catch (const io_error& failure) {
            EXPECT_NE(std::string(failure.what()).find("No space left"), std::string::npos) << failure.what();
            ++failures;
        }
        const bool has_save = job.saved_files().count("plcp-em-checkpoint.manifest") != 0;
        ASSERT_TRUE(job.finishes()) << "write " << write;
        ASSERT_EQ(job.last_report.resumed, has_save) << "write " << write;
        for (const std::string& warning : job.warnings)
            ASSERT_NE(warning.find("cut short"), std::string::npos) << warning;
    }
    EXPECT_GT(failures, 20U);
}

TEST(checkpoint, outlives_a_run_that_cannot_use_it_and_fails_to_save) {
    const folder dir;
    options settings = quick_options();
    settings.checkpoint_dir = dir.path();
    settings.checkpoint_every.emplace(0);
    const auto load_and_save = [&](size_t size) {
        io::job job(settings);
        io::open_checkpoint(job);
        job.saves()->claim({});
        std::vector<u8> data(size, 1);
        io::saved_state state(job, "step", [&](io::archive& saved) { saved.memory(data); });
        const bool is_loaded = state.load();
        state.offer_result();
        return is_loaded;
    };
    EXPECT_FALSE(load_and_save(10));
    {
        const full_disk full(dir.path(), 1);
        EXPECT_THROW(load_and_save(20), io_error);
    }
    EXPECT_TRUE(load_and_save(10));
}

TEST(checkpoint, counts_towards_the_disk_that_a_job_needs) {
    const folder dir;
    const u64 too_much = fs::space(dir.path()).capacity + 1;
    options settings = quick_options();
    settings.checkpoint_dir = dir.path();
    const auto check = [&] {
        io::job job(settings);
        io::open_checkpoint(job);
        io::require_disk(job, dir.path(), too_much);
    };
    EXPECT_THROW(check(), io_error);
    fs::resize_file(dir.write("plcp-em-checkpoint.data-1", ""), too_much);
    EXPECT_NO_THROW(check());
}

TEST(checkpoint, is_created_and_goes_with_a_bad_input) {
    product_job job("plcp");
    job.settings.checkpoint_dir = job.out / "a/b";
    std::string text = job.in.files()["text"];
    std::swap(text[20], text[text.find_first_not_of(text[20], 20)]);
    job.in.write("text", text);
    EXPECT_TRUE(throws<input_error>([&] { job.run(); }, {"is not the text of"}));
    EXPECT_TRUE(fs::is_empty(job.out / "a/b"));

    job.settings.checkpoint_dir = job.in / "text/a";
    EXPECT_TRUE(throws<io_error>([&] { job.run(); }, {"text/a: mkdir failed"}));
}

TEST(checkpoint, does_without_locks_and_hard_links) {
    for (const int code : {ENOSYS, ENOLCK, 524}) {
        product_job job("lcp_and_da");
        const plain_file_system plain(code);
        stop_at(job, "sync");
        EXPECT_TRUE(job.finishes());
        EXPECT_FALSE(has_run(job.last_report, "rank order"));
        ASSERT_EQ(job.warnings.size(), 1U);
        EXPECT_NE(job.warnings[0].find("has no locks"), std::string::npos);
    }
}

TEST(checkpoint, shared_for_want_of_locks_gives_no_wrong_file) {
    const plain_file_system unshared(0);
    for (const char* first_at : {"walk", "merge", "sync"}) {
        for (const char* second_to : {"merge", "sync", "the end"}) {
            product_job job("lcp_and_da"), second("lcp_and_da");
            second.settings.checkpoint_dir = job.checkpoint.path();
            second.settings.on_progress = [&](const progress& now) { return now.phase != second_to; };
            job.settings.on_progress = [&, is_due = true](const progress& now) mutable {
                if (now.phase != first_at || !std::exchange(is_due, false)) return true;
                try {
                    second.run();
                } catch (const cancelled_error&) {
                }
                return true;
            };
            EXPECT_TRUE(job.finishes()) << first_at << ", " << second_to;
            EXPECT_TRUE(second.has_no_partial_output());
        }
    }
}

TEST(checkpoint, checks_an_output_before_it_gets_its_name) {
    product_job job("construct_lcp_em");
    job.settings.on_progress = [&](const progress& now) {
        for (auto [name, contents] : now.phase == "sync" ? job.saved_files() : file_map()) {
            if (contents.size() < 1000 || name.find("data") == std::string::npos) continue;
            job.checkpoint.write(name, contents.replace(500, 8, "damaged!"));
        }
        return true;
    };
    EXPECT_TRUE(throws<io_error>([&] { job.run(); }, {"is damaged, perhaps by a second job"}));
    EXPECT_TRUE(job.out.files().empty());
    job.settings.on_progress = nullptr;
    EXPECT_TRUE(job.finishes());
}

TEST(checkpoint, of_an_array_that_was_too_narrow_serves_a_wider_one) {
    product_job job("plcp");
    job.settings.checkpoint_every.reset();
    const inputs from{{{job.in.write("run", std::string(300, 'a'))}}};
    const auto write = [&](unsigned bytes) {
        return write_lcp(from, {{{job.out / "lcp"}, bytes}}, sdsl_format::v2, job.settings);
    };
    EXPECT_TRUE(throws<input_error>([&] { write(1); }, {"overflows"}));
    const report wider = write(2);
    EXPECT_TRUE(wider.resumed && wider.warnings.empty());
    EXPECT_FALSE(has_run(wider, "sort leaves") || has_run(wider, "rounds"));
    EXPECT_EQ(job.out.files().at("lcp").size(), 602U);
}

TEST(checkpoint, keeps_the_disk_access_that_was_chosen_for_it) {
    const folder dir;
    options settings = quick_options();
    settings.checkpoint_dir = dir.path();
    settings.checkpoint_every.emplace(0);
    const auto access_for = [&](u64 n) {
        io::job job(settings);
        io::open_checkpoint(job);
        job.saves()->claim({});
        walk::prepare_access(job, {nullptr, 0, n, 8}, {});
        job.saves()->save();
        return job.access();
    };
    const disk_access first = access_for(io::max_symbols);  // no page cache holds that
    EXPECT_NE(first, disk_access::cached);
    EXPECT_EQ(access_for(1), first);
    settings.access = disk_access::cached;
    EXPECT_EQ(access_for(1), disk_access::cached);
}

TEST(checkpoint, that_is_killed_while_it_is_cleared_spares_all_work) {
    product_job job("thresholds");
    stop_at(job, "sync");
    const file_map saved = job.saved_files();
    size_t spared = 0;
    for (u64 moment = 1;
         job.reset(saved), run_until({{job.checkpoint.path()}, moment}, [&] { job.run(); }) == fate::killed; ++moment) {
        if (job.saved_files().empty()) continue;
        const bool is_in_place = job.out.files().count("x.esa") != 0;
        ASSERT_TRUE(job.finishes() && job.last_report.resumed) << "moment " << moment;
        ASSERT_FALSE(has_run(job.last_report, is_in_place ? "recode" : "rank order")) << "moment " << moment;
        ASSERT_EQ(job.last_report.n, 3001U);
        spared += is_in_place ? 1 : 0;
    }
    EXPECT_GT(spared, 4U);
}

TEST(outputs, of_a_killed_job_never_stand_beside_older_ones_and_its_hidden_files_go) {
    product_job job("thresholds");
    job.settings.checkpoint_dir.clear();
    job.settings.checkpoint_every.reset();
    job.run();
    const file_map names = job.out.files();
    size_t hidden = 0;
    for (u64 moment = 1;; ++moment) {
        for (const auto& [name, contents] : names) job.out.write(name, "old");
        if (run_until({{job.out.path()}, moment}, [&] { job.run(); }) != fate::killed) break;
        std::set<bool> are_old;
        for (const auto& [name, contents] : job.out.files()) {
            if (name[0] == '.') ++hidden;
            if (name[0] != '.') are_old.insert(contents == "old");
        }
        ASSERT_EQ(are_old.size(), 1U) << "moment " << moment;
        ASSERT_TRUE(job.finishes()) << "moment " << moment;
    }
    EXPECT_GT(hidden, 0U);
}

}  // namespace
}  // namespace plcp_em::test
