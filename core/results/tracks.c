#include "results/tracks.h"

#include <errno.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/safe_file.h"
#include "physics/particles.h"

enum { REPORTED = 2 }; /* in `stopped`, once the last row is written */

struct Tracks {
    Particles *particles;
    char *path;
    FILE *stream;
    double bytes; /* of the file so far, on rank 0 */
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
                        .path = string_format("%s.trk", simulation->session->stem)};
    return true;
}

void tracks_destroy(Tracks *tracks)
{
    if (!tracks)
        return;
    if (tracks->stream)
        (void)fclose(tracks->stream); /* every row was flushed and checked */
    particles_destroy(tracks->particles);
    free(tracks->path);
    free(tracks);
}

/* A file that has become shorter than it was is begun again. */
static bool open_file(Tracks *tracks)
{
    FILE *stream = tracks->stream = fopen(tracks->path, "a");
    if (!stream || fseeko(stream, 0, SEEK_END) != 0)
        return false;
    const off_t length = (double)ftello(stream) < tracks->bytes ? 0 : (off_t)tracks->bytes;
    if (ftruncate(fileno(stream), length) != 0)
        return false;
    if (length == 0)
        fputs("# time particle x y z ux uy uz residence stopped\n", stream);
    return true;
}

/* A particle that has stopped gets one last row, for the time at which it did. */
static bool write_rows(Tracks *tracks)
{
    const Particles *particles = tracks->particles;
    if (!tracks->stream && !open_file(tracks))
        return false;
    for (int k = 0; k < particles->count; k++) {
        const Particle *particle = &particles->items[k];
        if (particle->released == 0 || particle->stopped == REPORTED)
            continue;
        const bool mirrored = particles->simulation->fluid->radius && particle->x[1] < 0;
        fprintf(tracks->stream, "%.12g %d", particle->time, k + 1);
        for (int c = 0; c < 6; c++) {
            const double value = c < 3 ? particle->x[c] : particle->v[c - 3];
            fprintf(tracks->stream, " %.12g", mirrored && c % 3 == 1 ? -value : value);
        }
        fprintf(tracks->stream, " %.12g %d\n", particle->time - particle->born,
                particle->stopped != 0);
    }
    if (fflush(tracks->stream) != 0)
        return false;
    tracks->bytes = (double)ftello(tracks->stream);
    return true;
}

bool tracks_follow(Tracks *tracks, bool record, Error *error)
{
    const Simulation *simulation = tracks->particles->simulation;
    const Comm *comm = &simulation->domain->comm;
    particles_advance(tracks->particles);
    if (!record)
        return true;
    const bool ok =
        comm->rank > 0 || write_rows(tracks) || safe_file_failure(error, tracks->path, errno);
    for (int k = 0; k < tracks->particles->count; k++)
        if (tracks->particles->items[k].stopped != 0)
            tracks->particles->items[k].stopped = REPORTED;
    return comm_agree(comm, ok, error);
}

void tracks_keep(Tracks *tracks, Checkpoint *checkpoint)
{
    const Particles *particles = tracks ? tracks->particles : NULL;
    checkpoint_match(checkpoint, "particles.count", particles ? particles->count : 0,
                     "the number of particles");
    if (!particles)
        return;
    comm_broadcast(&particles->simulation->domain->comm, 0, &tracks->bytes, sizeof tracks->bytes);
    checkpoint_numbers(checkpoint, "particles.bytes", 1, &tracks->bytes);
    checkpoint_numbers(checkpoint, "particles",
                       particles->count * (int)(sizeof(Particle) / sizeof(double)),
                       (double *)particles->items);
}
