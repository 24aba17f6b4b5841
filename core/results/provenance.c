#include "results/provenance.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text_number.h"
#include "models/descriptions.h"
#include "session/edit/outline.h"

#define HEADING "Lobatto: the values that made the results, version 1"
#define RUN_MARK "@run"
#define FILE_MARK "@file "
#define START_MARK "@start "

char *provenance_properties_path(const char *stem, int dump)
{
    return string_format("%s" PROVENANCE_ENDING "%05d", stem, dump);
}

/* Two checksums of blocks from the file's start to its end: a large file costs no more than a small
 * one. 0 if it cannot be read. */
static uint64_t fingerprint(const char *path)
{
    enum { BLOCKS = 64, BLOCK_SIZE = 4096 };
    Error unread;
    int64_t size = 0;
    FILE *stream = path_open(path, &size, &unread);
    if (!stream)
        return 0;
    const bool whole = size <= (int64_t)BLOCKS * BLOCK_SIZE;
    unsigned char block[BLOCK_SIZE];
    uLong crc = (uint32_t)size, adler = 1;
    for (int k = 0; k < BLOCKS && !feof(stream); k++) {
        if (!whole && fseeko(stream, (size - BLOCK_SIZE) * k / (BLOCKS - 1), SEEK_SET) != 0)
            break;
        const size_t count = fread(block, 1, sizeof block, stream);
        if (ferror(stream))
            break;
        crc = crc32_z(crc, block, count);
        adler = adler32_z(adler, block, count);
    }
    fclose(stream);
    return (uint64_t)crc << 32 | adler;
}

/* Writing -------------------------------------------------------------------------------------- */

struct Provenance {
    const Session *session; /* borrowed */
    char *path;
    bool adds, begun;
    double start; /* or NaN */
};

Provenance *provenance_create(const Session *session, bool adds)
{
    Provenance *provenance = NEW(Provenance);
    *provenance = (Provenance){session, string_format("%s" PROVENANCE_ENDING, session->stem), adds,
                               false, NAN};
    return provenance;
}

void provenance_set_start(Provenance *provenance, double time)
{
    provenance->start = time;
}

void provenance_destroy(Provenance *provenance)
{
    if (provenance)
        free(provenance->path);
    free(provenance);
}

/* The record so far, less a last line that a kill has cut; or NULL. */
static char *read_earlier(const char *path)
{
    Error absent;
    size_t size = 0;
    char *text = text_read_bytes(path, &size, &absent);
    if (text && strncmp(text, HEADING "\n", strlen(HEADING "\n")) == 0) {
        strrchr(text, '\n')[1] = '\0';
        return text;
    }
    free(text);
    return NULL;
}

static bool begin(Provenance *provenance, const char *line, Error *error)
{
    char *outline = outline_format(provenance->session);
    if (!outline)
        return safe_file_failure(error, provenance->path, ENOMEM);
    char *earlier = provenance->adds ? read_earlier(provenance->path) : NULL;
    SafeFile *file = safe_file_create(provenance->path, error);
    if (file)
        fprintf(safe_file_stream(file), "%s" RUN_MARK "\n%s%s", earlier ? earlier : HEADING "\n",
                outline, line);
    if (file && !isnan(provenance->start))
        fprintf(safe_file_stream(file), START_MARK "%.17g\n", provenance->start);
    free(earlier);
    free(outline);
    provenance->begun = file && safe_file_commit(file, error);
    return provenance->begun;
}

static bool append(const Provenance *provenance, const char *line, Error *error)
{
    FILE *stream = fopen(provenance->path, "a");
    const bool written = stream && fputs(line, stream) >= 0;
    return (stream && fclose(stream) == 0 && written) ||
           safe_file_failure(error, provenance->path, errno);
}

bool provenance_add(Provenance *provenance, const char *path, int properties, Error *error)
{
    const bool has = properties != NO_PROPERTIES;
    char *beside = has ? provenance_properties_path(provenance->session->stem, properties) : NULL;
    char *line = has ? string_format(FILE_MARK "%016" PRIx64 " %016" PRIx64 " %d\n",
                                     fingerprint(path), fingerprint(beside), properties)
                     : string_format(FILE_MARK "%016" PRIx64 "\n", fingerprint(path));
    const bool ok = provenance->begun && path_exists(provenance->path)
                        ? append(provenance, line, error)
                        : begin(provenance, line, error);
    free(line);
    free(beside);
    return ok;
}

/* Reading -------------------------------------------------------------------------------------- */

typedef struct {
    long first, end;  /* the lines of its outline */
    Session *session; /* once needed */
    double start;
} PastRun;

typedef struct {
    uint64_t fingerprint, properties_fingerprint;
    int properties, run;
    long line;
} PastFile;

