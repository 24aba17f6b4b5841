/* Our layout is a table with a row per step. If NAME.his came as a Nek5000 probe list, it keeps
 * that layout, the list and then a row per point and step, and any table goes to NAME.table.his. */
#include "results/history.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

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
    FILE *stream;  /* on rank 0, once begun */
    double length; /* of the file's whole records, in bytes, on rank 0; 0 until it is begun */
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
         simulation->forced_flow || simulation->circuits))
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
    sheet->length = (double)ftello(safe_file_stream(file));
    return safe_file_commit(file, error);
}

/* The caller frees it. */
static char *format_record(const Sheet *sheet, const Simulation *simulation, size_t *size)
{
    enum { WIDEST = 24 };
    const int rows = sheet->listed ? simulation->session->listed_probe_count : 1;
    const int columns = sheet->column_count / rows;
    char *text = NEW_ARRAY(char, (size_t)rows *(columns + 2) * WIDEST);
    for (int row = 0; row < rows; row++) {
        for (int k = -1; k < columns; k++) {
            const double value = k < 0 ? simulation->time : sheet->values[row * columns + k];
            *size += snprintf(text + *size, WIDEST, sheet->listed ? " %14.7E" : " %19.12e", value);
        }
        text[(*size)++] = '\n';
    }
    return text;
}

/* A record goes out in one write, and is taken back if that fails, so that none is left cut off. */
static bool write_rows(Sheet *sheet, const Simulation *simulation, Error *error)
{
    if (sheet->length == 0 && !begin(sheet, simulation->session, error))
        return false;
    if (!sheet->stream) {
        if (!(sheet->stream = fopen(sheet->path, "a")))
            return safe_file_failure(error, sheet->path, errno);
        setvbuf(sheet->stream, NULL, _IONBF, 0);
    }
    size_t size = 0;
    char *text = format_record(sheet, simulation, &size);
    const bool ok = fwrite(text, 1, size, sheet->stream) == size ||
                    safe_file_failure(error, sheet->path, errno);
    free(text);
    if (ok)
        sheet->length += (double)size;
    else if (truncate(sheet->path, (off_t)sheet->length) != 0)
        error_append(error, "\nIts last row may be cut off.");
    return ok;
}

void history_keep(History *history, Checkpoint *checkpoint)
{
    for (int k = 0; k < history->sheet_count; k++) {
        Sheet *sheet = &history->sheets[k];
        checkpoint_match(checkpoint, phrase_format("history.%d.columns", k).text,
                         sheet->column_count, "the list of probes and integrals");
        checkpoint_numbers(checkpoint, phrase_format("history.%d.length", k).text, 1,
                           &sheet->length);
    }
}

void history_force(const History *history)
{
    for (int k = 0; k < history->sheet_count; k++)
        if (history->sheets[k].stream)
            safe_file_force(history->sheets[k].stream);
}

/* The length of the whole lines among a file's first bytes. */
static off_t whole_lines(const char *path, off_t length)
{
    FILE *stream = fopen(path, "rb");
    while (stream && length > 0 && fseeko(stream, length - 1, SEEK_SET) == 0 &&
           fgetc(stream) != '\n')
        length--;
    if (stream)
        fclose(stream);
    return length;
}

bool history_cut_back(History *history, bool *complete, Error *error)
{
    *complete = true;
    for (Sheet *sheet = history->sheets; sheet < history->sheets + history->sheet_count; sheet++) {
        struct stat status;
        const off_t size = stat(sheet->path, &status) == 0 ? status.st_size : 0;
        const off_t length =
            whole_lines(sheet->path, (double)size < sheet->length ? size : (off_t)sheet->length);
        *complete &= (double)length == sheet->length;
        sheet->length = (double)length;
        if (length > 0 && truncate(sheet->path, length) != 0)
            return safe_file_failure(error, sheet->path, errno);
    }
    return true;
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
