/* Points that the flow carries, with or without inertia. They do not act on it. Every rank has all
 * of them, and supplies the velocity at those in its elements. All calls are collective. */
#ifndef LOBATTO_MODELS_PARTICLES_PARTICLES_H
#define LOBATTO_MODELS_PARTICLES_PARTICLES_H

#include "models/model.h"
#include "sem/basis/locator.h"
#include "session/releases.h"

/* Numbers only, so that a checkpoint can hold them as a table. */
typedef struct {
    double x[3], v[3];
    double born, time;        /* when it starts, and when it was at x */
    double released, stopped; /* 0 until then. It stops where it leaves the fluid */
} Particle;

typedef struct {
    const Space *space;         /* of the fluid; borrowed */
    const NamedField *velocity; /* borrowed */
    Clock clock;                /* to which they were last brought */
    int count;
    Particle *items;          /* [count] */
    const Release **releases; /* [count] */
    struct Substep *substeps; /* [count] */
    int *moving;              /* [count] work space: those still on their way */
    double *samples;          /* work space */
    double *positions;        /* [slot][axis][point] */
    Locator *locator;
} Particles;

/* Refuses a particle that starts outside the fluid. */
Particles *particles_create(const Session *session, const NamedField *velocity, Error *error);
void particles_destroy(Particles *particles);

/* None is released before the time at which the run starts. */
void particles_start(Particles *particles, double time);

/* Brings them to the end of the latest step. Call it after every one. */
void particles_advance(Particles *particles, const Clock *clock);

#endif
