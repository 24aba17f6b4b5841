#include "fixture.h"

#include <dirent.h>
#include <ftw.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

void fixture_assert_near(double value, double expected, double tolerance, const char *file,
                         int line)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%s:%d: %.17g is not within %g of %.17g", file, line, value, tolerance, expected);
}

void fixture_assert_says(const Error *error, const char *words, const char *file, int line)
{
    if (!strstr(error->message, words))
        fail_msg("%s:%d: \"%s\" does not say \"%s\"", file, line, error->message, words);
}

void fixture_assert_ok(bool ok, const Error *error, const char *file, int line)
{
    if (!ok)
        fail_msg("%s:%d: %s", file, line, error->message);
}

typedef struct {
    char *origin, *scratch;
} Folders;

int fixture_enter_folder(void **state)
{
    const char *parent = getenv("TMPDIR");
    Folders *folders = NEW(Folders);
    folders->origin = realpath(".", NULL);
    folders->scratch = string_format("%s/lobatto-test-XXXXXX", parent ? parent : "/tmp");
    *state = folders;
    return mkdtemp(folders->scratch) ? chdir(folders->scratch) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int fixture_leave_folder(void **state)
{
    Folders *folders = *state;
    const int status =
        chdir(folders->origin) || nftw(folders->scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(folders->origin);
    free(folders->scratch);
    free(folders);
    return status;
}

int fixture_file_count(void)
{
    struct dirent **entries = NULL;
    const int count = scandir(".", &entries, NULL, NULL);
    for (int k = 0; k < count; k++)
        free(entries[k]);
    free((void *)entries);
    return count - 2; /* . and .. */
}

void fixture_save(const char *path, const void *bytes, size_t size)
{
    FILE *stream = fopen(path, "wb");
    assert_true(stream && fwrite(bytes, 1, size, stream) == size && fclose(stream) == 0);
}

char *fixture_load(const char *path, size_t *size)
{
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    *size = (size_t)status.st_size;
    char *bytes = NEW_ARRAY(char, *size + 1);
    FILE *stream = fopen(path, "rb");
    assert_true(stream && fread(bytes, 1, *size, stream) == *size && fclose(stream) == 0);
    return bytes;
}

void fixture_limit_file_size(size_t bytes)
{
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = bytes > 0 ? bytes : limit.rlim_max;
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &limit);
}
