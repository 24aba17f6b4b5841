#include "results/tracks.h"

#include "base/memory.h"
#include "models/particles/particles.h"
#include "results/row_file.h"

enum { REPORTED = 2 }; /* in `stopped`, once the last row is written */
enum { TIME_DIGITS = 12 };

struct Tracks {
    Particles *particles;
    RowFile file; /* written by rank 0 */
};

bool tracks_create(const Simulation *simulation, Tracks **tracks, Error *error)
{
    int count = 0;
    session_releases(simulation->session, &count);
    Particles *particles = count > 0 ? particles_create(simulation, error) : NULL;
    if (!particles)
        return count == 0;
    *tracks = NEW(Tracks);
    **tracks = (Tracks){.particles = particles,
                        .file.path = string_format("%s.trk", simulation->session->stem),
                        .file.digits = TIME_DIGITS};
    return true;
}

void tracks_destroy(Tracks *tracks)
{
    if (!tracks)
        return;
    particles_destroy(tracks->particles);
    row_file_release(&tracks->file);
    free(tracks);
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
        const bool mirrored = particles->simulation->fluid->radius && particle->x[1] < 0;
        fprintf(stream, "%.*g %d", TIME_DIGITS, particle->time, k + 1);
        for (int c = 0; c < 6; c++) {
            const double value = c < 3 ? particle->x[c] : particle->v[c - 3];
            fprintf(stream, " %.12g", mirrored && c % 3 == 1 ? -value : value);
        }
        fprintf(stream, " %.12g %d\n", particle->time - particle->born, particle->stopped != 0);
    }
}

bool tracks_follow(Tracks *tracks, bool record, Error *error)
{
    const Simulation *simulation = tracks->particles->simulation;
    const Comm *comm = &simulation->domain->comm;
    particles_advance(tracks->particles);
    if (!record)
        return true;
    const bool ok =
        comm->rank > 0 || row_file_add(&tracks->file, write_rows, tracks->particles, error);
    for (int k = 0; k < tracks->particles->count; k++)
        if (tracks->particles->items[k].stopped != 0)
            tracks->particles->items[k].stopped = REPORTED;
    return comm_agree(comm, ok, error);
}

void tracks_checkpoint(Tracks *tracks, Checkpoint *checkpoint)
{
    const Particles *particles = tracks ? tracks->particles : NULL;
    checkpoint_match(checkpoint, "particles.count", particles ? particles->count : 0,
                     "the number of particles");
    if (!particles)
        return;
    row_file_checkpoint(&tracks->file, checkpoint, "particles.bytes", particles->simulation->time);
    checkpoint_numbers(checkpoint, "particles",
                       particles->count * (int)(sizeof(Particle) / sizeof(double)),
                       (double *)particles->items);
}

void tracks_force(const Tracks *tracks)
{
    if (tracks)
        row_file_force(&tracks->file);
}

bool tracks_cut_back(Tracks *tracks, bool *complete, Error *error)
{
    return !tracks || row_file_cut_back(&tracks->file, complete, error);
}
