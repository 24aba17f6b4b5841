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
#include "results/averages.h"
#include "results/field_file.h"
#include "results/inputs.h"
#include "results/summary_file.h"

/* What follows NAME. The checkpoints go first, so that none is left without its history. */
static const char *const endings[] = {".chk~", ".chk",       STATE_ENDING, SPARE_STATE_ENDING,
                                      ".his",  ".table.his", ".trk",       SUMMARY_ENDING};

/* A link is the user's own arrangement, and is left alone. */
static bool is_plain_file(const char *folder, const char *name)
{
    char *path = string_format("%s/%s", folder, name);
    struct stat status;
    const bool plain = lstat(path, &status) == 0 && S_ISREG(status.st_mode);
    free(path);
    return plain;
}

/* The number of a dump of the series, or -1. */
static int dump_number(const char *file, const char *series)
{
    const size_t length = strlen(series);
    return strncmp(file, series, length) == 0 && file[length] == '0'
               ? field_series_number(file + length + 1)
               : -1;
}

/* Adds the index, and the dumps from number `first` on. */
static void add_series(StringList *files, const char *folder, const char *series, int first)
{
    char *index = string_format("%s.nek5000", series);
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if ((dump_number(entry->d_name, series) >= first || strcmp(entry->d_name, index) == 0) &&
            is_plain_file(folder, entry->d_name))
            string_list_add(files, string_copy(entry->d_name));
    if (listing)
        closedir(listing);
    free(index);
}

/* The names of the session's results in a folder, but for the dumps from which it numbers on. */
static StringList list_results(const Session *session, const char *folder)
{
    const char *name = path_name(session->stem);
    StringList files = {0};
    for (int k = 0; k < COUNT_OF(endings); k++) {
        char *file = string_format("%s%s", name, endings[k]);
        char *path = string_format("%s/%s", folder, file);
        if (is_plain_file(folder, file) &&
            (strcmp(endings[k], SUMMARY_ENDING) != 0 || summary_is_ours(path)))
            string_list_add(&files, file);
        else
            free(file);
        free(path);
    }
    for (int k = -1; k < FILE_KINDS; k++) {
        char *stem = string_format("%s/%s%s", folder, k < 0 ? "" : average_prefixes[k], name);
        char *namesake = string_format("%s.rea", stem);
        if (k < 0 || !path_exists(namesake))
            add_series(&files, folder, path_name(stem), inputs_last_dump(session, stem) + 1);
        free(namesake);
        free(stem);
    }
    return files;
}

static bool ends_in(const Session *session, const char *file, const char *ending)
{
    const char *name = path_name(session->stem);
    return strncmp(file, name, strlen(name)) == 0 && strcmp(file + strlen(name), ending) == 0;
}

static void leave_out_state(const Session *session, StringList *files)
{
    const int count = files->count;
    files->count = 0;
    for (int k = 0; k < count; k++) {
        if (ends_in(session, files->items[k], STATE_ENDING))
            free(files->items[k]);
        else
            files->items[files->count++] = files->items[k];
    }
}

/* A run that failed before its first dump must not displace the results before it. */
static bool is_generation(const Session *session, const StringList *files, const char *aside)
{
    bool found = false;
    for (int k = 0; k < files->count && !found; k++) {
        char *path = path_beside(session->stem, files->items[k]);
        char *kept = string_format("%s/%s", aside, files->items[k]);
        const bool stand_in = ends_in(session, files->items[k], SPARE_STATE_ENDING) &&
                              !field_file_is_owned(path, session->stem);
        found = strcmp(path_extension(path), ".his") != 0 &&
                strcmp(path_extension(path), SUMMARY_ENDING) != 0 && !stand_in &&
                !program_same_file(path, kept);
        free(path);
        free(kept);
    }
    return found;
}

static bool check_aside(const Session *session, const char *aside, Error *error)
{
    for (int k = 0; k < session->restart_count; k++) {
        const Restart *restart = &session->restarts[k];
        char *place = restart->path ? realpath(restart->path, NULL) : NULL;
        char *folder = place ? path_folder(place) : NULL;
        const bool inside = folder && program_same_file(folder, aside);
        free(folder);
        free(place);
        if (inside)
            return error_input(error, session->path, restart->line,
                               "the restart file %s is among earlier results, which this run would "
                               "replace; rename the folder %s, and correct this line",
                               restart->path, aside);
    }
    return true;
}

static bool make_room(const Session *session, const char *aside, const char *mark, Error *error)
{
    if (mkdir(aside, 0777) != 0 && errno != EEXIST)
        return safe_file_failure(error, aside, errno);
    StringList files = list_results(session, aside);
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
static bool move(const Session *session, const char *name, const char *aside, bool spared,
                 Error *error)
{
    char *from = path_beside(session->stem, name), *to = string_format("%s/%s", aside, name);
    const bool stays = inputs_include(session, from) ||
                       (spared && ends_in(session, name, SPARE_STATE_ENDING)) ||
                       (session->listed_probe_count > 0 && ends_in(session, name, ".his"));
    const bool ok = stays ? link(from, to) == 0 || backup_copy(from, to, error)
                          : rename(from, to) == 0 || safe_file_failure(error, to, errno);
    free(from);
    free(to);
    return ok;
}

/* NAME.fld is left out if it is `spared`. */
static bool move_all(const Session *session, bool spared, bool *moved, Error *error)
{
    char *folder = path_folder(session->path), *aside = string_format(ASIDE_FOLDER, session->stem);
    char *mark = string_format("%s/.unfinished", aside);
    StringList files = list_results(session, folder);
    if (spared)
        leave_out_state(session, &files);
    const bool begun = path_exists(mark);
    *moved = begun || is_generation(session, &files, aside);
    bool ok = !*moved || (check_aside(session, aside, error) &&
                          (begun || make_room(session, aside, mark, error)));
    for (int k = 0; ok && *moved && k < files.count; k++)
        ok = move(session, files.items[k], aside, spared, error);
    if (ok)
        unlink(mark);
    string_list_clear(&files);
    free(mark);
    free(aside);
    free(folder);
    return ok;
}

/* Once NAME.fld has been spared it stays so, whatever later runs start from. */
bool results_set_aside(const Session *session, bool *moved, Error *error)
{
    char *state = string_format("%s" STATE_ENDING, session->stem);
    char *spare = string_format("%s" SPARE_STATE_ENDING, session->stem);
    const bool spared =
        path_is_file(state) && (path_is_file(spare) || inputs_came_from_elsewhere(session, state));
    bool ok =
        !inputs_came_from_elsewhere(session, spare) ||
        error_input(error, spare, 0,
                    "is the restart file, but results would replace it; give it another name");
    ok = ok && move_all(session, spared, moved, error);
    if (ok && spared && !path_is_file(spare))
        ok = backup_copy(state, spare, error);
    free(spare);
    free(state);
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
