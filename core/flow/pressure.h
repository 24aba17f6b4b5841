/* The pressure, and what the two schemes for incompressible flow share. */
#ifndef LOBATTO_FLOW_PRESSURE_H
#define LOBATTO_FLOW_PRESSURE_H

#include "linear/projection.h"
#include "sem/staggered.h"
#include "transport/transport.h"

#define OPEN_PARTS (BIT(DIRICHLET_NONE) | BIT(DIRICHLET_TANGENT))

typedef struct Pressure Pressure;

/* A scheme embeds this as its first member. */
struct Pressure {
    Transport *velocity; /* borrowed */
    Rule rule;           /* the points on which the pressure lives */
    int points;
    size_t size;
    Vec *values;  /* [batch][point] */
    Vec *earlier; /* those of the step before, if the scheme uses them */
    const Vec *mass;
    const Staggered *staggered; /* the operators D and E of the P_N/P_(N-2) scheme; else NULL */
    bool steady;                /* it takes no steps, so it keeps no earlier solutions */
    bool closed; /* no fluid can leave, so the level is free, and is set to a mean of 0 */

    const System *system;
    Projection *projection;
    Vec *rhs, *change;
    SolveReport report;
    double seconds; /* spent on the pressure in the last step */

    /* Takes what it needs from the oldest level, before that is replaced. May be NULL. Collective.
     */
    void (*extrapolate_curl_curl)(Pressure *pressure, const BdfExt *scheme);
    /* From a prepared velocity equation, finds its NEXT level and the new pressure. Collective. */
    bool (*advance)(Pressure *pressure, const BdfExt *scheme, Error *error);
    /* Turns a local force, force[component], into the velocity that a unit impulse of it gives the
     * fluid at its typical density, and leaves the impulse of the pressure in `change`. Collective.
     */
    bool (*project_force)(Pressure *pressure, Vec *const *force, Error *error);
    /* Follows a change in the geometry. May be NULL. Collective. */
    bool (*follow)(Pressure *pressure, Error *error);
    /* Takes the divergence out of the present velocity. May be NULL. Collective. */
    bool (*clear_divergence)(Pressure *pressure, Error *error);
    /* Makes values that came from outside fit the scheme. May be NULL. Collective. */
    void (*make_continuous)(Pressure *pressure);
    void (*destroy)(Pressure *pressure);
};

/* The two schemes. Collective. */
Pressure *pressure_correction_create(Transport *velocity, Error *error);
Pressure *splitting_create(Transport *velocity, Error *error);
void pressure_destroy(Pressure *pressure);

/* The P_N/P_(N-2) pressure of a steady solve, which takes no steps. If `other`, the pressure of the
 * same flow, is of that scheme too, its system is borrowed. Collective. */
Pressure *pressure_correction_create_steady(Transport *velocity, const Pressure *other,
                                            Error *error);

/* Adds a constant to values[size]. Loads are relative to the datum of the velocity's conditions, so
 * a pressure that acts on it must be too. */
void pressure_shift(const Pressure *pressure, double constant, Vec *values);

/* Interpolates the values to `field`, on the velocity's nodes. */
void pressure_to_nodes(const Pressure *pressure, Vec *field);

/* In a closed domain, refuses boundary velocities that do not conserve mass. Collective. */
bool pressure_check_flux(const Pressure *pressure, double time, Error *error);

/* For the schemes: sets up the shared members, for a system on `rule` with mass matrix `mass`. */
void pressure_set_up(Pressure *pressure, const System *system, const Rule *rule, const Vec *mass);

/* For the schemes: starts the series of solves anew, with another system. */
void pressure_use_system(Pressure *pressure, const System *system);

/* For the schemes: solves from `rhs` into `change`. A residual is `per_divergence` times the
 * divergence that it leaves in the velocity. Collective. */
bool pressure_solve(Pressure *pressure, double per_divergence, Error *error);

/* For the schemes: the same to round-off, apart from the series of steps. Collective. */
bool pressure_solve_once(Pressure *pressure, Error *error);

/* For the schemes: assembles a local force, divides it by the mass, and clears what is prescribed.
 * Collective. */
void pressure_accelerate(const Pressure *pressure, const InverseMass *inverse_mass,
                         Vec *const *force);

/* For the schemes: in a closed domain, takes the mean from the values. Collective. */
void pressure_level(Pressure *pressure);

#endif
