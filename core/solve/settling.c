/* The run is cut into windows, each a fixed share of the time so far, so that neither the step nor
 * the solvers' noise matters. A field that changes at the mean rate r over a window, and whose rate
 * falls as exp(-t / T), has r T still to go. A slower decay may hide beneath that one, so T is
 * taken to be at least the time so far, and where heat is only conducted, the time that that takes.
 */
#include "solve/settling.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "sem/checkpoint_field.h"
#include "solve/time_error.h"
#include "transport/decay_rate.h"

#define WINDOW 0.1
#define NOISE_MARGIN 10.0

enum { FEWEST_STEPS = 5 }; /* in a window */

/* The fields by their places in files, and then the displacement of the mesh. */
enum { MESH = CHECKPOINT_PLACES, WATCHED };

struct Settling {
    Vec *earlier[WATCHED][MAX_COMPONENTS]; /* at the start of this window */
    int step;                              /* at that start; 0 before the first */
    double time, length;                   /* that start, and the length of the window before */
    double rate[WATCHED];                  /* in the window before */
    double remaining[2]; /* the most in any field, as the last two windows saw it */
};

/* One of no components if there is no such field. */
static NamedField watched(const Simulation *simulation, int which)
{
    const FieldRegistry *registry = &simulation->registry;
    const NamedField *field = which == MESH ? registry_find(registry, MESH_DISPLACEMENT)
                                            : registry_at_place(registry, which);
    return field && (which == MESH || field->transport) ? *field : (NamedField){0};
}

Settling *settling_create(const Simulation *simulation)
{
    Settling *settling = NEW(Settling);
    settling->remaining[0] = settling->remaining[1] = INFINITY;
    for (int which = 0; which < WATCHED; which++) {
        const NamedField field = watched(simulation, which);
        for (int c = 0; c < field.components; c++)
            settling->earlier[which][c] = space_field(field.space);
    }
    return settling;
}

void settling_destroy(Settling *settling)
{
    for (int k = 0; settling && k < WATCHED * MAX_COMPONENTS; k++)
        free(settling->earlier[k / MAX_COMPONENTS][k % MAX_COMPONENTS]);
    free(settling);
}

/* One window may have spanned a whole period of an oscillation; two of different length have not.
 */
static void decide(const Settling *settling, Simulation *simulation)
{
    simulation->became_steady = fmax(settling->remaining[0], settling->remaining[1]) <=
                                simulation->session->settings.steady_tolerance;
}

void settling_checkpoint(Settling *settling, Simulation *simulation, Checkpoint *checkpoint)
{
    checkpoint_integer(checkpoint, "settling.step", &settling->step);
    checkpoint_numbers(checkpoint, "settling.time", 1, &settling->time);
    checkpoint_numbers(checkpoint, "settling.length", 1, &settling->length);
    checkpoint_numbers(checkpoint, "settling.rate", WATCHED, settling->rate);
    checkpoint_numbers(checkpoint, "settling.remaining", 2, settling->remaining);
    for (int which = 0; which < WATCHED; which++) {
        const NamedField field = watched(simulation, which);
        for (int c = 0; c < field.components; c++)
            checkpoint_field(checkpoint, phrase_format("settling.field%d.%d", which, c).text,
                             field.space, settling->earlier[which][c]);
    }
    decide(settling, simulation);
}

/* Returns the change over the window, and begins the next. */
static double take_change(Settling *settling, int which, const NamedField *field)
{
    Vec *const *earlier = settling->earlier[which];
    for (int c = 0; c < field->components; c++)
        for (size_t i = 0; i < field->space->size; i++)
            earlier[c][i] -= field->values[c][i];
    const double change = space_rms(field->space, field->components, earlier);
    for (int c = 0; c < field->components; c++)
        memcpy(earlier[c], field->values[c], field->space->size * sizeof(Vec));
    return change;
}

/* The change that is still to come, as a share of the field's variation. */
static double remaining_in(Settling *settling, const Simulation *simulation, int which,
                           double change)
{
    const Transport *transport = watched(simulation, which).transport;
    const double tolerance = simulation->session->settings.steady_tolerance;
    const double length = simulation->time - settling->time, rate = change / length;
    const double before = settling->rate[which];
    settling->rate[which] = rate;
    double scale = simulation->domain->extent, noise = 1e-6 * tolerance * scale;
    double least = simulation->time - simulation->start_time;
    if (transport) {
        const Trend *trend = &simulation->estimate->trends->of[transport->field];
        scale = time_error_scale(simulation->estimate, simulation, transport);
        noise = NOISE_MARGIN * trend->noise;
        if (which != FIELD_VELOCITY &&
            (!transport->convected || transport->space != simulation->fluid))
            least = fmax(least, 1 / decay_rate(transport));
    }
    if (change <= noise)
        return 0;
    if (!(rate < before))
        return INFINITY;
    return rate * fmax(least, (length + settling->length) / 2 / log(before / rate)) / scale;
}

void settling_follow(Settling *settling, Simulation *simulation)
{
    const double tolerance = simulation->session->settings.steady_tolerance;
    const double length = simulation->time - settling->time;
    const bool first = settling->step == 0;
    if (!first && (simulation->step < settling->step + FEWEST_STEPS ||
                   length < WINDOW * (simulation->time - simulation->start_time)))
        return;
    double most =
        first || !forcing_is_over(simulation->estimate->forcing, simulation->time, tolerance)
            ? INFINITY
            : 0;
    for (int which = 0; which < WATCHED; which++) {
        const NamedField field = watched(simulation, which);
        const double change = field.components > 0 ? take_change(settling, which, &field) : 0;
        if (field.components > 0 && !first)
            most = fmax(most, remaining_in(settling, simulation, which, change));
    }
    settling->remaining[1] = settling->remaining[0];
    settling->remaining[0] = most;
    settling->step = simulation->step;
    settling->time = simulation->time;
    settling->length = length;
    decide(settling, simulation);
}
