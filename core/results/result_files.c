#include "results/result_files.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "models/table.h"
#include "results/averages.h"
#include "results/field_file.h"
#include "results/inputs.h"
#include "results/provenance.h"
#include "results/summary_file.h"

enum { LONGEST_PREFIX = 3 }; /* of a further series, as in Nek5000 */

typedef struct {
    const Session *session;
    const char *folder, *name; /* the second is the session's */
    char *user_text;           /* of its user file, or NULL */
    StringList prefixes;       /* of the series that were found, "" among them */
    ResultFiles files;
} Search;

static bool is_plain_file(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Takes over `name`. Returns the entry, or NULL if there is no such result. */
static ResultFile *add(Search *search, char *name, bool holds_fields, bool inherited)
{
    char *path = string_format("%s/%s", search->folder, name);
    const bool found = is_plain_file(path) &&
                       (strcmp(path_extension(name), SUMMARY_ENDING) != 0 || summary_is_ours(path));
    free(path);
    if (!found) {
        free(name);
        return NULL;
    }
    ResultFiles *files = &search->files;
    files->items = memory_grow(files->items, (size_t)files->count, sizeof *files->items);
    files->items[files->count] = (ResultFile){name, "", holds_fields, inherited};
    return &files->items[files->count++];
}

static void add_ending(Search *search, const char *ending, bool holds_fields, bool inherited)
{
    ResultFile *file =
        add(search, string_format("%s%s", search->name, ending), holds_fields, inherited);
    if (file)
        file->ending = file->name + strlen(search->name);
}

static bool is_another_session(const char *stem)
{
    char *rea = string_format("%s.rea", stem), *par = string_format("%s.par", stem);
    const bool found = path_exists(rea) || path_exists(par);
    free(rea);
    free(par);
    return found;
}

/* Whether the prefix stands in quotes, perhaps padded, as it does in a call of outpost. */
static bool quotes(const char *text, const char *prefix)
{
    for (const char *at = text; at && (at = strpbrk(at, "'\"")); at++) {
        const char *word = text_skip_blanks(at + 1);
        if (strncmp(word, prefix, strlen(prefix)) == 0 &&
            *text_skip_blanks(word + strlen(prefix)) == *at)
            return true;
    }
    return false;
}

static bool is_expected(const Search *search, const char *prefix)
{
    bool expected = quotes(search->user_text, prefix);
    for (int k = 0; k < FILE_KINDS; k++)
        expected |= strcmp(prefix, average_prefixes[k]) == 0;
    return expected;
}

/* A file of a further series bears the session's mark. Those of release 0.1.0 and of Nek5000 do
 * not, and are known by a prefix that this session writes. */
static bool is_own_dump(const Search *search, const char *file, const char *prefix,
                        const char *series)
{
    if (!*prefix || (is_expected(search, prefix) && !is_another_session(series)))
        return true;
    char *path = string_format("%s/%s", search->folder, file);
    const bool marked = field_file_mark(path) == field_series_mark(search->session->stem, series);
    free(path);
    return marked;
}

static void note_prefix(Search *search, const char *prefix)
{
    for (int k = 0; k < search->prefixes.count; k++)
        if (strcmp(search->prefixes.items[k], prefix) == 0)
            return;
    string_list_add(&search->prefixes, string_copy(prefix));
}

/* A dump is named PREFIX NAME 0.f NUMBER. */
static void consider_dump(Search *search, const char *file)
{
    const char *extension = path_extension(file);
    const int number = field_series_number(extension), length = (int)strlen(search->name);
    const int before = (int)(extension - file) - 1 - length;
    if (number < 0 || before < 0 || before > LONGEST_PREFIX || extension[-1] != '0' ||
        strncmp(file + before, search->name, (size_t)length) != 0)
        return;
    char *prefix = string_format("%.*s", before, file);
    char *series = field_series_stem(search->session->stem, prefix);
    const int last = inputs_last_dump(search->session, series);
    if (number > 0 && is_own_dump(search, file, prefix, series) &&
        add(search, string_copy(file), true, number <= last))
        note_prefix(search, prefix);
    free(series);
    free(prefix);
}

static void consider_properties(Search *search, const char *file, int last_inherited)
{
    const char *extension = path_extension(file);
    if (strncmp(extension, PROVENANCE_ENDING, strlen(PROVENANCE_ENDING)) != 0)
        return;
    const int number = (int)strtol(extension + strlen(PROVENANCE_ENDING), NULL, 10);
    char *own = provenance_properties_path(search->name, number);
    if (strcmp(own, file) == 0)
        add_ending(search, extension, false, number > 0 && number <= last_inherited);
    free(own);
}

ResultFiles result_files_list(const Session *session, const char *folder)
{
    static const char *const with_fields[] = {".chk~", ".chk", STATE_ENDING, SPARE_STATE_ENDING};
    static const char *const others[] = {".his", ".table.his", SUMMARY_ENDING};
    Search search = {session, folder, .name = path_name(session->stem)};
    Error unreadable;
    size_t size = 0;
    if (session->user_file)
        search.user_text = text_read_bytes(session->user_file, &size, &unreadable);
    const int last_inherited = inputs_last_dump(session, session->stem);

    for (int k = 0; k < COUNT_OF(with_fields); k++)
        add_ending(&search, with_fields[k], true, false);
    for (int k = 0; k < COUNT_OF(others); k++)
        add_ending(&search, others[k], false, false);
    for (int k = 0; models_table_ending(k); k++)
        if (*models_table_ending(k))
            add_ending(&search, models_table_ending(k), false, false);
    add_ending(&search, PROVENANCE_ENDING, false, last_inherited > 0);
    note_prefix(&search, "");
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        consider_dump(&search, entry->d_name);
        consider_properties(&search, entry->d_name, last_inherited);
    }
    if (listing)
        closedir(listing);
    for (int k = 0; k < search.prefixes.count; k++)
        add(&search, string_format("%s%s.nek5000", search.prefixes.items[k], search.name), false,
            false);
    string_list_clear(&search.prefixes);
    free(search.user_text);
    return search.files;
}

void result_files_clear(ResultFiles *files)
{
    for (int k = 0; k < files->count; k++)
        free(files->items[k].name);
    free(files->items);
    *files = (ResultFiles){0};
}
