/* Means and covariances are updated together (West, Comm. ACM 22, 1979), so that a small
 * fluctuation on a large mean is not lost in rounding. */
#include "results/averages.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "results/dump.h"
#include "results/inputs.h"
#include "sem/checkpoint_field.h"

typedef struct {
    Vec *previous, *mean, *variance;
    Vec *covariance; /* with the next component, for the velocity */
    int next;        /* that part, or -1 */
} Tally;

struct Averages {
    const Simulation *simulation; /* borrowed */
    Provenance *provenance;       /* borrowed */
    Parts parts;
    Tally tallies[MAX_PARTS];
    Vec *pressure; /* scratch */
    double duration, previous_time;
    int steps, number; /* in the present file, and its number */
};

const char *const average_prefixes[FILE_KINDS] = {"avg", "rms", "std", "rm2"};

/* The velocity's component after that of part k, going round three of them; -1 if there is none. */
static int next_component(const Parts *parts, int k)
{
    int components[MAX_COMPONENTS] = {-1, -1, -1}, count = 0, own = -1;
    for (int other = 0; other < parts->count && count < MAX_COMPONENTS; other++)
        if (parts->items[other].velocity) {
            own = other == k ? count : own;
            components[count++] = other;
        }
    return own < 0 ? -1 : components[(own + 1) % MAX_COMPONENTS];
}

static void remember(Averages *averages)
{
    for (int k = 0; k < averages->parts.count; k++) {
        const Part *part = &averages->parts.items[k];
        memcpy(averages->tallies[k].previous,
               part_at_nodes(averages->simulation, part, averages->pressure),
               part->space->size * sizeof(Vec));
    }
    averages->previous_time = averages->simulation->time;
}

static int first_number(const Session *session)
{
    int last = 0;
    for (FileKind kind = FILE_MEAN; kind < FILE_KINDS; kind++) {
        char *stem = field_series_stem(session->stem, average_prefixes[kind]);
        const int number = inputs_last_dump(session, stem);
        last = number > last ? number : last;
        free(stem);
    }
    return last + 1;
}

Averages *averages_create(const Simulation *simulation, Provenance *provenance)
{
    Averages *averages = NEW(Averages);
    *averages = (Averages){simulation, provenance, parts_of(simulation),
                           .pressure = space_field(simulation->fluid),
                           .number = first_number(simulation->session)};
    for (int k = 0; k < averages->parts.count; k++) {
        const Space *space = averages->parts.items[k].space;
        const int next = next_component(&averages->parts, k);
        averages->tallies[k] = (Tally){space_field(space), space_field(space), space_field(space),
                                       next < 0 ? NULL : space_field(space), next};
    }
    remember(averages);
    return averages;
}

void averages_destroy(Averages *averages)
{
    if (!averages)
        return;
    for (const Tally *tally = averages->tallies; tally < averages->tallies + averages->parts.count;
         tally++) {
        free(tally->previous);
        free(tally->mean);
        free(tally->variance);
        free(tally->covariance);
    }
    free(averages->pressure);
    free(averages);
}

void averages_checkpoint(Averages *averages, Checkpoint *checkpoint)
{
    checkpoint_numbers(checkpoint, "average.duration", 1, &averages->duration);
    checkpoint_integer(checkpoint, "average.steps", &averages->steps);
    checkpoint_integer(checkpoint, "average.file", &averages->number);
    for (int k = 0; k < averages->parts.count; k++) {
        const Part *part = &averages->parts.items[k];
        const Tally *tally = &averages->tallies[k];
        Vec *const fields[] = {tally->mean, tally->variance, tally->covariance};
        static const char *const names[] = {"mean", "variance", "covariance"};
        for (int j = 0; j < COUNT_OF(fields) && fields[j]; j++)
            checkpoint_field(checkpoint, phrase_format("average.%s.%s", part->name, names[j]).text,
                             part->space, fields[j]);
    }
}

