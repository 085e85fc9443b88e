// Scratch space, and reading ahead, on each way to the disk.
#include <random>

#include "io/files/access.hpp"
#include "io/job.hpp"
#include "io/scratch/stream.hpp"
#include "support/checks.hpp"

namespace plcp_em::test {
namespace {

class scratch : public testing::TestWithParam<disk_access> {
  protected:
    scratch() { io::set_access(job, GetParam(), 16 * kib); }
    void SetUp() override {
        if (disk_dir().empty()) GTEST_SKIP() << "no folder here is on a real disk";
    }

    static options settings() {
        options made = quick_options();
        made.scratch_dir = disk_dir();
        return made;
    }

    /// The words mix(first), mix(first + 1), ...
    static void fill(io::scratch_file& file, io::writer& out, u64 first, u64 words) {
        out.open(file);
        for (u64 i = 0; i < words; ++i) out.put(mix(first + i));
        out.flush();
    }

    static bool holds(io::reader& in, u64 first) {
        while (in.remaining_bytes() > 0) {
            if (in.get<u64>() != mix(first++)) return false;
        }
        return true;
    }

    io::job job{settings()};
};

TEST_P(scratch, a_pass_writes_over_what_it_has_read) {
    constexpr u64 words = 64 * kib;
    io::scratch_space space(job, {4 * kib, 0, 2});
    io::scratch_file file(space);
    io::reader in(job.memory(), 100, io::read_ahead(job));
    io::writer out(job.memory(), 8 * kib, file);
    for (u64 i = 0; i < words; ++i) out.put(i);
    out.flush();
    const auto consume = [&](io::scratch_file next) {
        in.forget_announced();
        in.announce(file);
        in.consume(std::exchange(file, std::move(next)));
    };
    for (unsigned pass = 0; pass < 5; ++pass) {
        consume(io::scratch_file(space, pass));
        while (in.remaining_bytes() > 0) out.put(in.get<u64>() + 1);
        out.flush();
    }
    consume({});
    for (u64 i = 0; i < words; ++i) ASSERT_EQ(in.get<u64>(), i + 5);
    EXPECT_LE(job.accounts().disk_bytes.peak(), 8 * words + 16 * kib);
    space.shrink();
    EXPECT_EQ(job.accounts().disk_bytes.now(), 0U);
}

TEST_P(scratch, a_reader_shows_resident_bytes_in_place) {
    io::scratch_space space(job, {4 * kib, mib, 2});
    io::writer out(job.memory(), 4 * kib);
    io::reader in(job.memory(), 100, io::read_ahead(job));
    in.read_in_place();
    for (const u64 resident_bytes : {u64{0}, 20 * kib, mib}) {
        space.keep_in_ram({resident_bytes, resident_bytes});
        io::scratch_file file(space);
        fill(file, out, 7, 10'000);
        in.open(file);
        EXPECT_EQ(in.peek(1).size() > in.capacity(), resident_bytes > 0);
        EXPECT_TRUE(holds(in, 7));
        in.consume(std::move(file));
        EXPECT_TRUE(holds(in, 7));
        in.consume({});
    }
}

TEST_P(scratch, files_keep_their_bytes_as_ram_is_given_and_taken_back) {
    io::scratch_space space(job, {4 * kib, mib, 2});
    io::writer out(job.memory(), 1000);
    io::reader in(job.memory(), 1000, io::read_ahead(job));
    const u64 free_bytes = job.memory().free_bytes();
    space.keep_in_ram({mib, mib});
    std::vector<io::scratch_file> files;
    for (u64 i = 0; i < 20; ++i) fill(files.emplace_back(space), out, i, 300 * i);
    EXPECT_EQ(job.accounts().bytes_written.total(), 0U);

    for (const io::residency allowed : {io::residency{400 * kib, mib}, {mib, 100 * kib}, {0, 0}}) {
        space.keep_in_ram(allowed);
        EXPECT_EQ(job.memory().free_bytes(), free_bytes - allowed.total_bytes);
        EXPECT_GE(job.accounts().bytes_written.total(), 456000 - std::min(allowed.total_bytes, allowed.longer_bytes));
        in.forget_announced();
        for (const io::scratch_file& file : files) in.announce(file);
        for (u64 i = 0; i < files.size(); ++i) {
            in.open(files[i]);
            EXPECT_EQ(in.remaining_bytes(), 2400 * i);
            EXPECT_TRUE(holds(in, i));
        }
    }
}

TEST_P(scratch, ram_that_longer_files_may_not_take_is_left_for_those_of_one_pass) {
    io::scratch_space space(job, {4 * kib, mib, 1});
    space.keep_in_ram({mib, 0});
    io::writer out(job.memory(), 4 * kib);
    io::scratch_file passing(space, 0, io::lifetime::one_pass), staying(space);
    fill(passing, out, 0, 4096);
    EXPECT_EQ(job.accounts().bytes_written.total(), 0U);
    fill(staying, out, 0, 4096);
    EXPECT_EQ(job.accounts().bytes_written.total(), 32 * kib);
}

TEST_P(scratch, ram_that_a_pass_no_longer_needs_goes_only_to_the_files_that_are_offered_it) {
    io::scratch_space space(job, {4 * kib, mib, 1});
    space.keep_in_ram({256 * kib, 0});
    io::writer out(job.memory(), 4 * kib);
    io::reader in(job.memory(), 4 * kib, io::read_ahead(job));
    io::scratch_file passing(space, 0, io::lifetime::one_pass), offered(space), other(space);
    fill(passing, out, 0, 8 * kib);
    fill(offered, out, 1, 16 * kib);
    const auto bytes_read_for = [&](const io::scratch_file& file, u64 first) {
        const u64 before = job.accounts().bytes_read.total();
        in.open(file);
        EXPECT_TRUE(holds(in, first));
        return job.accounts().bytes_read.total() - before;
    };
    const auto enter = [&] { offered.enter_ram(in.lend_read_ahead()); };

    space.offer_ram(256 * kib, enter);
    EXPECT_EQ(bytes_read_for(offered, 1), 128 * kib);
    space.offer_ram(192 * kib, enter);
    EXPECT_EQ(bytes_read_for(offered, 1), 64 * kib);
    space.offer_ram(64 * kib, enter);
    EXPECT_EQ(bytes_read_for(offered, 1), 0U);
    fill(other, out, 2, 4 * kib);
    EXPECT_EQ(bytes_read_for(other, 2), 32 * kib);
    EXPECT_EQ(bytes_read_for(passing, 0), 0U);
}

TEST_P(scratch, holes_give_disk_back_and_can_be_filled_again) {
    io::scratch_space space(job, {4 * kib, 0, 1});
    io::writer out(job.memory(), 16 * kib);
    io::scratch_file first(space), second(space), third(space);
    fill(first, out, 0, 16 * kib);
    fill(second, out, 1, 16 * kib);
    first = {};
    space.punch_holes();
    if (job.accounts().disk_bytes.now() == 256 * kib) GTEST_SKIP() << "this file system has no holes";
    EXPECT_EQ(job.accounts().disk_bytes.now(), 128 * kib);
    fill(third, out, 2, 8 * kib);
    EXPECT_EQ(job.accounts().disk_bytes.now(), 192 * kib);
    io::reader in(job.memory(), 1000);
    in.consume(std::move(second));
    EXPECT_TRUE(holds(in, 1));
    in.consume(std::move(third));
    EXPECT_TRUE(holds(in, 2));
    space.shrink();
    EXPECT_EQ(job.accounts().disk_bytes.now(), 0U);
}

TEST_P(scratch, reads_are_right_whether_announced_skipped_or_unannounced) {
    const folder dir(disk_dir());
    std::mt19937_64 random(1);
    std::string contents(500001, 0);
    for (char& each : contents) each = static_cast<char>(random());
    io::scratch_space space(job, {4 * kib, 0, 1});
    const auto copy = std::make_shared<io::scratch_file>(space);
    copy->append(as_bytes(span<const char>(contents)));

    for (const io::shared_source& from : {io::open_input(job, {dir.write("in", contents)}), io::shared_source(copy)}) {
        io::read_ahead ahead(job);
        std::vector<std::pair<u64, u64>> reads;
        for (u64 offset = 0; offset < contents.size(); offset += reads.back().second + random() % 2 * 9000) {
            reads.emplace_back(offset,
                               std::min(1 + random() % (random() % 8 == 0 ? 90000 : 900), contents.size() - offset));
            if (random() % 8 != 0) from->announce(offset, reads.back().second, ahead);
        }
        for (const auto& [offset, size] : reads) {
            if (random() % 4 == 0) continue;
            std::string found(size, 0);
            from->read(offset, as_bytes(span<char>(found)), &ahead);
            ASSERT_TRUE(found == contents.substr(offset, size)) << offset;
        }
    }
}

TEST_P(scratch, an_input_that_has_been_cut_short_is_reported) {
    const folder dir(disk_dir());
    const io::shared_source from = io::open_input(job, {dir.write("in", std::string(100000, 'x'))});
    std::filesystem::resize_file(dir / "in", 50000);
    io::read_ahead ahead(job);
    from->announce(0, from->size(), ahead);
    std::vector<u8> found(from->size());
    EXPECT_TRUE(throws<io_error>([&] { from->read(0, found, &ahead); }, {dir / "in", "cut short"}));
}

INSTANTIATE_TEST_SUITE_P(, scratch, testing::Values(disk_access::cached, disk_access::advised, disk_access::direct));

TEST(free_list, joins_neighbours_and_hands_out_the_lowest_range_that_fits) {
    io::free_list unused;
    for (const io::free_list::range each : {io::free_list::range{0, 4}, {16, 4}, {24, 4}, {20, 4}, {64, 64}})
        unused.give(each);
    EXPECT_EQ(unused.used_below(128), 64U);
    const io::free_list::range taken = unused.take(8, 32).value();
    EXPECT_EQ(std::pair(taken.address, taken.size), std::pair(u64{16}, u64{8}));
    unused.cut(70);
    EXPECT_EQ(unused.total_bytes(), 14U);
    EXPECT_FALSE(unused.take(8, 8));
}

}  // namespace
}  // namespace plcp_em::test
