/* Two empty files make this safe against a kill at any moment.
 *
 * .NAME.unfinished lies beside the session from the start of a run to its finish, if there is a
 * NAME.old to protect. It tells the next run that these results must not displace those. Taking a
 * finished run further does not bring it back.
 *
 * MOVING_MARK lies in a folder while results move there, so that the next run completes the move
 * and does not delete its first half. */
#include "results/set_aside.h"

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
#include "results/inputs.h"
#include "results/result_files.h"
#include "results/summary_file.h"
#include "session/form_tables.h"

#define MOVING_MARK "%s/.unfinished"

typedef struct {
    const Session *session;
    bool spared;                           /* NAME.fld is input, and no result */
    char *home, *old, *older, *unfinished; /* the folders */
    ResultFiles files;                     /* at home */
} Clearing;

static char *unfinished_mark(const char *stem)
{
    char *name = string_format(".%s.unfinished", path_name(stem)), *path = path_beside(stem, name);
    free(name);
    return path;
}

void results_mark_finished(const char *stem)
{
    char *mark = unfinished_mark(stem);
    unlink(mark);
    free(mark);
}

static bool make_mark(const char *mark, const char *shown, Error *error)
{
    FILE *stream = fopen(mark, "w");
    return (stream && fclose(stream) == 0) ||
           safe_file_failure(error, shown, errno == ENOTDIR ? EEXIST : errno);
}

static bool is_being_filled(const char *folder)
{
    char *mark = string_format(MOVING_MARK, folder);
    const bool found = path_exists(mark);
    free(mark);
    return found;
}

static bool summary_says_finished(const char *stem)
{
    Error unreadable;
    Outcome outcome = OUTCOME_FAILED;
    StringList warnings = {0};
    summary_read(stem, &outcome, &warnings, &unreadable);
    string_list_clear(&warnings);
    return outcome <= OUTCOME_DOUBTFUL;
}

static bool is_left_out(const Clearing *clearing, const ResultFile *file)
{
    return clearing->spared && strcmp(file->ending, STATE_ENDING) == 0;
}

/* Whether the new run needs the file at `path`, which is then in both places. */
static bool stays(const Clearing *clearing, const ResultFile *file, const char *path)
{
    return file->inherited || inputs_include(clearing->session, path) ||
           (clearing->spared && strcmp(file->ending, SPARE_STATE_ENDING) == 0) ||
           (clearing->session->listed_probe_count > 0 && strcmp(file->ending, ".his") == 0);
}

static bool is_kept_in(const char *folder, const ResultFile *file, const char *path)
{
    char *kept = string_format("%s/%s", folder, file->name);
    const bool same = program_same_file(path, kept);
    free(kept);
    return same;
}

/* What the last run wrote: nothing, only such things as a history and a summary, or fields. */
typedef enum { WROTE_NOTHING, WROTE_TABLES, WROTE_FIELDS } Yield;

static Yield yield_of(const Clearing *clearing)
{
    Yield yield = WROTE_NOTHING;
    for (int k = 0; k < clearing->files.count && yield != WROTE_FIELDS; k++) {
        const ResultFile *file = &clearing->files.items[k];
        char *path = path_beside(clearing->session->stem, file->name);
        const bool stand_in = strcmp(file->ending, SPARE_STATE_ENDING) == 0 &&
                              !field_file_is_owned(path, clearing->session->stem);
        const bool earlier = file->inherited || stand_in || is_left_out(clearing, file) ||
                             is_kept_in(clearing->old, file, path) ||
                             is_kept_in(clearing->unfinished, file, path);
        if (!earlier && (file->holds_fields || !stays(clearing, file, path)))
            yield = file->holds_fields ? WROTE_FIELDS : WROTE_TABLES;
        free(path);
    }
    return yield;
}

static bool holds_fields(const Session *session, const char *folder)
{
    ResultFiles files = result_files_list(session, folder);
    bool found = false;
    for (int k = 0; k < files.count; k++)
        found |= files.items[k].holds_fields;
    result_files_clear(&files);
    return found;
}

static bool check_restarts(const Session *session, const char *aside, Error *error)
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

/* Moves the results in a folder to `target`, or deletes them if that is NULL. */
static bool vacate(const Session *session, const char *folder, const char *target, Error *error)
{
    ResultFiles files = result_files_list(session, folder);
    bool ok = true;
    for (int k = 0; ok && k < files.count; k++) {
        char *from = string_format("%s/%s", folder, files.items[k].name);
        char *to = target ? string_format("%s/%s", target, files.items[k].name) : NULL;
        ok = (to ? rename(from, to) : unlink(from)) == 0 || safe_file_failure(error, from, errno);
        free(from);
        free(to);
    }
    result_files_clear(&files);
    return ok;
}

static bool begin_filling(const Session *session, const char *folder, Error *error)
{
    if (!check_restarts(session, folder, error))
        return false;
    if (is_being_filled(folder))
        return true;
    char *mark = string_format(MOVING_MARK, folder);
    const bool ok =
        (mkdir(folder, 0777) == 0 || errno == EEXIST || safe_file_failure(error, folder, errno)) &&
        vacate(session, folder, NULL, error) && make_mark(mark, folder, error);
    free(mark);
    return ok;
}

static void end_filling(const char *folder)
{
    char *mark = string_format(MOVING_MARK, folder);
    unlink(mark);
    free(mark);
}

