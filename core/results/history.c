/* Our layout is a table with a row per step. If NAME.his came as a Nek5000 probe list, it keeps
 * that layout, the list and then a row per point and step, and any table goes to NAME.table.his. */
#include "results/history.h"

#include <errno.h>

#include "base/memory.h"
#include "base/safe_file.h"
#include "results/integrals.h"
#include "results/probes.h"

typedef struct {
    bool listed;
    Probes *probes;
    Integrals *integrals; /* in a table; their columns follow the probes' */
    int column_count;
    double *values; /* [column] */
    char *path;
    FILE *stream; /* on rank 0, once begun */
} Sheet;

struct History {
    Simulation *simulation;
    int sheet_count;
    Sheet sheets[2];
};

static bool add_sheet(History *history, bool listed, const char *extension, Error *error)
{
    Sheet *sheet = &history->sheets[history->sheet_count++];
    sheet->listed = listed;
    sheet->path = string_format("%s.%s", history->simulation->session->stem, extension);
    sheet->probes = probes_create(history->simulation, listed, error);
    if (!sheet->probes ||
        (!listed && !(sheet->integrals = integrals_create(history->simulation, error))))
        return false;
    sheet->column_count = probes_column_count(sheet->probes) +
                          (listed ? 0 : integrals_column_count(sheet->integrals));
    sheet->values = NEW_ARRAY(double, sheet->column_count);
    return true;
}

History *history_create(Simulation *simulation, Error *error)
{
    const Session *session = simulation->session;
    History *history = NEW(History);
    history->simulation = simulation;
    const bool listed = session->listed_probe_count > 0;
    bool ok = add_sheet(history, listed, "his", error);
    if (ok && listed &&
        (session->history_count + session->probe_count + session->integral_count > 0 ||
         simulation->forced_flow))
        ok = add_sheet(history, false, "table.his", error);
    if (ok)
        return history;
    history_destroy(history);
    return NULL;
}

void history_destroy(History *history)
{
    for (int k = 0; history && k < history->sheet_count; k++) {
        Sheet *sheet = &history->sheets[k];
        if (sheet->stream)
            (void)fclose(sheet->stream); /* every row was flushed and checked */
        probes_destroy(sheet->probes);
        integrals_destroy(sheet->integrals);
        free(sheet->values);
        free(sheet->path);
    }
    free(history);
}

static void write_heading(const Sheet *sheet, const Session *session, FILE *stream)
{
    if (!sheet->listed) {
        fprintf(stream, "# %18s", "time");
        for (int k = 0; k < probes_column_count(sheet->probes); k++)
            fprintf(stream, " %19s", probes_column_name(sheet->probes, k));
        for (int k = 0; k < integrals_column_count(sheet->integrals); k++)
            fprintf(stream, " %19s", integrals_column_name(sheet->integrals, k));
        fputc('\n', stream);
        return;
    }
    fprintf(stream, "%d\n", session->listed_probe_count);
    for (int k = 0; k < session->listed_probe_count; k++)
        for (int c = 0; c < session->mesh->dim; c++)
            fprintf(stream, "%.15g%c", session->listed_probes[k].position[c],
                    c + 1 < session->mesh->dim ? ' ' : '\n');
}

static bool begin(Sheet *sheet, const Session *session, Error *error)
{
    SafeFile *file = safe_file_create(sheet->path, error);
    if (!file)
        return false;
    write_heading(sheet, session, safe_file_stream(file));
    if (!safe_file_commit(file, error))
        return false;
    sheet->stream = fopen(sheet->path, "a");
    return sheet->stream || safe_file_failure(error, sheet->path, errno);
}

static bool write_rows(Sheet *sheet, const Simulation *simulation, Error *error)
{
    if (!sheet->stream && !begin(sheet, simulation->session, error))
        return false;
    const int rows = sheet->listed ? simulation->session->listed_probe_count : 1;
    const int columns = sheet->column_count / rows;
    for (int row = 0; row < rows; row++) {
        for (int k = -1; k < columns; k++) {
            const double value = k < 0 ? simulation->time : sheet->values[row * columns + k];
            fprintf(sheet->stream, sheet->listed ? " %14.7E" : " %19.12e", value);
        }
        fputc('\n', sheet->stream);
    }
    return fflush(sheet->stream) == 0 || safe_file_failure(error, sheet->path, errno);
}

bool history_record(History *history, Error *error)
{
    const Comm *comm = &history->simulation->domain->comm;
    bool ok = true;
    for (Sheet *sheet = history->sheets; sheet < history->sheets + history->sheet_count; sheet++) {
        probes_read(sheet->probes, sheet->values);
        if (sheet->integrals)
            integrals_read(sheet->integrals, sheet->values + probes_column_count(sheet->probes));
        ok = ok && (comm->rank > 0 || write_rows(sheet, history->simulation, error));
    }
    return comm_agree(comm, ok, error);
}
