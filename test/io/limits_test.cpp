// The limits of cgroups, read from trees that stand in for /proc and /sys.
#include "io/limits.hpp"

#include "support/checks.hpp"

namespace plcp_em::test {
namespace {

class limits : public testing::Test {
  protected:
    void write(const std::string& path, const std::string& contents) const {
        std::filesystem::create_directories(std::filesystem::path(root / path).parent_path());
        root.write(path, contents);
    }

    const folder root;
    const io::machine_limits machine{root.path()};
    const unsigned all_cpus = machine.cpus();
};

TEST_F(limits, without_a_cgroup_are_the_machines) {
    EXPECT_EQ(machine.spare_ram_bytes(), ~u64{0});
    EXPECT_EQ(machine.ram_bytes(), std::nullopt);
    write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   7000 kB\n");
    EXPECT_EQ(machine.ram_bytes(), 9000 * kib);
    EXPECT_EQ(machine.spare_ram_bytes(), 7000 * kib);
}

TEST_F(limits, of_cgroups_v2_are_the_least_on_the_way_to_the_root) {
    write("proc/self/cgroup", "0::/jobs/ours\n");
    write("sys/fs/cgroup/jobs/ours/cpu.max", "max 100000\n");
    write("sys/fs/cgroup/jobs/ours/memory.max", "max\n");
    EXPECT_EQ(machine.cpus(), all_cpus);
    write("sys/fs/cgroup/jobs/cpu.max", "150000 100000\n");
    EXPECT_EQ(machine.cpus(), std::min(all_cpus, 2U));
    write("sys/fs/cgroup/jobs/cpu.max", "50000 100000\n");
    EXPECT_EQ(machine.cpus(), 1U);

    write("sys/fs/cgroup/jobs/memory.max", "5000\n");
    write("sys/fs/cgroup/jobs/memory.stat", "file 3000\nanon 1000\n");
    EXPECT_EQ(machine.spare_ram_bytes(), 4000U);
    write("sys/fs/cgroup/jobs/ours/memory.high", "2500\n");
    EXPECT_EQ(machine.spare_ram_bytes(), 2500U);
    write("proc/meminfo", "MemTotal: 9000 kB\n");
    EXPECT_EQ(machine.ram_bytes(), 2500U);
}

TEST_F(limits, of_cgroups_v1_are_found_in_a_container_that_shows_only_its_own) {
    write("proc/self/cgroup", "4:memory:/docker/1\n3:cpuset:/\n2:cpu,cpuacct:/docker/1\n");
    write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    EXPECT_EQ(machine.cpus(), all_cpus);
    write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000\n");
    EXPECT_EQ(machine.cpus(), 1U);

    write("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n");
    write("sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 6000\n");
    EXPECT_EQ(machine.spare_ram_bytes(), 0U);
}

}  // namespace
}  // namespace plcp_em::test
