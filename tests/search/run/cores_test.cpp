// Quotas of control groups, read from imitations of /proc and /sys.
#include <catch2/catch.hpp>

#include <enclos/search/run/cores.hpp>

#include "support/scratch_folder.hpp"

namespace cores_test {

using CpuQuota = enclos::detail::CpuQuota<>;
using enclos::test::ScratchFolder;

TEST_CASE("version 2: the least quota up the tree counts, rounded up", "[cores]") {
    const ScratchFolder root;
    CHECK(CpuQuota::cores(root.path()) == CpuQuota::unlimited);
    root.write("proc/self/cgroup", "0::/jobs/7\n");
    root.write("proc/self/mountinfo",
               "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
               "30 22 0:26 / /sys/c\\040group rw shared:4 - cgroup2 cgroup2 rw\n");
    root.write("sys/c group/jobs/7/cpu.max", "max 100000\n");
    CHECK(CpuQuota::cores(root.path()) == CpuQuota::unlimited);
    root.write("sys/c group/jobs/cpu.max", "250000 100000\n");
    CHECK(CpuQuota::cores(root.path()) == 3);
    root.write("sys/c group/jobs/7/cpu.max", "800000 100000\n");
    CHECK(CpuQuota::cores(root.path()) == 3);
    root.write("sys/c group/jobs/7/cpu.max", "5000 100000\n");
    CHECK(CpuQuota::cores(root.path()) == 1);
}

TEST_CASE("version 1: a container sees its own group at the top", "[cores]") {
    const ScratchFolder root;
    root.write("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/a/job\n");
    root.write("proc/self/mountinfo",
               "31 22 0:27 /other /sys/set rw - cgroup cgroup rw,cpuset\n"
               "32 22 0:28 /docker/a /sys/cpu rw - cgroup cgroup rw,cpu,cpuacct\n");
    for (const std::string folder : {"sys/set/", "sys/cpu/", "sys/cpu/job/"})
        root.write(folder + "cpu.cfs_period_us", "100000\n");
    root.write("sys/set/cpu.cfs_quota_us", "100000\n");
    root.write("sys/cpu/cpu.cfs_quota_us", "-1\n");
    CHECK(CpuQuota::cores(root.path()) == CpuQuota::unlimited);
    root.write("sys/cpu/cpu.cfs_quota_us", "400000\n");
    CHECK(CpuQuota::cores(root.path()) == 4);
    root.write("sys/cpu/job/cpu.cfs_quota_us", "200000\n");
    CHECK(CpuQuota::cores(root.path()) == 2);
}

TEST_CASE("a quota that cannot be understood limits nothing", "[cores]") {
    const ScratchFolder root;
    root.write("proc/self/cgroup", "0::/../outside\n");
    root.write("proc/self/mountinfo", "\n30\n30 22 0:26 / /sys rw - cgroup2 cgroup2 rw");
    root.write("outside/cpu.max", "100000 100000\n");
    root.write("sys/cpu.max", GENERATE("", "100000", "100000 0", "many few"));
    CHECK(CpuQuota::cores(root.path()) == CpuQuota::unlimited);
}

}  // namespace cores_test
