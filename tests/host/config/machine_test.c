/* The defaults of `workers` and `memory_limit`, on made-up cgroup trees. */
#include "host/config/machine.h"
#include "tests/host/config/suite.h"

#include <sched.h>

static void make_tree(const char *script)
{
    ck_assert_int_eq(
        shell("mkdir -p proc/self sys/fs/cgroup && cd sys/fs/cgroup && %s", script).status, 0);
}

static uint32_t allowed_cpus(void)
{
    cpu_set_t mask;
    ck_assert(sched_getaffinity(0, sizeof mask, &mask) == 0);
    return (uint32_t)CPU_COUNT(&mask);
}

START_TEST(a_version_2_parent_limits_its_child)
{
    make_tree("mkdir -p a/b && echo 50000 100000 >a/cpu.max && echo 8388608 >a/memory.max &&"
              "echo max 100000 >a/b/cpu.max && echo max >a/b/memory.max");
    write_file("proc/self/cgroup", "0::/a/b\n");
    ck_assert_uint_eq(machine_cpus("."), 1);
    ck_assert_int_eq(machine_memory("."), 8388608);
}
END_TEST

START_TEST(a_version_1_container_sees_its_limits_at_the_top)
{
    make_tree(
        "mkdir cpu,cpuacct memory && echo 100000 >cpu,cpuacct/cpu.cfs_quota_us &&"
        "echo 100000 >cpu,cpuacct/cpu.cfs_period_us && echo 4194304 >memory/memory.limit_in_bytes");
    write_file("proc/self/cgroup", "4:memory:/docker/x\n3:cpu,cpuacct:/docker/x\n");
    ck_assert_uint_eq(machine_cpus("."), 1);
    ck_assert_int_eq(machine_memory("."), 4194304);
}
END_TEST

START_TEST(without_a_quota_the_affinity_mask_counts)
{
    make_tree("echo max 100000 >cpu.max && echo max >memory.max");
    write_file("proc/self/cgroup", "0::/\n");
    ck_assert_uint_eq(machine_cpus("."), allowed_cpus());
    ck_assert_int_gt(machine_memory("."), 8388608);

    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    ck_assert(sched_setaffinity(0, sizeof one, &one) == 0);
    ck_assert_int_eq(integer_at(run("model=probe"), "config.workers"), 1);
}
END_TEST

void add_machine_tests(TCase *tests)
{
    tcase_add_test(tests, a_version_2_parent_limits_its_child);
    tcase_add_test(tests, a_version_1_container_sees_its_limits_at_the_top);
    tcase_add_test(tests, without_a_quota_the_affinity_mask_counts);
}
