#include "postnek/quantities/records.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "postnek/quantities/catalogue.h"

static char *record_path(const Dataset *dataset, int file)
{
    return string_format("%s.%s", dataset->stem, file == 0 ? "his" : "table.his");
}

bool records_are_stale(const Records *records, const Dataset *dataset)
{
    bool stale = false;
    for (int file = 0; file < RECORD_FILES; file++) {
        char *path = record_path(dataset, file);
        stale = stale || file_stamp(path) != records->stamps[file];
        free(path);
    }
    return stale;
}

void records_clear(Records *records)
{
    for (int file = 0; file < RECORD_FILES; file++)
        data_table_clear(&records->tables[file]);
    for (int k = 0; k < records->station_count; k++)
        free(records->stations[k].name);
    free(records->stations);
    string_list_clear(&records->integrals);
    *records = (Records){0};
}

static Station node_station(const Dataset *dataset, int k)
{
    const HistoryPoint *point = &dataset->session->history[k];
    const Snapshot *snapshot = dataset->snapshot;
    Station station = {.name = string_format("point%d", k + 1),
                       .located = point->kind != HISTORY_INTEGRAL && point->element >= 0 &&
                                  point->element < snapshot->element_count};
    const int norder = dataset->session->settings.norder;
    const bool own_rule = dataset->current >= 0 || norder < 2 || norder > MAX_RULE_POINTS;
    const Rule rule = own_rule ? snapshot->rule : rule_gll(norder);
    double r[3] = {0};
    for (int d = 0; d < snapshot->dim; d++)
        r[d] = rule.points[(int)fmax(0, fmin(point->node[d], rule.n - 1))];
    if (station.located)
        station.position = snapshot_vector_at(snapshot, STORED_COORDINATES, point->element, r);
    return station;
}

bool session_station(const Dataset *dataset, int k, Station *station)
{
    const Session *session = dataset->session;
    const int probe = k - session->history_count, listed = probe - session->probe_count;
    if (listed >= dataset->present->listed_probe_count)
        return false;
    if (probe < 0)
        *station = node_station(dataset, k);
    else if (listed < 0)
        *station = (Station){string_copy(session->probes[probe].name), true,
                             vector_from(session->probes[probe].position)};
    else
        *station = (Station){string_format("probe%d", listed + 1), true,
                             vector_from(dataset->present->listed_probes[listed].position)};
    return true;
}

const Station *records_station(const Records *records, const char *name)
{
    bool like_column = false;
    for (const DataTable *table = records->tables; table < records->tables + RECORD_FILES; table++)
        for (int k = 1; k < table->names.count; k++) {
            if (strcmp(table->names.items[k], name) == 0)
                return NULL;
            like_column |= text_equal(table->names.items[k], name);
        }
    const Station *alike = NULL;
    int count = 0;
    for (int k = 0; k < records->station_count; k++) {
        const Station *station = &records->stations[k];
        if (strcmp(station->name, name) == 0)
            return station;
        if (text_equal(station->name, name) && count++ == 0)
            alike = station;
    }
    return count == 1 && !like_column ? alike : NULL;
}

static void add_station(Records *records, Station station)
{
    records->stations =
        memory_grow(records->stations, (size_t)records->station_count, sizeof station);
    records->stations[records->station_count++] = station;
}

/* Reading -------------------------------------------------------------------------------------- */

typedef struct {
    const Text *text;
    long line, end; /* the next line, and the one past the last whole one */
    Error *error;
} Rows;

/* The next line that is neither blank nor a comment, or NULL. */
static const char *next_row(Rows *lines)
{
    while (lines->line < lines->end) {
        const char *row = text_skip_blanks(lines->text->lines[lines->line++]);
        if (*row && *row != '#')
            return row;
    }
    return NULL;
}

static int count_numbers(const char *row)
{
    FreeValues numbers = {.at = row};
    double unused = 0;
    int count = 0;
    while (count < 1000 && free_number(&numbers, &unused))
        count++;
    return count;
}

static bool read_numbers(const Rows *lines, const char *row, int count, double *first, double *rest)
{
    FreeValues numbers = {.at = row};
    for (int k = 0; k < count; k++)
        if (!free_number(&numbers, k == 0 ? first : &rest[k - 1]))
            return error_input(lines->error, lines->text->path, lines->line,
                               "this row should have %d numbers; correct or delete it", count);
    return true;
}

/* A row holds `parts` lines, each a time and its part of the values. A row replaces those at or
 * after its time, which a restart has gone over again. */
static bool read_rows(Rows *lines, DataTable *table, int parts)
{
    const int columns = table->names.count, each = (columns - 1) / parts;
    double *values = NEW_ARRAY(double, columns);
    bool ok = true;
    int part = 0;
    for (const char *row; ok && (row = next_row(lines)); part = (part + 1) % parts) {
        ok = read_numbers(lines, row, each + 1, values, values + 1 + part * each);
        if (!ok || part < parts - 1)
            continue;
        while (table->row_count > 0 && data_table_row(table, table->row_count - 1)[0] >= values[0])
            table->row_count--;
        memcpy(data_table_add_row(table), values, (size_t)columns * sizeof *values);
    }
    free(values);
    return ok;
}

static bool read_table(Rows *lines, DataTable *table)
{
    const char *heading = "";
    for (long k = 0; k < lines->end && strchr("#", *text_skip_blanks(lines->text->lines[k])); k++)
        heading = *lines->text->lines[k] ? text_skip_blanks(lines->text->lines[k]) + 1 : heading;
    for (const char *at = text_skip_blanks(heading); *at;
         at = text_skip_blanks(at + strcspn(at, " \t")))
        string_list_add(&table->names, text_trimmed_copy(at, strcspn(at, " \t")));
    return table->names.count == 0 || read_rows(lines, table, 1);
}

