/* Limits on memory, read from mock folders of control groups. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/memory/cgroup.h"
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

int main(void)
{
    const struct CMUnitTest tests[] = {TEST_IN_FOLDER(version_2_takes_the_least_limit_above),
                                       TEST_IN_FOLDER(version_1_follows_the_memory_controller)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
