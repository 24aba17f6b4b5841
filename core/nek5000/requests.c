#include "nek5000/requests.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "results/dump.h"
#include "results/inputs.h"
#include "session/conditions.h"

/* As in library.f90. */
typedef enum { SUM = 1, MAXIMUM, ASSEMBLE, WRITE_FIELDS, RECORD_PROBES, LEAVE } Request;

static bool may_write(Layer *layer)
{
    const UserOutput *output = &layer->user.output;
    return output->begin && !layer->user.recalling && output->begin(output->run, &layer->fault);
}

static Series *add_series(Layer *layer)
{
    layer->series = memory_grow(layer->series, (size_t)layer->series_count, sizeof(Series));
    return memset(&layer->series[layer->series_count++], 0, sizeof(Series));
}

static Series *find_prefix(const Layer *layer, const char *prefix)
{
    for (int k = 0; k < layer->series_count; k++)
        if (same_text(layer->series[k].prefix, prefix))
            return &layer->series[k];
    return NULL;
}

static Series *open_series(Layer *layer, const char *prefix)
{
    Series *series = find_prefix(layer, prefix);
    if (!series)
        snprintf((series = add_series(layer))->prefix, sizeof series->prefix, "%s", prefix);
    return series;
}

/* As in Nek5000, the files begin with three letters of the name. A name that shares those with
 * another is written in full, so that their fields do not mix. */
static Series *find_series(Layer *layer, const char *name)
{
    for (int k = 0; k < layer->series_count; k++)
        if (same_text(layer->series[k].name, name))
            return &layer->series[k];
    char *letters = text_trimmed_copy(name, strnlen(name, PREFIX_LENGTH));
    Series *series = open_series(layer, letters);
    if (*series->name)
        series = open_series(layer,
                             phrase_format("%s%s", name, same_text(name, letters) ? "_" : "").text);
    free(letters);
    snprintf(series->name, sizeof series->name, "%s", name);
    if (!same_text(series->prefix, name) || strlen(name) > PREFIX_LENGTH)
        layer_note(layer,
                   phrase_format("the files of outpost's '%s' begin with %s, as a prefix has "
                                 "three letters unless another has the same three",
                                 name, series->prefix));
    return series;
}

/* A series that holds the restart file goes on after it. This is noted before the first checkpoint,
 * since a run that is continued has no restart lines. */
static void inherit_series(Layer *layer, const char *restart)
{
    const Session *session = layer->user.session;
    char *place = realpath(restart, NULL);
    for (size_t length = 1;
         place && length <= SERIES_NAME_LENGTH && length < strlen(path_name(place)); length++) {
        char *prefix = text_trimmed_copy(path_name(place), length);
        char *stem = field_series_stem(session->stem, prefix);
        const int last = inputs_last_dump(session, stem);
        if (last > 0)
            open_series(layer, prefix)->count = last;
        free(stem);
        free(prefix);
    }
    free(place);
}

/* With no prefix, the files are among the run's own dumps. Returns the series' stem. */
static char *next_in_series(Layer *layer, int *number)
{
    char *name = text_trimmed_copy(layer_variable(layer, "prefix"), SERIES_NAME_LENGTH);
    Series *series = *name ? find_series(layer, name) : NULL;
    free(name);
    *number = series ? ++series->count : ++*layer->user.output.dump_count;
    return field_series_stem(layer->user.session->stem, series ? series->prefix : "");
}

/* A record of the codes of its characters, of which there are fewer than `size`. */
static void checkpoint_text(Checkpoint *checkpoint, Phrase record, char *text, size_t size)
{
    double codes[SERIES_NAME_LENGTH + 1] = {0};
    for (size_t at = 0; text[at]; at++)
        codes[at] = text[at];
    checkpoint_numbers(checkpoint, record.text, COUNT_OF(codes), codes);
    for (size_t at = 0; at + 1 < size; at++)
        text[at] = (char)codes[at];
}

/* The first record of a series is the codes of three letters, and the number of its files. The
 * others may be absent. */
void layer_checkpoint_series(Layer *layer, Checkpoint *checkpoint)
{
    for (int k = 0; k < layer->series_count || checkpoint_reading(checkpoint); k++) {
        Series series = checkpoint_reading(checkpoint) ? (Series){0} : layer->series[k];
        double values[PREFIX_LENGTH + 1] = {[PREFIX_LENGTH] = series.count};
        for (size_t at = 0; at < PREFIX_LENGTH; at++)
            values[at] = at < strlen(series.prefix) ? series.prefix[at] : ' ';
        if (!checkpoint_numbers(checkpoint, phrase_format("user.series%d", k + 1).text,
                                COUNT_OF(values), values))
            return;
        for (int at = PREFIX_LENGTH - 1; at >= 0; at--)
            if (values[at] != ' ' || series.prefix[at + 1])
                series.prefix[at] = (char)values[at];
        series.count = (int)values[PREFIX_LENGTH];
        checkpoint_text(checkpoint, phrase_format("user.series%d.prefix", k + 1), series.prefix,
                        sizeof series.prefix);
        checkpoint_text(checkpoint, phrase_format("user.series%d.name", k + 1), series.name,
                        sizeof series.name);
        *(k < layer->series_count ? &layer->series[k] : add_series(layer)) = series;
    }
}

