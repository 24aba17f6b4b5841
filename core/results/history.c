/* Our layout is a table with a row per step. If NAME.his came as a Nek5000 probe list, it keeps
 * that layout, the list and then a row per point and step, and any table goes to NAME.table.his. */
#include "results/history.h"

#include "base/memory.h"
#include "results/integrals.h"
#include "results/probes.h"
#include "results/row_file.h"

enum { LISTED_DIGITS = 8, TABLE_DIGITS = 13 }; /* significant ones */

typedef struct {
    const Simulation *simulation; /* borrowed */
    bool listed;
    Probes *probes;
    Integrals *integrals; /* in a table; their columns follow the probes' */
    int column_count;
    int omitted;    /* of the last columns, from a file that was begun without them */
    double *values; /* [column] */
    RowFile file;   /* written by rank 0 */
} Sheet;

struct History {
    Simulation *simulation;
    bool measured;
    int sheet_count;
    Sheet sheets[2];
};

static bool add_sheet(History *history, bool listed, const char *extension, Error *error)
{
    Sheet *sheet = &history->sheets[history->sheet_count++];
    sheet->simulation = history->simulation;
    sheet->listed = listed;
    sheet->file.path = string_format("%s.%s", history->simulation->session->stem, extension);
    sheet->file.digits = listed ? LISTED_DIGITS : TABLE_DIGITS;
    sheet->file.heading_rows = listed ? history->simulation->session->listed_lines.count : 0;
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
         models_have_history(simulation->models)))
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
        probes_destroy(sheet->probes);
        integrals_destroy(sheet->integrals);
        free(sheet->values);
        row_file_release(&sheet->file);
    }
    free(history);
}

static void write_heading(const Sheet *sheet, const Session *session, FILE *stream)
{
    if (!sheet->listed) {
        fprintf(stream, "# %18s", "time");
        for (int k = 0; k < probes_column_count(sheet->probes); k++)
            fprintf(stream, " %19s", probes_column_name(sheet->probes, k));
        for (int k = 0; k < integrals_column_count(sheet->integrals) - sheet->omitted; k++)
            fprintf(stream, " %19s", integrals_column_name(sheet->integrals, k));
        fputc('\n', stream);
        return;
    }
    for (int k = 0; k < session->listed_lines.count; k++)
        fprintf(stream, "%s\n", session->listed_lines.items[k]);
}

static void write_rows(const void *context, bool first, FILE *stream)
{
    const Sheet *sheet = context;
    const Simulation *simulation = sheet->simulation;
    const int rows = sheet->listed ? simulation->session->listed_probe_count : 1;
    const int columns = (sheet->column_count - sheet->omitted) / rows;
    if (first)
        write_heading(sheet, simulation->session, stream);
    for (int row = 0; row < rows; row++) {
        for (int k = -1; k < columns; k++)
            fprintf(stream, sheet->listed ? " %14.*E" : " %19.*e", sheet->file.digits - 1,
                    k < 0 ? simulation->time : sheet->values[row * columns + k]);
        fputc('\n', stream);
    }
}

void history_checkpoint(History *history, Checkpoint *checkpoint)
{
    for (int k = 0; k < history->sheet_count; k++) {
        Sheet *sheet = &history->sheets[k];
        const int means = sheet->integrals ? integrals_mean_count(sheet->integrals) : 0;
        checkpoint_match(checkpoint, phrase_format("history.%d.columns", k).text,
                         sheet->column_count - means, "the list of probes and integrals");
        row_file_checkpoint(&sheet->file, checkpoint, phrase_format("history.%d.length", k).text,
                            history->simulation->time);
        /* Release 0.1.0 had no columns for the means. */
        bool has_means = !checkpoint_reading(checkpoint) && sheet->omitted == 0;
        checkpoint_flag(checkpoint, phrase_format("history.%d.means", k).text, &has_means);
        sheet->omitted = has_means || sheet->file.length == 0 ? 0 : means;
    }
}

void history_forget_files(History *history)
{
    for (int k = 0; k < history->sheet_count; k++) {
        row_file_forget(&history->sheets[k].file);
        history->sheets[k].omitted = 0;
    }
}

void history_force(const History *history)
{
    for (int k = 0; k < history->sheet_count; k++)
        row_file_force(&history->sheets[k].file);
}

bool history_cut_back(History *history, bool *complete, Error *error)
{
    for (int k = 0; k < history->sheet_count; k++)
        if (!row_file_cut_back(&history->sheets[k].file, complete, error))
            return false;
    return true;
}

void history_measure(History *history)
{
    history->measured = true;
    for (Sheet *sheet = history->sheets; sheet < history->sheets + history->sheet_count; sheet++) {
        probes_read(sheet->probes, sheet->values);
        if (sheet->integrals)
            integrals_read(sheet->integrals, sheet->values + probes_column_count(sheet->probes));
    }
}

void history_visit(const History *history,
                   void (*visit)(void *context, bool integral, const char *name, double value),
                   void *context)
{
    for (int s = 0; history->measured && s < history->sheet_count; s++) {
        const Sheet *sheet = &history->sheets[s];
        const int probes = probes_column_count(sheet->probes);
        for (int k = 0; k < sheet->column_count; k++)
            visit(context, k >= probes,
                  k < probes ? probes_column_name(sheet->probes, k)
                             : integrals_column_name(sheet->integrals, k - probes),
                  sheet->values[k]);
    }
}

bool history_record(History *history, Error *error)
{
    const Comm *comm = &history->simulation->domain->comm;
    bool ok = true;
    history_measure(history);
    for (Sheet *sheet = history->sheets; sheet < history->sheets + history->sheet_count; sheet++)
        ok = ok && (comm->rank > 0 || row_file_add(&sheet->file, write_rows, sheet, error));
    return comm_agree(comm, ok, error);
}

void history_report(const History *history, FILE *stream)
{
    const Integrals *integrals = history->sheets[history->sheet_count - 1].integrals;
    if (integrals && history->simulation->domain->comm.rank == 0)
        integrals_report(integrals, stream);
}