static void add_sample(Averages *averages, const Vec *const *values, double weight)
{
    averages->duration += weight;
    const double share = weight / averages->duration;
    for (int k = 0; k < averages->parts.count; k++) {
        const Tally *tally = &averages->tallies[k];
        for (size_t i = 0; tally->next >= 0 && i < averages->parts.items[k].space->size; i++) {
            const Vec other = values[tally->next][i] - averages->tallies[tally->next].mean[i];
            tally->covariance[i] = (1 - share) * (tally->covariance[i] +
                                                  share * (values[k][i] - tally->mean[i]) * other);
        }
    }
    for (int k = 0; k < averages->parts.count; k++) {
        const Tally *tally = &averages->tallies[k];
        for (size_t i = 0; i < averages->parts.items[k].space->size; i++) {
            const Vec away = values[k][i] - tally->mean[i];
            tally->variance[i] = (1 - share) * (tally->variance[i] + share * away * away);
            tally->mean[i] += share * away;
        }
    }
}

/* Over the part of the step that is after the start of the average. */
static void add_step(Averages *averages)
{
    const Simulation *simulation = averages->simulation;
    const double step = simulation->time - averages->previous_time;
    const double span = fmin(step, simulation->time - simulation->session->settings.average_start);
    if (span < 1e-6 * step)
        return;
    const Vec *earlier[MAX_PARTS], *values[MAX_PARTS];
    for (int k = 0; k < averages->parts.count; k++) {
        values[k] = part_at_nodes(simulation, &averages->parts.items[k], averages->pressure);
        /* A run has no pressure before its first step. */
        const bool unknown =
            simulation->step == 1 && averages->parts.items[k].quantity == STORED_PRESSURE;
        earlier[k] = unknown ? values[k] : averages->tallies[k].previous;
    }
    const double early = span * span / (2 * step);
    add_sample(averages, earlier, early);
    add_sample(averages, values, span - early);
    averages->steps++;
}

static Vec statistic(const Averages *averages, const Tally *tally, FileKind kind, size_t i)
{
    if (kind == FILE_PRODUCT)
        return tally->next < 0
                   ? (Vec){0}
                   : tally->covariance[i] + tally->mean[i] * averages->tallies[tally->next].mean[i];
    if (kind == FILE_SQUARE)
        return tally->variance[i] + tally->mean[i] * tally->mean[i];
    return kind == FILE_MEAN ? tally->mean[i] : vec_sqrt(tally->variance[i]);
}

/* The previous values are spent by now, and their storage takes the statistics. */
static bool write_kind(const Averages *averages, FileKind kind, Error *error)
{
    const Vec *values[MAX_PARTS] = {NULL};
    for (int k = 0; k < averages->parts.count; k++) {
        const Tally *tally = &averages->tallies[k];
        for (size_t i = 0; i < averages->parts.items[k].space->size; i++)
            tally->previous[i] = statistic(averages, tally, kind, i);
        values[k] = tally->previous;
    }
    char *stem = field_series_stem(averages->simulation->session->stem, average_prefixes[kind]);
    char *path = field_series_path(stem, averages->number);
    const bool ok = dump_write_other(averages->simulation, stem, averages->number,
                                     averages->duration, &averages->parts, values, error) &&
                    dump_record_other(averages->simulation, averages->provenance, path, error);
    free(path);
    free(stem);
    return ok;
}

bool averages_save(Averages *averages, Error *error)
{
    const FileKind kinds = averages->parts.items[0].velocity ? FILE_KINDS : FILE_PRODUCT;
    for (FileKind kind = FILE_MEAN; averages->steps > 0 && kind < kinds; kind++)
        if (!write_kind(averages, kind, error))
            return false;
    remember(averages);
    return true;
}

bool averages_record(Averages *averages, Error *error)
{
    if (averages->simulation->time == averages->previous_time)
        return true;
    add_step(averages);
    if (averages->steps == 0 ||
        averages->steps != averages->simulation->session->settings.average_steps) {
        remember(averages);
        return true;
    }
    const bool ok = averages_save(averages, error);
    averages->number++;
    averages->steps = 0;
    averages->duration = 0;
    return ok;
}