static double *pressure_at_nodes(const Layer *layer, const double *pressure)
{
    double *array = NEW_ARRAY(double, layer_field_size(layer));
    Resampler *resampler = resampler_create(layer->dim, &layer->pressure_rule, &layer->rule);
    for (size_t e = 0; e < (size_t)layer->fluid_count; e++)
        resampler_apply(resampler, pressure + e * layer->pressure_points,
                        array + e * layer->points);
    resampler_destroy(resampler);
    return array;
}

/* The arrays are the velocity's three components, the pressure and the temperature. */
static void write_fields(Layer *layer, double *const *arrays)
{
    enum { PRESSURE = 3, TEMPERATURE, ARRAYS };
    static const char *const switches[ARRAYS] = {"ifvo", "ifvo", "ifvo", "ifpo", "ifto"};
    const Simulation *simulation = layer->user.simulation;
    Parts parts = {0};
    Vec *values[ARRAYS];
    for (int k = 0; k < ARRAYS; k++) {
        if (!*integers(layer, switches[k]) || (k == 2 && layer->dim == 2))
            continue;
        const Space *space = k == TEMPERATURE ? simulation->space : simulation->fluid;
        double *resampled = k == PRESSURE ? pressure_at_nodes(layer, arrays[k]) : NULL;
        values[parts.count] = space_field(space);
        layer_set_field(layer, space, resampled ? resampled : arrays[k], values[parts.count]);
        free(resampled);
        parts.items[parts.count++] =
            (Part){.quantity = k < PRESSURE ? STORED_VELOCITY : STORED_PRESSURE + k - PRESSURE,
                   .component = k < PRESSURE ? k : 0,
                   .space = space};
    }
    int number = 0;
    char *stem = next_in_series(layer, &number);
    (void)dump_write_other(simulation, stem, number, *reals(layer, "time"), &parts,
                           (const Vec *const *)values, &layer->fault);
    free(stem);
    for (int k = 0; k < parts.count; k++)
        free(values[k]);
}

static void record_probes(Layer *layer)
{
    User *user = &layer->user;
    if (user->session->listed_probe_count == 0) {
        error_input(&layer->fault, user->session->user_file, 0,
                    "calls hpts, but %s.his lists no points; give there their number, and then a "
                    "line of coordinates for each",
                    user->session->stem);
        return;
    }
    user->keeps_history = true;
    History **history = user->output.history;
    if (!may_write(layer))
        return;
    if (!*history)
        *history = history_create(user->simulation, &layer->fault);
    if (*history)
        (void)history_record(*history, &layer->fault);
}

/* Only the program can end its process. If it will not, the run fails once the routine returns. */
static void leave(Layer *layer, Status status, const char *reason)
{
    const UserOutput *output = &layer->user.output;
    if (output->leave)
        output->leave(output->run, status, reason);
    if (*reason)
        error_failure(&layer->fault, "%s", reason);
    else
        error_failure(&layer->fault, "%s: the user file has ended the run",
                      layer->user.session->user_file);
}

/* `count` is the length of the first array, for ASSEMBLE the field's number, and for LEAVE the exit
 * status; a failure has its reason, as text, in place of the first array. */
static void serve(Layer *layer, int request, int count, double *const *arrays)
{
    const Simulation *simulation = layer->user.simulation;
    if (request == SUM || request == MAXIMUM)
        (request == SUM ? comm_sum : comm_max)(&layer->user.comm, arrays[0], count);
    else if (request == LEAVE)
        leave(layer, (Status)count, count == STATUS_OK ? "" : (const char *)arrays[0]);
    else if (!simulation)
        error_input(&layer->fault, layer->user.session->user_file, 0,
                    "calls dssum, outpost, hpts or a routine that needs them before the solver is "
                    "set up, which is not supported; do so in usrdat3 or userchk");
    else if (request == ASSEMBLE)
        layer_assemble(layer,
                       session_covers_solids(simulation->session, count > 1 ? count - 1 : 0)
                           ? simulation->space
                           : simulation->fluid,
                       arrays[0]);
    else if (request == RECORD_PROBES)
        record_probes(layer);
    else if (may_write(layer))
        write_fields(layer, arrays);
}

void layer_serve_requests(Layer *layer)
{
    const Session *session = layer->user.session;
    for (int k = 0; k < session->restart_count; k++)
        if (session->restarts[k].path)
            inherit_series(layer, session->restarts[k].path);
    *(Layer **)layer_variable(layer, "context") = layer;
    *(void (**)(Layer *, int, int, double *const *))layer_variable(layer, "server") = serve;
}
