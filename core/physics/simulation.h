/* A session being solved: its fields, and the loop that advances them.
 *
 * Call simulation_create, simulation_initialise, put in any restart data, simulation_start, and
 * then simulation_step until simulation_finished. All are collective. */
#ifndef LOBATTO_PHYSICS_SIMULATION_H
#define LOBATTO_PHYSICS_SIMULATION_H

#include "physics/courant.h"
#include "physics/pressure.h"
#include "physics/runaway.h"
#include "sem/convection.h"

typedef enum { WORK_EXPLICIT, WORK_VELOCITY, WORK_PRESSURE, WORK_SCALARS, WORK_KINDS } Work;

typedef struct {
    double seconds;
    long iterations;       /* in all */
    int latest_iterations; /* in the last step */
} Effort;

typedef struct {
    const Session *session; /* borrowed */
    Domain *domain;
    Space *space;
    Laplacian *laplacian;

    Transport *fields[MAX_FIELDS]; /* NULL where not solved */
    Pressure *pressure;            /* if there is flow */
    bool pressure_known;           /* a restart gave it */

    /* The velocity where it convects but is not solved for. */
    Vec *given_velocity[MAX_COMPONENTS];
    bool velocity_restarted;

    Convection *convection; /* if anything is convected */
    Courant *courant;
    LineMatrix filter;

    int step;
    double start_time, time;
    double steps[LEVELS];  /* the latest, of which step - j was steps[j] long */
    double preferred_step; /* before any shortening */
    double rate;           /* the Courant number of a unit step, now */
    Watch watch;
    Effort effort[WORK_KINDS];
} Simulation;

Simulation *simulation_create(const Comm *comm, const Session *session, Error *error);
void simulation_destroy(Simulation *simulation);

/* Sets the time, and evaluates the initial conditions. */
bool simulation_initialise(Simulation *simulation, double time, Error *error);
bool simulation_start(Simulation *simulation, Error *error);

/* A step that is not fixed is shortened so as not to pass `stop`, if that is in the future. */
bool simulation_step(Simulation *simulation, double stop, Error *error);
bool simulation_finished(const Simulation *simulation);

/* The present values of a field's components, or NULL if the session has none. */
Vec *const *simulation_field(const Simulation *simulation, int field);

#endif