/* A probe list does not name its columns. They are what the dumps hold, or what the session asks to
 * be written, whichever fits their number. */
static void name_listed_values(const Dataset *dataset, int count, StringList *names)
{
    static const char *const plain[] = {"ux", "uy", "uz", "pressure", "temp"};
    const Snapshot *snapshot = dataset->snapshot;
    const FieldChoice *output = &dataset->session->output;
    const bool asked[] = {output->velocity, output->pressure, output->temperature};
    for (int attempt = 0; attempt < 3 && names->count != count; attempt++) {
        string_list_clear(names);
        for (int k = 0; k < COUNT_OF(plain); k++) {
            const int field = k < 3 ? 0 : k - 2;
            const bool stored = snapshot->stored[STORED_VELOCITY + field] != NULL;
            if ((k != 2 || snapshot->dim == 3) && (attempt == 0   ? stored && asked[field]
                                                   : attempt == 1 ? stored
                                                                  : asked[field]))
                string_list_add(names, string_copy(plain[k]));
        }
        for (int k = 0;
             names->count < count && k < MAX_SCALARS && snapshot->stored[STORED_SCALAR + k]; k++) {
            const FieldInfo *info =
                field_table_at_place(dataset->session->field_table, FIELD_SCALAR + k);
            string_list_add(names, info && !info->about_axis ? string_copy(info->column)
                                                             : string_format("ps%d", k + 1));
        }
    }
    if (names->count != count)
        string_list_clear(names);
    while (names->count < count)
        string_list_add(names, string_format("value%d", names->count + 1));
}

static bool read_list(Rows *lines, Records *records, DataTable *table, const Dataset *dataset)
{
    FreeValues first = {.at = next_row(lines)};
    int count = 0;
    if (!free_integer(&first, &count) || count < 1 || count > lines->end - lines->line ||
        count_numbers(first.at) > 0)
        return error_input(lines->error, lines->text->path, lines->line,
                           "this is not a history; it should begin with a # line of column names, "
                           "or with the number of probes");
    for (int k = 0; k < count; k++) {
        const char *row = next_row(lines);
        Vector x = {{0}};
        if (!read_numbers(lines, row ? row : "", dataset->snapshot->dim, x.x, x.x + 1))
            return false;
        add_station(records, (Station){string_format("probe%d", k + 1), true, x});
    }
    Rows ahead = *lines;
    const char *row = next_row(&ahead);
    if (!row || count_numbers(row) < 2)
        return true;
    StringList names = {0};
    name_listed_values(dataset, count_numbers(row) - 1, &names);
    string_list_add(&table->names, string_copy("time"));
    for (int k = 0; k < count * names.count; k++)
        string_list_add(&table->names, string_format("probe%d.%s", k / names.count + 1,
                                                     names.items[k % names.count]));
    string_list_clear(&names);
    return read_rows(lines, table, count);
}

static bool read_record(Records *records, const Dataset *dataset, int file, const char *path,
                        Error *error)
{
    Text *text = text_read(path, error);
    if (!text)
        return false;
    Rows lines = {text, 0, text->line_count - text->unended, error};
    if (text->unended)
        records->doubt = phrase_format("%s:%ld: this last row has no line end and is left out; the "
                                       "file is cut off, or still being written",
                                       path, text->line_count);
    Rows ahead = lines;
    const bool listed = next_row(&ahead) && *text_skip_blanks(text->lines[0]) != '#';
    const bool ok = listed ? read_list(&lines, records, &records->tables[file], dataset)
                           : read_table(&lines, &records->tables[file]);
    text_destroy(text);
    return ok;
}

static bool is_owner(const char *name, const char *column, size_t length)
{
    return strncmp(column, name, length) == 0 && !name[length];
}

/* A column of a field's value is a history point's; any other is an integral. */
static void sort_column(Records *records, const Dataset *dataset, const char *column)
{
    const char *dot = strrchr(column, '.');
    const size_t length = dot ? (size_t)(dot - column) : 0;
    for (int k = 0; k < records->station_count; k++)
        if (is_owner(records->stations[k].name, column, length))
            return;
    Station station;
    for (int k = 0; session_station(dataset, k, &station); k++) {
        if (station.located && is_owner(station.name, column, length)) {
            add_station(records, station);
            return;
        }
        free(station.name);
    }
    if (dot && !dataset->has_parameters &&
        (catalogue_find(dot + 1) || catalogue_scalar_number(dot + 1)))
        add_station(records, (Station){.name = text_trimmed_copy(column, length)});
    else
        string_list_add(&records->integrals, string_copy(column));
}

bool records_update(Records *records, const Dataset *dataset, Error *error)
{
    if (!records_are_stale(records, dataset))
        return true;
    records_clear(records);
    bool ok = true;
    for (int file = 0; ok && file < RECORD_FILES; file++) {
        char *path = record_path(dataset, file);
        records->stamps[file] = file_stamp(path);
        ok = records->stamps[file] == 0 || read_record(records, dataset, file, path, error);
        free(path);
        for (int k = 1; ok && k < records->tables[file].names.count; k++)
            sort_column(records, dataset, records->tables[file].names.items[k]);
    }
    if (!ok)
        records_clear(records);
    return ok;
}
