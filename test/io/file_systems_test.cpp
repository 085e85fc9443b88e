// File systems that clusters have, imitated on top of a real disk.
#include <sys/stat.h>

#include "io/checkpoint/checksum.hpp"
#include "io/checkpoint/copier.hpp"
#include "io/files/access.hpp"
#include "io/files/disk_file.hpp"
#include "io/files/output.hpp"
#include "io/job.hpp"
#include "io/limits.hpp"
#include "io/scratch/stream.hpp"
#include "support/checks.hpp"
#include "support/injector.hpp"

namespace plcp_em::test {
namespace {

class file_systems : public testing::Test {
  protected:
    void SetUp() override {
        if (disk_dir().empty()) GTEST_SKIP() << "no folder here is on a real disk";
        dir.emplace(disk_dir());
        settings.scratch_dir = dir->path();
        settings.threads = 2;
    }

    static std::string noise(size_t size, u64 seed) {
        std::string data(size, 0);
        for (size_t i = 0; i < size; ++i) data[i] = static_cast<char>(mix(seed * size + i));
        return data;
    }

    /// Two threads copy an input through scratch, three times over the same extents. Returns whether all arrived.
    bool copies_right(disk_access access) {
        const std::string contents = noise(300'001, 1);
        io::job job(settings);
        io::set_access(job, access, 16 * kib);
        const io::shared_source input = io::open_input(job, {dir->write("in", contents)});
        io::scratch_space space(job, {4 * kib, 0, 1});
        std::atomic<unsigned> right{0};
        job.parallel(2, [&](unsigned) {
            io::reader in(job.memory(), 8 * kib, io::read_ahead(job));
            for (int turn = 0; turn < 3; ++turn) {
                io::scratch_file copy(space);
                io::writer out(job.memory(), 8 * kib, copy);
                in.forget_announced();
                in.announce(*input);
                in.open(*input);
                io::copy(in, out);
                out.flush();
                std::string found(copy.size(), 0);
                if (turn > 0) in.announce(copy);
                in.consume(std::move(copy));
                in.read(as_bytes(span<char>(found)));
                right += found == contents ? 1U : 0U;
            }
        });
        job.finish();
        return right == 6;
    }

    std::optional<folder> dir;
    options settings = quick_options();
    fault_plan plan;
};

/// Skips its tests where the disk has no direct asynchronous I/O.
class direct_file_systems : public file_systems {
  protected:
    void SetUp() override {
        file_systems::SetUp();
        if (IsSkipped()) return;
        fault_plan plain;
        const injection in_force(plain);
        ASSERT_TRUE(copies_right(disk_access::direct));
        if (plain.background_transfers == 0) GTEST_SKIP() << "no direct asynchronous I/O here";
    }
};

TEST_F(direct_file_systems, a_transfer_that_gets_einval_is_repeated_through_the_cache) {
    for (const u64 good_transfers : {0U, 1U, 2U, 5U, 30U, 100U}) {
        for (const bool late : {false, true}) {
            fault_plan coarse;
            coarse.direct_unit_bytes = 64 * kib;
            coarse.unchecked_transfers = good_transfers;
            coarse.refuses_late = late;
            const injection in_force(coarse);
            EXPECT_TRUE(copies_right(disk_access::direct)) << good_transfers << late;
            EXPECT_GT(coarse.refused_transfers, 0U);
            EXPECT_LT(coarse.refused_transfers, 40U);  // of some 500: a file that has refused is not asked again
        }
    }
}

TEST_F(direct_file_systems, a_save_goes_past_the_cache_or_through_it_after_einval) {
    const std::string contents = noise(9 * mib + 77, 1);
    const io::memory_source from("from", as_bytes(span<const char>(contents)));
    io::checksum expected;
    expected.add(as_bytes(span<const char>(contents)));
    settings.ram_bytes = 64 * mib;
    for (const u64 good_transfers : {0U, 5U, 1000U}) {
        fault_plan coarse;
        coarse.direct_unit_bytes = 64 * mib;
        coarse.unchecked_transfers = good_transfers;
        const injection in_force(coarse);
        io::job job(settings);
        const std::unique_ptr<io::file> to = io::open_temporary(job);
        EXPECT_EQ(io::copier(job).scan(from, to.get()), expected.value());
        std::string found(to->size(), 0);
        to->read(0, as_bytes(span<char>(found)));
        EXPECT_TRUE(found == contents) << good_transfers;
        EXPECT_GT(coarse.direct_transfers, std::min<u64>(good_transfers, 15));
        EXPECT_EQ(coarse.refused_transfers > 0, good_transfers < 1000);
    }
}

TEST_F(direct_file_systems, eagain_and_eintr_of_asynchronous_io_are_not_fatal) {
    plan.busy = true;
    const injection in_force(plan);
    EXPECT_TRUE(copies_right(disk_access::direct));
    EXPECT_GT(plan.background_transfers, 100U);
}

TEST_F(direct_file_systems, a_read_waits_for_earlier_writes_though_it_was_not_announced) {
    io::job job(settings);
    io::set_access(job, disk_access::direct, 16 * kib);
    plan.delays_writes = true;
    const injection in_force(plan);
    io::disk_file file(job);
    io::read_ahead ahead(job);
    for (u64 turn = 0; turn < 4; ++turn) {
        const std::string written = noise(8 * kib, turn);
        std::string found(written.size(), 0);
        file.write(0, as_bytes(span<const char>(written)));
        file.read(0, as_bytes(span<char>(found)), turn % 2 == 0 ? &ahead : nullptr);
        EXPECT_TRUE(found == written) << turn;
    }
}

TEST_F(file_systems, without_optional_calls_inputs_are_read_and_a_result_replaces_the_earlier_one) {
    plan.lacks_optional_calls = true;
    const injection in_force(plan);
    EXPECT_TRUE(copies_right(disk_access::advised));
    io::require_disk(dir->path(), ~u64{0} / 2);
    io::job job(settings);
    io::output out(job, {dir->write("out", "earlier")});
    out.append(as_bytes(span<const char>(std::string_view("later"))));
    out.commit();
    EXPECT_EQ(dir->files().at("out"), "later");
}

TEST_F(file_systems, without_holes_freed_scratch_still_counts_as_disk) {
    plan.lacks_optional_calls = true;
    const injection in_force(plan);
    io::job job(settings);
    io::scratch_space space(job, {4 * kib, 0, 1});
    io::scratch_file first(space), second(space);
    const std::vector<u8> data(128 * kib);
    first.append(data);
    second.append(data);
    first = {};
    space.punch_holes();
    EXPECT_EQ(job.accounts().disk_bytes.now(), 256 * kib);
}

TEST_F(file_systems, a_quota_counts_as_the_free_space) {
    plan.quota_bytes = 5000;
    const injection in_force(plan);
    io::require_disk(dir->path(), 5000);
    EXPECT_TRUE(
        throws<io_error>([&] { io::require_disk(dir->path(), 5001); }, {dir->path(), "5000 are free in your quota"}));
}

TEST_F(file_systems, a_folder_in_ram_holds_no_more_than_the_ram_that_is_left) {
    if (!io::is_in_ram("/dev/shm")) GTEST_SKIP() << "/dev/shm is no tmpfs here";
    const u64 too_much = io::machine_limits().ram_bytes().value() + 1;
    plan.free_blocks = u64{1} << 40;
    const injection in_force(plan);
    io::require_disk(dir->path(), too_much);
    EXPECT_TRUE(throws<io_error>([&] { io::require_disk("/dev/shm", too_much); }, {"/dev/shm", "free in RAM"}));
}

TEST_F(file_systems, the_user_may_choose_the_access_within_the_budget) {
    const io::access_needs small{kib, 0, 0, 4 * mib}, huge{u64{1} << 60, 0, 0, 4 * mib}, poor{kib, 0, 0, 16 * mib};
    io::job choosing(settings);
    EXPECT_EQ(io::choose_access(choosing, small), disk_access::cached);
    EXPECT_EQ(io::choose_access(choosing, huge), disk_access::direct);
    for (const disk_access chosen : {disk_access::cached, disk_access::advised, disk_access::direct}) {
        settings.access = chosen;
        io::job job(settings);
        EXPECT_EQ(io::choose_access(job, small), chosen);
        EXPECT_EQ(io::choose_access(job, huge), chosen);
        EXPECT_EQ(io::choose_access(job, poor), chosen == disk_access::direct ? disk_access::advised : chosen);
        EXPECT_EQ(job.finish().warnings.size(), chosen == disk_access::direct ? 1U : 0U);
    }
}

}  // namespace
}  // namespace plcp_em::test
