/* NAME.trk, the particles' tracks: a text table with a row for each particle and time. */
#ifndef LOBATTO_MODELS_PARTICLES_TRACK_COLUMNS_H
#define LOBATTO_MODELS_PARTICLES_TRACK_COLUMNS_H

enum {
    TRACK_TIME,
    TRACK_PARTICLE, /* from 1 */
    TRACK_POSITION,
    TRACK_VELOCITY = TRACK_POSITION + 3,
    TRACK_RESIDENCE = TRACK_VELOCITY + 3,
    TRACK_STOPPED,
    TRACK_COLUMNS
};

#endif
