/* What a run has read besides its own session, and whether that is still the same.
 *
 * nek lists the names in NAME.reads as it goes (base/read_list.h). When it has ended, they move to
 * NAME.inputs, a line for each with a digest of the content. The first line is for nek itself. */
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/read_list.h"
#include "base/text.h"
#include "tools/sweep/sweep.h"

/* Digests that no content has. */
#define ABSENT UINT64_C(0)
#define UNKNOWN UINT64_MAX

enum { DIGEST_WIDTH = 16 };

static const char SOLVER[] = "the program nek";

unsigned long checksum_add_file(unsigned long sum, const char *path)
{
    unsigned char block[1 << 16];
    Error unread;
    FILE *stream = path ? path_open(path, NULL, &unread) : NULL;
    for (size_t size; stream && (size = fread(block, 1, sizeof block, stream)) > 0;)
        sum = crc32_z(sum, block, size);
    if (stream)
        fclose(stream);
    return sum;
}

static bool is_later(struct timespec a, struct timespec b)
{
    return a.tv_sec != b.tv_sec ? a.tv_sec > b.tv_sec : a.tv_nsec > b.tv_nsec;
}

bool file_touched_since(const char *path, const char *mark)
{
    struct stat file, since;
    return stat(mark, &since) != 0 || (stat(path, &file) == 0 && S_ISREG(file.st_mode) &&
                                       is_later(file.st_ctim, since.st_ctim));
}

/* The size and the checksum. A file that all the runs share is read once while it stays untouched.
 */
static uint64_t digest_of(Sweep *sweep, const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return ABSENT;
    Digest *known = &sweep->digests[file.st_ino % KEPT_DIGESTS];
    if (known->inode != file.st_ino || known->device != file.st_dev ||
        known->value >> 32 != (uint32_t)(file.st_size + 1) ||
        is_later(file.st_ctim, known->touched))
        *known = (Digest){file.st_dev, file.st_ino, file.st_ctim,
                          (uint64_t)(file.st_size + 1) << 32 | checksum_add_file(0, path)};
    return known->value;
}

/* As the search of the PATH will find it. */
static char *solver_path(void)
{
    char *path = program_find("nek");
    for (const char *at = getenv("PATH"); at && *at && !strchr(path, '/'); at += *at == ':') {
        const int length = (int)strcspn(at, ":");
        char *place = string_format("%.*s%s/nek", length, at, length > 0 ? "" : ".");
        const bool found = access(place, X_OK) == 0;
        free(found ? path : place);
        path = found ? place : path;
        at += length;
    }
    return path;
}

static uint64_t solver_digest(Sweep *sweep)
{
    char *path = solver_path();
    const uint64_t digest = digest_of(sweep, path);
    free(path);
    return digest;
}

static void add_line(FILE *stream, uint64_t digest, const char *name)
{
    fprintf(stream, "%0*" PRIx64 " %.*s\n", DIGEST_WIDTH, strchr(name, '\n') ? UNKNOWN : digest,
            (int)strcspn(name, "\n"), name);
}

bool inputs_begin(Sweep *sweep, const Run *run, Error *error)
{
    char *first = string_format("%0*" PRIx64 " %s\n", DIGEST_WIDTH, solver_digest(sweep), SOLVER);
    char *record = run_path(run, "inputs");
    const bool ok =
        ((run->continues && path_is_file(record)) || run_save(run, "inputs", first, error)) &&
        run_save(run, "reads", "", error);
    free(record);
    free(first);
    return ok;
}

static bool lies_with(const Run *run, const char *path)
{
    char *own = path_folder(run->stem), *folder = path_folder(path), *above = path_folder(folder);
    char *aside = string_format("%s.old", run->stem);
    const bool within = program_same_file(own, folder) || program_same_file(aside, folder) ||
                        program_same_file(aside, above);
    free(aside);
    free(above);
    free(folder);
    free(own);
    return within;
}

/* What lies in the run's folder, or in that of its source, is a result or is in the fingerprint. A
 * file that was touched while the run went on may have been read before that or after. */
bool inputs_end(Sweep *sweep, const Run *run, Error *error)
{
    char *list = run_path(run, "reads"), *record = run_path(run, "inputs");
    char *text = NULL;
    size_t size = 0;
    char *earlier = text_read_bytes(record, &size, error);
    FILE *stream = earlier ? open_memstream(&text, &size) : NULL;
    bool ok = stream != NULL;
    if (ok) {
        char *start = run_path(run, "begun");
        StringList names = {0};
        read_list_load(list, &names);
        fputs(earlier, stream);
        if (!path_is_file(list))
            add_line(stream, UNKNOWN, "the list of what it read");
        for (char **name = names.items; name != names.items + names.count; name++)
            if (!lies_with(run, *name) && !(run->source && lies_with(run->source, *name)))
                add_line(stream,
                         file_touched_since(*name, start) ? UNKNOWN : digest_of(sweep, *name),
                         *name);
        ok = fclose(stream) == 0 && run_save(run, "inputs", text, error);
        string_list_clear(&names);
        free(start);
    }
    if (ok)
        unlink(list);
    free(earlier);
    free(text);
    free(record);
    free(list);
    return ok;
}

char *inputs_changed(Sweep *sweep, const Run *run)
{
    char *record = run_path(run, "inputs"), *reason = NULL;
    Error unread;
    size_t size = 0;
    char *text = text_read_bytes(record, &size, &unread), *rest = NULL;
    if (!text || size == 0 || text[size - 1] != '\n')
        reason = string_format("%s is missing or cut off", record);
    for (char *line = reason ? NULL : strtok_r(text, "\n", &rest); line && !reason;
         line = strtok_r(NULL, "\n", &rest)) {
        char *name = NULL;
        const uint64_t then = strtoull(line, &name, 16);
        name += *name == ' ';
        const uint64_t now = line == text ? solver_digest(sweep) : digest_of(sweep, name);
        if (now != then)
            reason = string_format("%s has %s", name,
                                   now == ABSENT    ? "gone"
                                   : then == ABSENT ? "appeared"
                                                    : "changed");
    }
    free(text);
    free(record);
    return reason;
}
