/* Between the layouts of field files. The dumps of all inputs are counted first, which finds a file
 * that is cut off before anything is written. Then they are converted one at a time. */
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text.h"
#include "results/field_values.h"
#include "tools/convert/convert.h"

typedef struct {
    const Conversion *conversion;
    Target target;
    int seen, first, last; /* dumps from `first` to `last` are converted, counting from 1 */
    char *series;          /* the stem, if each dump gets a file */
    SafeFile *text;
    bool renumbered; /* some scalar has changed its number */
} Job;

static Target choose_target(const Conversion *conversion)
{
    const char *ending = path_extension(conversion->output);
    if (conversion->target != TO_SUIT_NAME)
        return conversion->target;
    return text_equal(ending, ".txt") ||
                   (text_starts_with(ending, ".fld") && text_is_digit(ending[strlen(".fld")]))
               ? TO_TEXT
               : TO_STD;
}

static bool spare_inputs(const Conversion *conversion, const char *output, Error *error)
{
    for (int k = 0; k < conversion->input_count; k++)
        if (!convert_spares(conversion->inputs[k], output, error))
            return false;
    return true;
}

static bool write_dump(Job *job, FieldValues *dump, Error *error)
{
    const Conversion *conversion = job->conversion;
    FieldHeader *header = &dump->header;
    if (conversion->word_size > 0)
        header->word_size = conversion->word_size;
    else if (job->target == TO_TEXT || job->series) /* VTK misreads 8-byte dumps in 2-D */
        header->word_size = sizeof(float);
    else if (header->word_size == 0)
        header->word_size = sizeof(double); /* text may hold any number of digits */
    if (job->target == TO_TEXT) {
        field_values_print(dump, safe_file_stream(job->text));
        return true;
    }
    if (job->target == TO_OLD_BINARY)
        return field_values_write_old(dump, conversion->output, error);
    for (int quantity = STORED_SCALAR + 1; quantity < MAX_STORED; quantity++)
        job->renumbered |= header->has[quantity] && !header->has[quantity - 1];
    char *path = job->series ? field_series_path(job->series, job->seen - job->first + 1)
                             : string_copy(conversion->output);
    const bool ok = field_values_write_std(dump, path, error);
    free(path);
    return ok;
}

static bool pass_dump(Job *job, const FieldFile *file, Error *error)
{
    job->seen++;
    if (job->seen < job->first || job->seen > job->last)
        return true;
    FieldValues *dump = field_values_read(file, job->conversion->norder, error);
    const bool ok = dump && write_dump(job, dump, error);
    field_values_destroy(dump);
    return ok;
}

/* Stops after dump `until`, so that a whole one can be taken from a file that is cut off later. */
static bool pass_dumps(Job *job, int until, Error *error)
{
    bool ok = true;
    job->seen = 0;
    for (int k = 0; ok && k < job->conversion->input_count && (!until || job->seen < until); k++) {
        FieldFile *file = field_file_open(job->conversion->inputs[k], 1, error);
        ok = file != NULL;
        for (bool more = true; ok && more;) {
            ok = pass_dump(job, file, error);
            more = job->seen != until;
            ok = ok && (!more || field_file_next(file, &more, error));
        }
        field_file_close(file);
    }
    return ok;
}

static bool check_request(const Job *job, Error *error)
{
    const Conversion *conversion = job->conversion;
    if (job->series && job->target != TO_STD)
        return error_input(error, conversion->output, 0,
                           "an index lists #std files; leave out --layout, or use another name");
    if (job->target == TO_OLD_BINARY && conversion->word_size == sizeof(double))
        return error_input(error, "--bytes", 0,
                           "the old binary layout has 4-byte values only; use --layout std");
    for (int k = 0; k < conversion->input_count; k++)
        if (text_equal(path_extension(conversion->inputs[k]), ".nek5000"))
            return error_input(error, conversion->inputs[k], 0,
                               "is only an index; name the dumps themselves, as in NAME0.f0*");
    /* The last name that a wildcard gives would be overwritten if OUT were forgotten. */
    if (conversion->input_count > 1 && conversion->target == TO_SUIT_NAME && !job->series &&
        path_exists(conversion->output))
        return error_input(error, conversion->output, 0,
                           "exists, and may be meant as one more input; put the result's name "
                           "last, or give --layout to replace this file");
    return spare_inputs(conversion, conversion->output, error);
}

static bool choose_dumps(Job *job, Error *error)
{
    const Conversion *conversion = job->conversion;
    if (conversion->dump > job->seen)
        return error_input(error, conversion->inputs[conversion->input_count - 1], 0,
                           "ends with dump %d, so there is no dump %d; choose an earlier one",
                           job->seen, conversion->dump);
    job->last = job->seen;
    job->first = !conversion->dump && (job->series || job->target == TO_TEXT) ? 1 : job->last;
    bool ok = true;
    for (int k = 1; ok && job->series && k <= job->last - job->first + 1; k++) {
        char *path = field_series_path(job->series, k);
        ok = spare_inputs(conversion, path, error);
        free(path);
    }
    return ok;
}

static bool write_dumps(Job *job, Error *error)
{
    if (job->target == TO_TEXT && !(job->text = safe_file_create(job->conversion->output, error)))
        return false;
    if (!pass_dumps(job, job->last, error)) {
        safe_file_discard(job->text);
        return false;
    }
    if (job->series)
        return field_series_write_index(job->series, job->last - job->first + 1, error);
    return !job->text || safe_file_commit(job->text, error);
}

static void report(const Job *job)
{
    static const char *const layouts[] = {
        [TO_STD] = "#std", [TO_TEXT] = "text", [TO_OLD_BINARY] = "old binary"};
    const int count = job->last - job->first + 1;
    printf("%s: %d dump%s in the %s layout\n", job->conversion->output, count,
           count == 1 ? "" : "s", layouts[job->target]);
    if (job->first > 1 && !job->conversion->dump)
        printf("Note: This is the last of %d dumps. Choose another with --dump, or name a "
               ".nek5000 file to get them all\n",
               job->last);
    if (job->renumbered)
        puts("Note: This layout only counts the scalars, so they are now numbered from 1");
}

bool convert_fields(const Conversion *conversion, Error *error)
{
    Job job = {.conversion = conversion, .target = choose_target(conversion)};
    if (text_equal(path_extension(conversion->output), ".nek5000"))
        job.series = path_without_extension(conversion->output);
    const bool ok = check_request(&job, error) && pass_dumps(&job, conversion->dump, error) &&
                    choose_dumps(&job, error) && write_dumps(&job, error);
    if (ok)
        report(&job);
    free(job.series);
    return ok;
}
