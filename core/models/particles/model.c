/* Particles in the solver. They follow the steps that stand, and write their tracks. */
#include "models/model.h"
#include "models/particles/description.h"
#include "models/particles/particles.h"

enum { REPORTED = 2 }; /* in `stopped`, once the last row is written */

static void *create(const ModelHost *host, Error *error)
{
    return particles_create(host->session, registry_at_place(host->registry, FIELD_VELOCITY),
                            error);
}

static void destroy(void *state)
{
    particles_destroy(state);
}

/* The nodes' positions, for finding the element that holds a point. */
static double bytes_per_element(const Session *session)
{
    return sizeof(double) * session->mesh->dim * model_points(session);
}

static bool start(void *state, const Start *fields, Error *error)
{
    (void)error;
    particles_start(state, fields->time);
    return true;
}

static void match(const void *state, Checkpoint *checkpoint)
{
    const Particles *particles = state;
    checkpoint_match(checkpoint, "particles.count", particles ? particles->count : 0,
                     "the number of particles");
}

static void checkpoint(void *state, Checkpoint *file)
{
    const Particles *particles = state;
    checkpoint_numbers(file, "particles",
                       particles->count * (int)(sizeof(Particle) / sizeof(double)),
                       (double *)particles->items);
}

static void observe(void *state, const Clock *clock)
{
    particles_advance(state, clock);
}

/* A particle that has stopped gets one last row, for the time at which it did. */
static void write_rows(const void *context, bool first, FILE *stream)
{
    const Particles *particles = context;
    if (first)
        fputs("# time particle x y z ux uy uz residence stopped\n", stream);
    for (int k = 0; k < particles->count; k++) {
        const Particle *particle = &particles->items[k];
        if (particle->released == 0 || particle->stopped == REPORTED)
            continue;
        const bool mirrored = particles->space->radius && particle->x[1] < 0;
        fprintf(stream, "%.*g %d", MODEL_TABLE_DIGITS, particle->time, k + 1);
        for (int c = 0; c < 6; c++) {
            const double value = c < 3 ? particle->x[c] : particle->v[c - 3];
            fprintf(stream, " %.12g", mirrored && c % 3 == 1 ? -value : value);
        }
        fprintf(stream, " %.12g %d\n", particle->time - particle->born, particle->stopped != 0);
    }
}

static void rows_written(void *state)
{
    const Particles *particles = state;
    for (int k = 0; k < particles->count; k++)
        if (particles->items[k].stopped != 0)
            particles->items[k].stopped = REPORTED;
}

static const ModelTable tracks = {".trk", "particles.bytes", write_rows, rows_written};

const Model particles_model = {
    .description = &particles_description,
    .create = create,
    .destroy = destroy,
    .bytes_per_element = bytes_per_element,
    .start = start,
    .match = match,
    .checkpoint = checkpoint,
    .observe = observe,
    .table = &tracks,
};