/* Release 0.1.0 left no sign of how a run ended, so its results may be those of a killed one. */
static bool keep_old_too(const Clearing *clearing, StringList *notes, Error *error)
{
    const Session *session = clearing->session;
    if (!check_restarts(session, clearing->old, error) ||
        !begin_filling(session, clearing->older, error) ||
        !vacate(session, clearing->old, clearing->older, error))
        return false;
    end_filling(clearing->older);
    string_list_add(notes, string_format("The run before may not have finished, so what %s/ held "
                                         "is kept too, in %s/.",
                                         clearing->old, clearing->older));
    return true;
}

/* Results are replaced and never changed in place, so a second name is as good as a copy. With no
 * `folder`, the file is deleted. */
static bool move(const Clearing *clearing, const ResultFile *file, const char *folder, Error *error)
{
    char *from = path_beside(clearing->session->stem, file->name);
    char *to = folder ? string_format("%s/%s", folder, file->name) : NULL;
    const bool ok = stays(clearing, file, from)
                        ? !to || link(from, to) == 0 || backup_copy(from, to, error)
                        : (to ? rename(from, to) : unlink(from)) == 0 ||
                              safe_file_failure(error, to ? to : from, errno);
    free(from);
    free(to);
    return ok;
}

/* NULL if there is nothing to keep, or only tables that would displace fields. */
static const char *destination(const Clearing *clearing, bool unfinished)
{
    if (is_being_filled(clearing->old))
        return clearing->old;
    if (is_being_filled(clearing->unfinished))
        return clearing->unfinished;
    const Yield yield = yield_of(clearing);
    if (yield == WROTE_FIELDS)
        return unfinished && holds_fields(clearing->session, clearing->old) ? clearing->unfinished
                                                                            : clearing->old;
    return yield == WROTE_TABLES && !holds_fields(clearing->session, clearing->unfinished)
               ? clearing->unfinished
               : NULL;
}

static bool clear(const Clearing *clearing, const char *mark, StringList *notes, Error *error)
{
    const Session *session = clearing->session;
    const bool finished = summary_says_finished(session->stem);
    const char *folder = destination(clearing, !finished && path_exists(mark));
    const bool unsure = folder && folder == clearing->old && !finished &&
                        !is_being_filled(clearing->old) && holds_fields(session, clearing->old);
    bool ok = (!unsure || keep_old_too(clearing, notes, error)) &&
              (!folder || begin_filling(session, folder, error));
    for (int k = 0; ok && k < clearing->files.count; k++)
        ok = is_left_out(clearing, &clearing->files.items[k]) ||
             move(clearing, &clearing->files.items[k], folder, error);
    if (!ok || (path_exists(clearing->old) && !make_mark(mark, mark, error)))
        return false;
    if (folder) {
        end_filling(folder);
        string_list_add(
            notes, string_format("The results of the run before%s are now in %s/.",
                                 folder == clearing->old ? "" : ", which did not finish,", folder));
    }
    return true;
}

static bool is_result_in(const Session *session, const char *folder, const char *path)
{
    ResultFiles files = result_files_list(session, folder);
    bool found = false;
    for (int k = 0; k < files.count; k++)
        found |= is_kept_in(folder, &files.items[k], path);
    result_files_clear(&files);
    return found;
}

/* A table that has the name of a result is set aside with the results. One among those that are
 * aside already would be deleted. */
static bool check_tables(const Clearing *clearing, StringList *notes, Error *error)
{
    const Session *session = clearing->session;
    const char *folders[] = {clearing->old, clearing->older, clearing->unfinished};
    bool ok = true;
    for (int k = 0; ok && k < session->form_count; k++) {
        const Form *form = &session->forms[k];
        const Value *entry = &form->entries[TABLE_FILE];
        Error gone;
        char *path = form->kind == FORM_TABLE && entry->statement
                         ? form_table_path(session, form, &gone)
                         : NULL;
        if (path && is_result_in(session, clearing->home, path))
            string_list_add(notes,
                            string_format("Note: the file %s of the table %s has the name of a "
                                          "result. It is set aside with them, and the next run "
                                          "will not read the same table; copy it to another name.",
                                          path, form->name));
        for (int f = 0; ok && path && f < COUNT_OF(folders); f++)
            ok = !is_result_in(session, folders[f], path) ||
                 error_input(error, session->path, entry->line,
                             "the file %s of the table %s is among earlier results, which this run "
                             "would replace; copy it to another folder, and correct this line",
                             path, form->name);
        free(path);
    }
    return ok;
}

static bool move_all(const Session *session, bool spared, StringList *notes, Error *error)
{
    const char *stem = session->stem;
    Clearing clearing = {session,
                         spared,
                         .home = path_folder(session->path),
                         .old = string_format(ASIDE_FOLDER, stem),
                         .older = string_format("%s.older", stem),
                         .unfinished = string_format("%s.unfinished", stem)};
    clearing.files = result_files_list(session, clearing.home);
    char *mark = unfinished_mark(stem);
    const bool ok = check_tables(&clearing, notes, error) && clear(&clearing, mark, notes, error);
    free(mark);
    result_files_clear(&clearing.files);
    free(clearing.home);
    free(clearing.old);
    free(clearing.older);
    free(clearing.unfinished);
    return ok;
}

/* Once NAME.fld has been spared it stays so, whatever later runs start from. */
bool results_set_aside(const Session *session, StringList *notes, Error *error)
{
    char *state = string_format("%s" STATE_ENDING, session->stem);
    char *spare = string_format("%s" SPARE_STATE_ENDING, session->stem);
    const bool spared =
        path_is_file(state) && (path_is_file(spare) || inputs_came_from_elsewhere(session, state));
    bool ok =
        !inputs_came_from_elsewhere(session, spare) ||
        error_input(error, spare, 0,
                    "is the restart file, but results would replace it; give it another name");
    ok = ok && move_all(session, spared, notes, error);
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