struct Ledger {
    Text *text;
    int run_count, file_count;
    PastRun *runs;   /* [run] */
    PastFile *files; /* [file], by fingerprint and then by line */
};

static void add_file(Ledger *ledger, long line)
{
    char *at = ledger->text->lines[line] + strlen(FILE_MARK);
    PastFile file = {.properties = NO_PROPERTIES, .run = ledger->run_count - 1, .line = line};
    file.fingerprint = strtoull(at, &at, 16);
    file.properties_fingerprint = strtoull(at, &at, 16);
    free_integer(&(FreeValues){.at = at}, &file.properties);
    ledger->files = memory_grow(ledger->files, (size_t)ledger->file_count, sizeof file);
    ledger->files[ledger->file_count++] = file;
}

static int by_fingerprint(const void *left, const void *right)
{
    const PastFile *a = left, *b = right;
    if (a->fingerprint != b->fingerprint)
        return a->fingerprint > b->fingerprint ? 1 : -1;
    return (a->line > b->line) - (a->line < b->line);
}

Ledger *ledger_read(const char *path, Error *error)
{
    Text *text = text_read(path, error);
    if (!text)
        return NULL;
    if (text->line_count == 0 || strcmp(text->lines[0], HEADING) != 0) {
        error_input(error, path, 1,
                    "this is no record that this version of Lobatto can read; use the version "
                    "that wrote it, or solve the session again");
        text_destroy(text);
        return NULL;
    }
    Ledger *ledger = NEW(Ledger);
    ledger->text = text;
    for (long line = 1; line < text->line_count - text->unended; line++) {
        PastRun *last = ledger->run_count > 0 ? &ledger->runs[ledger->run_count - 1] : NULL;
        if (strcmp(text->lines[line], RUN_MARK) == 0) {
            ledger->runs = memory_grow(ledger->runs, (size_t)ledger->run_count, sizeof(PastRun));
            ledger->runs[ledger->run_count++] = (PastRun){line + 1, line + 1, NULL, -INFINITY};
        } else if (last && text_starts_with(text->lines[line], FILE_MARK)) {
            add_file(ledger, line);
        } else if (last && text_starts_with(text->lines[line], START_MARK)) {
            free_number(&(FreeValues){.at = text->lines[line] + strlen(START_MARK)}, &last->start);
        } else if (last && last->end == line) {
            last->end++;
        }
    }
    if (ledger->file_count > 1)
        qsort(ledger->files, (size_t)ledger->file_count, sizeof(PastFile), by_fingerprint);
    return ledger;
}

void ledger_destroy(Ledger *ledger)
{
    if (!ledger)
        return;
    for (int k = 0; k < ledger->run_count; k++)
        session_destroy(ledger->runs[k].session);
    free(ledger->runs);
    free(ledger->files);
    text_destroy(ledger->text);
    free(ledger);
}

int ledger_run_count(const Ledger *ledger)
{
    return ledger->run_count;
}

double ledger_run_start(const Ledger *ledger, int run)
{
    return ledger->runs[run].start;
}

Session *ledger_run_session(Ledger *ledger, int run, int element_count, Error *error)
{
    PastRun *past = &ledger->runs[run];
    if (!past->session)
        past->session = outline_parse(ledger->text, model_descriptions(), past->first, past->end,
                                      element_count, error);
    return past->session;
}

/* Two runs may write the same bytes; the file that is there is then the later one's. */
static const PastFile *latest_with(const Ledger *ledger, uint64_t wanted)
{
    int low = 0, high = ledger->file_count;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (ledger->files[middle].fingerprint <= wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 && ledger->files[low - 1].fingerprint == wanted ? &ledger->files[low - 1] : NULL;
}

static char *find_properties(const Ledger *ledger, const PastFile *file)
{
    char *stem = path_without_extension(ledger->text->path);
    char *path = provenance_properties_path(stem, file->properties);
    free(stem);
    if (fingerprint(path) == file->properties_fingerprint)
        return path;
    free(path);
    return NULL;
}

bool ledger_find(Ledger *ledger, const char *path, const FieldHeader *header, Origin *origin,
                 Error *error)
{
    *origin = (Origin){0};
    const PastFile *file = latest_with(ledger, fingerprint(path));
    if (!file)
        return true;
    origin->session = ledger_run_session(ledger, file->run, header->element_count, error);
    if (!origin->session)
        return false;
    origin->has_properties = file->properties >= 0 || file->properties == UNKNOWN_PROPERTIES;
    origin->averaged = file->properties < NO_PROPERTIES;
    origin->properties = file->properties >= 0 ? find_properties(ledger, file) : NULL;
    return true;
}
