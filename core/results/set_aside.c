/* A mark in the folder shows that moving has begun, so that the next run after a kill completes the
 * generation and does not delete its first half. */
#include "results/set_aside.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/backup.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/safe_file.h"
#include "results/field_file.h"

enum { DUMP_DIGITS = 5 };

/* What follows NAME. The checkpoints go first, so that none is left without its history. */
static const char *const endings[] = {".chk~", ".chk", ".fld", ".his", ".table.his", ".trk"};

/* What goes before NAME in a series of dumps. */
static const char *const prefixes[] = {"", "avg", "rms", "std", "rm2"};

/* A link is the user's own arrangement, and is left alone. */
static bool is_plain_file(const char *folder, const char *name)
{
    char *path = string_format("%s/%s", folder, name);
    struct stat status;
    const bool plain = lstat(path, &status) == 0 && S_ISREG(status.st_mode);
    free(path);
    return plain;
}

static bool is_in_series(const char *file, const char *series)
{
    if (strncmp(file, series, strlen(series)) != 0)
        return false;
    const char *rest = file + strlen(series);
    if (strncmp(rest, "0.f", 3) != 0)
        return strcmp(rest, ".nek5000") == 0;
    const size_t digits = strspn(rest + 3, "0123456789");
    return digits >= DUMP_DIGITS && rest[3 + digits] == '\0';
}

static void add_series(StringList *files, const char *folder, const char *series)
{
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if (is_in_series(entry->d_name, series) && is_plain_file(folder, entry->d_name))
            string_list_add(files, string_copy(entry->d_name));
    if (listing)
        closedir(listing);
}

/* The names of the results of session `name` in a folder. */
static StringList list_results(const char *folder, const char *name)
{
    StringList files = {0};
    for (int k = 0; k < COUNT_OF(endings); k++) {
        char *file = string_format("%s%s", name, endings[k]);
        if (is_plain_file(folder, file))
            string_list_add(&files, file);
        else
            free(file);
    }
    for (int k = 0; k < COUNT_OF(prefixes); k++) {
        char *series = string_format("%s%s", prefixes[k], name);
        char *namesake = string_format("%s/%s.rea", folder, series);
        if (!*prefixes[k] || !path_exists(namesake))
            add_series(&files, folder, series);
        free(namesake);
        free(series);
    }
    return files;
}

/* The number of one of the session's own dumps; 0 for any other file. */
static int dump_number(const Session *session, const char *file)
{
    const char *name = path_name(session->stem), *ending = path_extension(file);
    return is_in_series(file, name) && strlen(ending) < 10 ? (int)strtol(ending + 2, NULL, 10) : 0;
}

int results_inherited_dumps(const Session *session)
{
    int count = 0;
    for (int k = 0; k < session->restart_count; k++) {
        const char *path = session->restarts[k].path;
        const int number = path ? dump_number(session, path_name(path)) : 0;
        char *own = field_series_path(session->stem, number);
        if (number > count && program_same_file(own, path))
            count = number;
        free(own);
    }
    return count;
}

static void spare_inherited_dumps(const Session *session, StringList *files)
{
    const int inherited = results_inherited_dumps(session), count = files->count;
    files->count = 0;
    for (int k = 0; k < count; k++) {
        const int number = dump_number(session, files->items[k]);
        if (number > 0 && number <= inherited)
            free(files->items[k]);
        else
            files->items[files->count++] = files->items[k];
    }
}

static bool is_input(const Session *session, const char *path)
{
    const char *own = path_name(path) + strlen(path_name(session->stem));
    for (int k = 0; strcmp(own, ".fld") == 0 && k < session->restart_count; k++)
        if (session->restarts[k].path && program_same_file(session->restarts[k].path, path))
            return true;
    return strcmp(own, ".his") == 0 && session->listed_probe_count > 0;
}

/* A run that failed before its first dump must not displace the results before it. */
static bool is_generation(const Session *session, const StringList *files, const char *aside)
{
    bool found = false;
    for (int k = 0; k < files->count && !found; k++) {
        char *path = path_beside(session->stem, files->items[k]);
        char *kept = string_format("%s/%s", aside, files->items[k]);
        found = strcmp(path_extension(path), ".his") != 0 && !program_same_file(path, kept);
        free(path);
        free(kept);
    }
    return found;
}

static bool make_room(const char *aside, const char *name, const char *mark, Error *error)
{
    if (mkdir(aside, 0777) != 0 && errno != EEXIST)
        return safe_file_failure(error, aside, errno);
    StringList files = list_results(aside, name);
    bool ok = true;
    for (int k = 0; ok && k < files.count; k++) {
        char *path = path_beside(mark, files.items[k]);
        ok = unlink(path) == 0 || safe_file_failure(error, path, errno);
        free(path);
    }
    string_list_clear(&files);
    FILE *stream = ok ? fopen(mark, "w") : NULL;
    return ok && ((stream && fclose(stream) == 0) ||
                  safe_file_failure(error, aside, errno == ENOTDIR ? EEXIST : errno));
}

/* Results are replaced and never changed in place, so a second name is as good as a copy. */
static bool move(const Session *session, const char *name, const char *aside, Error *error)
{
    char *from = path_beside(session->stem, name), *to = string_format("%s/%s", aside, name);
    const bool ok = is_input(session, from)
                        ? link(from, to) == 0 || backup_copy(from, to, error)
                        : rename(from, to) == 0 || safe_file_failure(error, to, errno);
    free(from);
    free(to);
    return ok;
}

/* A run leaves its series' index beside NAME.fld, or at least a checkpoint. */
bool results_keep_original(const Session *session, bool *kept, Error *error)
{
    char *latest = string_format("%s.fld", session->stem),
         *original = string_format(ORIGINAL_FILE, session->stem),
         *index = string_format("%s.nek5000", session->stem),
         *checkpoint = string_format("%s.chk", session->stem);
    *kept = is_input(session, latest) && !path_exists(index) && !path_exists(checkpoint) &&
            !path_exists(original);
    const bool ok = !*kept || link(latest, original) == 0 || backup_copy(latest, original, error);
    free(latest);
    free(original);
    free(index);
    free(checkpoint);
    return ok;
}

bool results_set_aside(const Session *session, bool *moved, Error *error)
{
    const char *name = path_name(session->stem);
    char *folder = path_folder(session->path), *aside = string_format(ASIDE_FOLDER, session->stem);
    char *mark = string_format("%s/.unfinished", aside);
    StringList files = list_results(folder, name);
    spare_inherited_dumps(session, &files);
    const bool begun = path_exists(mark);
    *moved = begun || is_generation(session, &files, aside);
    bool ok = !*moved || begun || make_room(aside, name, mark, error);
    for (int k = 0; ok && *moved && k < files.count; k++)
        ok = move(session, files.items[k], aside, error);
    if (ok)
        unlink(mark);
    string_list_clear(&files);
    free(mark);
    free(aside);
    free(folder);
    return ok;
}

/* From the last backwards, so that a kill leaves no gap to hide the rest. */
bool results_cut_series(const char *stem, int count, Error *error)
{
    int last = count;
    for (bool found = true; found; last += found) {
        char *path = field_series_path(stem, last + 1);
        found = path_is_file(path);
        free(path);
    }
    bool ok = last == count || field_series_write_index(stem, count, error);
    for (; ok && last > count; last--) {
        char *path = field_series_path(stem, last);
        ok = unlink(path) == 0 || safe_file_failure(error, path, errno);
        free(path);
    }
    return ok;
}
