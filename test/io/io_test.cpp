// The budget, the threads, files, streams and sorting.
#include <sys/mman.h>

#include <random>

#include "io/files/access.hpp"
#include "io/files/disk_space.hpp"
#include "io/files/output.hpp"
#include "io/job.hpp"
#include "io/pipeline.hpp"
#include "io/sort/sorter.hpp"
#include "support/checks.hpp"

namespace plcp_em::test {
namespace {

using contents = std::map<std::string, std::string>;

const_bytes bytes_in(const std::string& text) {
    return as_bytes(span<const char>(text));
}

TEST(divisor, agrees_with_the_remainder) {
    for (const u64 value : {u64{1}, u64{2}, u64{3}, u64{96}, u64{1} << 20, u64{1000003}, ~u64{0}}) {
        for (u64 i = 0; i < 300; ++i) {
            for (const u64 number : {i, i * value, mix(i)})
                ASSERT_EQ(divisor(value).divides(number), number % value == 0);
        }
    }
}

TEST(bits, select_finds_every_one) {
    for (u64 i = 0; i < 2000; ++i) {
        const u64 word = i == 0 ? ~u64{0} : mix(i) & mix(i / 2) >> i % 60;
        u64 skipped = 0;
        for (u64 rest = word; rest != 0; rest &= rest - 1) ASSERT_EQ(select_one(word, skipped++), lowest_one(rest));
    }
}

TEST(memory, a_buffer_is_zeroed_even_if_its_memory_is_reused) {
    io::memory_budget budget(mib);
    for (int turn = 0; turn < 3; ++turn) {
        const io::buffer<u8> block(budget, 64 * kib);
        EXPECT_EQ(std::count(block.begin(), block.end(), 0), 64 * kib);
        std::fill(block.begin(), block.end(), 1);
    }
}

#ifndef __SANITIZE_ADDRESS__  // which gets all memory from the heap
TEST(memory, a_freed_buffer_stays_mapped_until_the_heap_needs_its_room) {
    io::memory_budget budget(16 * mib);
    u8* const freed = io::buffer<u8>(budget, mib).data();
    const auto is_mapped = [freed] { return msync(freed, mib, MS_ASYNC) == 0; };
    io::memory_share other(budget, 15 * mib);
    EXPECT_TRUE(is_mapped());
    other.resize(0);
    budget.leave_room_for_heap();
    other.resize(13 * mib);
    EXPECT_TRUE(is_mapped());
    other.resize(13 * mib + 1);
    EXPECT_FALSE(is_mapped());
}
#endif

TEST(memory, the_budget_is_enforced_and_given_back) {
    EXPECT_TRUE(throws<budget_error>([] { io::memory_budget(mib - 1); }, {"minimum of 1 MiB", "ram_bytes"}));
    io::memory_budget budget(mib);
    io::buffer<u64> first(budget, mib / 16);
    EXPECT_TRUE(throws<budget_error>([&] { io::buffer<u8>(budget, mib / 2 + 1); }, {"raise `options::ram_bytes`"}));
    first = io::buffer<u64>(budget, 1);
    EXPECT_EQ(budget.free_bytes(), mib - 8);
}

TEST(job, pays_for_many_threads_from_the_budget) {
    options settings;
    settings.ram_bytes = 64 * mib;
    settings.threads = 1000;
    io::job job(settings);
    EXPECT_EQ(job.threads(), 12U);
    EXPECT_EQ(job.memory().free_bytes(), 56 * mib);
}

TEST(job, a_workers_error_stops_the_others_and_reaches_the_caller) {
    io::job job(quick_options());
    const auto work = [&](unsigned worker) {
        if (worker == 2) throw io_error("from worker 2");
        while (true) job.poll();
    };
    EXPECT_TRUE(throws<io_error>([&] { job.parallel(3, work); }, {"from worker 2"}));
    std::atomic<size_t> sum{0};
    job.parallel_for(3, 100, [&](unsigned, size_t i) { sum += i; });
    EXPECT_EQ(sum, 4950U);
}

TEST(job, counts_as_serial_the_time_in_which_one_worker_runs) {
    io::job job(quick_options());
    job.begin_phase("alone", 0);
    job.parallel(1, [](unsigned) {});
    job.begin_phase("together", 0);
    job.parallel(2, [](unsigned) {});
    const std::vector<phase_report> phases = job.finish().phases;
    EXPECT_EQ(phases.at(0).serial_seconds, phases.at(0).seconds);
    EXPECT_LT(phases.at(1).serial_seconds, phases.at(1).seconds);
    EXPECT_GT(phases.at(1).serial_seconds, 0);
}

TEST(pipeline, delivers_in_order_to_the_caller_and_stops_at_an_error) {
    io::job job(quick_options());
    std::array<u64, 4> slots{};
    u64 fetched = 0, delivered = 0;
    io::pipeline_stages stages;
    stages.fetch = [&](size_t slot, u64) { slots[slot] = fetched++; };
    stages.work = [&](size_t slot, u64 item) {
        if (item == 900) throw io_error("item 900");
        slots[slot] = mix(slots[slot]);
    };
    stages.deliver = [&, caller = std::this_thread::get_id()](size_t slot, u64) {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        EXPECT_EQ(slots[slot], mix(delivered++));
    };
    io::run_pipeline(job, 3, slots.size(), 900, stages);
    EXPECT_EQ(delivered, 900U);
    fetched = delivered = 0;
    EXPECT_TRUE(throws<io_error>([&] { io::run_pipeline(job, 3, slots.size(), 2000, stages); }, {"item 900"}));
}

TEST(pipeline, ends_where_fetching_finds_the_last_item_and_counts_its_waits) {
    io::job job(quick_options());
    job.begin_phase("piped", 0);
    std::array<u64, 2> slots{};
    u64 delivered = 0;
    io::pipeline_stages stages;
    stages.fetch = [&](size_t slot, u64 item) { slots[slot] = item; };
    stages.is_last = [&](size_t slot) { return slots[slot] == 19; };
    std::atomic<bool> has_other_worked{false};
    stages.work = [&, caller = std::this_thread::get_id()](size_t, u64) {
        if (std::this_thread::get_id() != caller) has_other_worked = true;
    };
    stages.deliver = [&](size_t, u64) {
        ++delivered;
        do {  // so that the other worker finds all slots full
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
        } while (!has_other_worked);
    };
    io::run_pipeline(job, 2, slots.size(), ~u64{0}, stages);
    EXPECT_EQ(delivered, 20U);
    job.begin_phase("alone", 0);
    std::mutex unused;
    EXPECT_TRUE(job.lock(unused).owns_lock());
    const std::vector<phase_report> phases = job.finish().phases;
    EXPECT_GT(phases.at(0).waiting_seconds, 0);
    EXPECT_EQ(phases.at(1).waiting_seconds, 0);
}

TEST(job, gives_the_warning_of_any_worker_on_the_callers_thread) {
    options settings = quick_options();
    settings.on_warning = [caller = std::this_thread::get_id()](const std::string&) {
        EXPECT_EQ(std::this_thread::get_id(), caller);
    };
    io::job job(settings);
    job.parallel(2, [&](unsigned worker) { job.warn(std::to_string(worker)); });
    EXPECT_EQ(job.finish().warnings, std::vector<std::string>({"0", "1"}));
}

TEST(job, cancels_while_the_caller_only_waits) {
    options settings = quick_options();
    settings.on_progress = [caller = std::this_thread::get_id()](const progress& now) {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        return now.fraction == 0;
    };
    io::job job(settings);
    job.begin_phase("spin", 1);
    const auto work = [&](unsigned worker) {
        if (worker == 0) return;
        while (true) job.advance(1);
    };
    EXPECT_TRUE(throws<cancelled_error>([&] { job.parallel(2, work); }, {"spin"}));
}

TEST(files, an_output_appears_only_when_committed) {
    const folder dir;
    io::job job(quick_options());
    const std::string path = dir.write("out", "old");
    io::output(job, {path}).append(bytes_in("dropped"));
    io::output out(job, {path});
    out.append(bytes_in("new"));
    EXPECT_EQ(dir.files(), (contents{{"out", "old"}}));
    out.commit();
    EXPECT_EQ(dir.files(), (contents{{"out", "new"}}));
}

TEST(files, unfit_paths_are_refused_by_name) {
    const folder dir;
    io::job job(quick_options());
    const std::string in = dir.write("in", "x");
    EXPECT_TRUE(throws<input_error>([&] { io::open_input(job, {dir / "none"}); }, {dir / "none", "No such file"}));
    EXPECT_TRUE(throws<input_error>([&] { io::open_input(job, {dir.path()}); }, {dir.path(), "directory"}));
    EXPECT_TRUE(throws<input_error>([&] { io::output(job, {dir.path()}); }, {"directory"}));
    EXPECT_TRUE(throws<io_error>([&] { io::output(job, {dir / "no/out"}); }, {dir / "no", "open"}));
    EXPECT_TRUE(throws<io_error>([&] { io::require_disk(dir.path(), ~u64{0}); }, {"not enough disk space"}));
}

TEST(streams, fields_of_every_width_come_back) {
    io::job job(quick_options());
    io::scratch_space space(job, {64, 0, 1});
    io::scratch_file file(space);
    io::writer out(job.memory(), 20, file);
    io::bit_writer bits_out(out);
    const auto width = [](u64 i) { return static_cast<unsigned>(mix(~i) % 65); };
    for (u64 i = 0; i < 5000; ++i) bits_out.put(mix(i) & low_mask(width(i)), width(i));
    bits_out.finish();
    out.flush();
    io::reader in(job.memory(), 20);
    in.open(file);
    io::bit_reader bits_in(in);
    for (u64 i = 0; i < 5000; ++i) ASSERT_EQ(bits_in.get(width(i)), mix(i) & low_mask(width(i))) << i;
}

TEST(sorter, sorts_skewed_keys_of_any_width_in_little_ram) {
    for (u64 seed = 0; seed < 24; ++seed) {
        std::mt19937_64 random(seed);
        options settings = quick_options();
        settings.ram_bytes = 8 * mib;
        io::job job(settings);
        if (seed % 4 == 3) io::set_access(job, disk_access::direct, 8 * kib);
        io::scratch_space space(job, {512, 64 * kib, 2});
        space.keep_in_ram({64 * kib, 64 * kib});
        const auto key_bits = static_cast<unsigned>(20 + random() % 44),
                   value_bits = static_cast<unsigned>(random() % 65);
        std::map<u64, u64> expected;
        for (u64 i = seed * seed * 60; i > 0; --i)
            expected[random() & low_mask(key_bits >> i % 2)] = random() & low_mask(value_bits);
        io::sorter records(space, {u64{1} << key_bits, value_bits, random() % 100000, 3, 64 * kib});
        for (auto each = expected.rbegin(); each != expected.rend(); ++each) {
            records.push(static_cast<unsigned>(random() % 3), each->first, each->second);
        }
        records.finish();
        std::vector<std::vector<std::pair<u64, u64>>> parts(3);
        io::drain(records, 3, 96 * kib, [&](unsigned worker, io::sorted_reader& in) {
            in.for_each([&](io::record each) { parts[worker].emplace_back(each.key, each.value); });
        });
        for (size_t i = 1; i < 3; ++i) parts[0].insert(parts[0].end(), parts[i].begin(), parts[i].end());
        ASSERT_TRUE(parts[0] == decltype(parts)::value_type(expected.begin(), expected.end())) << "seed " << seed;
    }
}

TEST(sorter, scatters_ranges_that_cut_through_buckets) {
    io::job job(quick_options());
    io::scratch_space space(job, {512, 0, 1});
    std::vector<u64> expected(100003), found;
    io::sorter records(space, {expected.size(), 64, expected.size(), 1, 64 * kib});
    for (u64 i = 0; i < 70000; ++i)
        records.push(0, i * 777 % expected.size(), expected[i * 777 % expected.size()] = mix(i));
    records.finish();
    for (const io::key_range keys : {io::key_range{0, 1}, {1, 40001}, {40001, expected.size()}}) {
        io::scatter<u64>(records, keys, 32 * kib,
                         [&](span<const u64> some) { found.insert(found.end(), some.begin(), some.end()); });
    }
    EXPECT_TRUE(found == expected);
}

}  // namespace
}  // namespace plcp_em::test
