#include "postnek/data/dump_list.h"

#include <dirent.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"

static const char DIGITS[] = "0123456789";

double file_stamp(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0
               ? (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec
               : 0;
}

double file_size(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? (double)status.st_size : 0;
}

bool dump_entry_equal(const DumpEntry *a, const DumpEntry *b)
{
    return strcmp(a->path, b->path) == 0 && a->part == b->part && a->stamp == b->stamp;
}

static void add_entry(DumpList *list, DumpEntry entry)
{
    entry.path = string_copy(entry.path);
    list->entries = memory_grow(list->entries, (size_t)list->count, sizeof entry);
    list->entries[list->count++] = entry;
}

static void remove_entry(DumpList *list, int k)
{
    free(list->entries[k].path);
    list->count--;
    memmove(list->entries + k, list->entries + k + 1,
            (size_t)(list->count - k) * sizeof(DumpEntry));
}

void dump_list_clear(DumpList *list)
{
    while (list->count > 0)
        remove_entry(list, list->count - 1);
    free(list->entries);
    *list = (DumpList){0};
}

FieldFile *dump_entry_open(const DumpEntry *entry, Error *error)
{
    return entry->part > 0 && file_stamp(entry->path) == entry->stamp
               ? field_file_open_at(entry->path, entry->place, error)
               : field_file_open(entry->path, entry->part, error);
}

/* Why a dump is unreadable is told when it is chosen. */
static void read_headers(DumpList *list, DumpEntry entry)
{
    Error later;
    FieldFile *file = field_file_open(entry.path, 1, &later);
    bool found = file != NULL, whole = found;
    while (found && whole) {
        DumpEntry part = entry;
        part.readable = true;
        part.header = *field_file_header(file);
        part.place = field_file_place(file);
        part.part = part.place.dump;
        add_entry(list, part);
        whole = field_file_next(file, &found, &later);
    }
    if (!whole)
        add_entry(list, entry);
    field_file_close(file);
}

/* The search begins at `*next` and goes round, since files are mostly asked for in their order. */
static void add_file(DumpList *list, const char *path, const DumpList *known, int *next)
{
    const DumpEntry entry = {.path = (char *)path, .stamp = file_stamp(path)};
    const int before = list->count;
    int at = *next;
    while (at < *next + known->count && strcmp(known->entries[at % known->count].path, path) != 0)
        at++;
    if (at < *next + known->count) {
        for (at %= known->count; at < known->count && strcmp(known->entries[at].path, path) == 0;
             at++)
            if (known->entries[at].readable && known->entries[at].stamp == entry.stamp)
                add_entry(list, known->entries[at]);
        *next = at;
    }
    if (list->count == before)
        read_headers(list, entry);
}

static void link_geometry(DumpList *list)
{
    for (int k = 0, latest = -1; k < list->count; k++) {
        DumpEntry *entry = &list->entries[k];
        latest = entry->readable && entry->header.has[STORED_COORDINATES] ? k : latest;
        entry->geometry = latest;
    }
}

void dump_list_add_file(DumpList *list, const char *path, const DumpList *known)
{
    add_file(list, path, known, &(int){0});
    link_geometry(list);
}

/* The number in NAME0.f00012 or NAME.fld12, or -1 for another name. */
static long dump_number(const char *file, const char *name)
{
    if (strncmp(file, name, strlen(name)) != 0)
        return -1;
    const char *rest = file + strlen(name);
    const size_t zeros = strspn(rest, "0");
    const char *mark = zeros > 0 ? ".f" : ".fld";
    if (strncmp(rest + zeros, mark, strlen(mark)) != 0)
        return -1;
    rest += zeros + strlen(mark);
    return *rest && !rest[strspn(rest, DIGITS)] ? strtol(rest, NULL, 10) : -1;
}

static int by_number(const void *left, const void *right)
{
    const DumpEntry *a = left, *b = right;
    return a->number != b->number ? (a->number > b->number) - (a->number < b->number)
                                  : strcmp(a->path, b->path);
}

/* `within` is "" or a subfolder with its slash. */
static void list_names(DumpList *names, const char *stem, const char *within)
{
    char *folder = path_folder(stem), *place = string_format("%s/%s", folder, within);
    DIR *listing = opendir(place);
    for (const struct dirent *item; listing && (item = readdir(listing));) {
        const long number = dump_number(item->d_name, path_name(stem));
        if (number < 0)
            continue;
        char *name = string_format("%s%s", within, item->d_name), *path = path_beside(stem, name);
        add_entry(names, (DumpEntry){.path = path, .number = number, .stamp = file_stamp(path)});
        free(name);
        free(path);
    }
    if (listing)
        closedir(listing);
    free(place);
    free(folder);
}

/* With ten files or more to a dump the first is NAME00; beside NAME0, that is another session's. */
static void keep_shortest_zeros(DumpList *names, const char *stem)
{
    const size_t length = strlen(path_name(stem));
    size_t fewest = SIZE_MAX;
    for (int k = 0; k < names->count; k++) {
        const size_t zeros = strspn(path_name(names->entries[k].path) + length, "0");
        fewest = zeros > 0 && zeros < fewest ? zeros : fewest;
    }
    for (int k = names->count - 1; k >= 0; k--) {
        const size_t zeros = strspn(path_name(names->entries[k].path) + length, "0");
        char *other = string_format("%s%0*d.rea", stem, zeros > 1 ? (int)zeros - 1 : 1, 0);
        if (fewest != SIZE_MAX && (zeros != fewest || (zeros > 1 && path_is_file(other))))
            remove_entry(names, k);
        free(other);
    }
}

/* A dump beyond those in the index, and older than the last of them, is left from an earlier run.
 */
static void drop_stale(DumpList *names, const char *stem)
{
    Error absent;
    char *path = string_format("%s.nek5000", stem);
    Text *index = text_read(path, &absent);
    for (long line = 0; index && line < index->line_count; line++) {
        const char *key = text_find(index->lines[line], "numtimesteps:");
        const long count = key ? strtol(strchr(key, ':') + 1, NULL, 10) : 0;
        while (count > 0 && names->count > count &&
               names->entries[names->count - 1].stamp < names->entries[count - 1].stamp)
            remove_entry(names, names->count - 1);
    }
    text_destroy(index);
    free(path);
}

static void merge_latest(DumpList *list, const char *stem, const DumpList *known)
{
    char *path = field_latest_path(stem);
    const int numbered = list->count;
    if (path_exists(path))
        dump_list_add_file(list, path, known);
    free(path);
    if (numbered == 0 || list->count != numbered + 1)
        return;
    const DumpEntry *last = &list->entries[numbered - 1], *latest = &list->entries[numbered];
    if (last->readable && latest->readable && last->header.step == latest->header.step &&
        last->header.time == latest->header.time)
        remove_entry(list, numbered - 1);
}

DumpList dump_list_find(const char *stem, const DumpList *known)
{
    static const char *const folders[] = {"", "A0/", "A00/", "A000/"};
    DumpList names = {0}, list = {0};
    for (int k = 0; k < COUNT_OF(folders) && names.count == 0; k++)
        list_names(&names, stem, folders[k]);
    keep_shortest_zeros(&names, stem);
    if (names.count > 1)
        qsort(names.entries, (size_t)names.count, sizeof(DumpEntry), by_number);
    drop_stale(&names, stem);
    for (int k = 0, next = 0; k < names.count; k++)
        add_file(&list, names.entries[k].path, known, &next);
    dump_list_clear(&names);
    merge_latest(&list, stem, known);
    link_geometry(&list);
    return list;
}

char *dump_stem(const char *path)
{
    const char *ending = strstr(path_name(path), SPARE_STATE_ENDING);
    if (ending && strcmp(ending, SPARE_STATE_ENDING) == 0)
        return string_format("%.*s", (int)(ending - path), path);
    char *stem = path_without_extension(path);
    const char *extension = path_extension(path);
    const size_t length = strlen(stem);
    if (strncmp(extension, ".f", 2) == 0 && text_is_digit(extension[2]) && length > 1 &&
        text_is_digit(stem[length - 1]))
        stem[length - 1] = '\0';
    return stem;
}

int dump_list_nearest(const DumpList *list, double time, int otherwise)
{
    double nearest = INFINITY;
    int dump = otherwise;
    for (int k = 0; k < list->count; k++) {
        const DumpEntry *entry = &list->entries[k];
        if (entry->readable && fabs(entry->header.time - time) <= nearest) {
            nearest = fabs(entry->header.time - time);
            dump = k;
        }
    }
    return dump;
}
