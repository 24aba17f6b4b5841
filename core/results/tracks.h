/* NAME.trk, the particles' tracks: a text table with a row for each particle and time. Calls are
 * collective. */
#ifndef LOBATTO_RESULTS_TRACKS_H
#define LOBATTO_RESULTS_TRACKS_H

#include "base/checkpoint.h"
#include "solve/simulation.h"

enum {
    TRACK_TIME,
    TRACK_PARTICLE, /* from 1 */
    TRACK_POSITION,
    TRACK_VELOCITY = TRACK_POSITION + 3,
    TRACK_RESIDENCE = TRACK_VELOCITY + 3,
    TRACK_STOPPED,
    TRACK_COLUMNS
};

typedef struct Tracks Tracks;

/* Sets NULL if the session has no particles. */
bool tracks_create(const Simulation *simulation, Tracks **tracks, Error *error);
void tracks_destroy(Tracks *tracks);

/* Carries the particles to the present time, and if `record` adds their rows. */
bool tracks_follow(Tracks *tracks, bool record, Error *error);

/* These are as for a history, and accept NULL. */
void tracks_checkpoint(Tracks *tracks, Checkpoint *checkpoint);
void tracks_force(const Tracks *tracks);
bool tracks_cut_back(Tracks *tracks, bool *complete, Error *error);

#endif
