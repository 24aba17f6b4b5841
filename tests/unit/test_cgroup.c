/* Limits on memory and cores, read from mock folders of control groups. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/machine/cgroup.h"
#include "base/machine/cores.h"
#include "base/memory.h"
#include "fixture.h"

static void place(const char *path, const char *content)
{
    char *folder = string_copy(path);
    for (char *slash = folder; (slash = strchr(slash, '/')); *slash++ = '/') {
        *slash = '\0';
        mkdir(folder, S_IRWXU);
    }
    free(folder);
    fixture_save(path, content, strlen(content));
}

static void version_2_takes_the_least_limit_above(void **state)
{
    (void)state;
    assert_true(isinf(cgroup_memory_limit(".")));
    place("proc/self/cgroup", "nonsense\n0::/jobs/job:7/task\n");
    place("sys/fs/cgroup/jobs/job:7/task/memory.max", "max\n");
    place("sys/fs/cgroup/jobs/other/memory.max", "1000\n");
    assert_true(isinf(cgroup_memory_limit(".")));
    place("sys/fs/cgroup/jobs/job:7/memory.max", "8000000000\n");
    ASSERT_NEAR(cgroup_memory_limit("."), 8e9, 0);
    place("sys/fs/cgroup/jobs/memory.max", "6000000000\n");
    ASSERT_NEAR(cgroup_memory_limit("."), 6e9, 0);
    place("proc/self/cgroup", "0::/\n");
    place("sys/fs/cgroup/memory.max", "7000000000\n");
    ASSERT_NEAR(cgroup_memory_limit("."), 7e9, 0);
}

static void version_1_follows_the_memory_controller(void **state)
{
    (void)state;
    place("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n0::/\n");
    place("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
    place("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000000000\n");
    ASSERT_NEAR(cgroup_memory_limit("."), 3e9, 0);
    place("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    place("sys/fs/cgroup/memory/docker/abc/memory.limit_in_bytes", "2000000000\n");
    ASSERT_NEAR(cgroup_memory_limit("."), 2e9, 0);
}

static void a_quota_of_time_limits_the_cores(void **state)
{
    (void)state;
    place("proc/self/cgroup", "0::/job\n");
    place("sys/fs/cgroup/job/cpu.max", "max 100000\n");
    assert_true(isinf(cgroup_core_limit(".")));
    place("sys/fs/cgroup/cpu.max", "150000 100000\n");
    ASSERT_NEAR(cgroup_core_limit("."), 1.5, 0);
    assert_int_equal(cores_available("."), 1);
    place("proc/self/cgroup", "6:cpuset:/other\n5:cpu,cpuacct:/job\n");
    place("sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1000\n");
    place("sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "50000\n");
    place("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "-1\n");
    place("sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "50000\n");
    assert_true(isinf(cgroup_core_limit(".")));
    place("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "200000\n");
    ASSERT_NEAR(cgroup_core_limit("."), 4, 0);
}

static void the_threads_of_a_core_count_once(void **state)
{
    (void)state;
    for (long thread = 0; thread < sysconf(_SC_NPROCESSORS_CONF); thread++) {
        char *path =
            string_format("sys/devices/system/cpu/cpu%ld/topology/thread_siblings_list", thread);
        place(path, "0-1023\n");
        free(path);
    }
    assert_int_equal(cores_available("."), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST_IN_FOLDER(version_2_takes_the_least_limit_above),
                                       TEST_IN_FOLDER(version_1_follows_the_memory_controller),
                                       TEST_IN_FOLDER(a_quota_of_time_limits_the_cores),
                                       TEST_IN_FOLDER(the_threads_of_a_core_count_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
