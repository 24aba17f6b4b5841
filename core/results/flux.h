/* What passes out of a field's domain through a surface: momentum, heat or a scalar.
 *
 * The gradient at a wall is the least accurate part of a solution, so the flux is taken from the
 * weak form instead (Gresho et al., Int. J. Numer. Meth. Fluids 7, 1987). With s the stress or k
 * grad T, and w the test function that is 1 at the surface's nodes and 0 at all others,
 *
 *     boundary integral of w s . n = integral of [s . grad w + w (capacity Du/Dt - source)].
 *
 * Other boundaries that w reaches are taken off by the flux that their condition gives to a scalar,
 * or else by their own s . n, which also serves for faces that lie within the domain. Where a
 * scalar's condition gives the flux on the surface itself, that is taken, and w is not needed. If
 * axisymmetric, all is per radian, and the radial force means nothing. */
#ifndef LOBATTO_RESULTS_FLUX_H
#define LOBATTO_RESULTS_FLUX_H

#include "results/means.h"
#include "session/objects.h"

enum { MOMENT_COUNT = 4 };

/* Sums over this rank, of doubles only. */
typedef struct {
    /* [component][0] is the integral of -s . n, and [1 + axis] its moment about the object's
     * centre, or for the swirl about the axis. Scalars have no moments. */
    double diffused[MAX_COMPONENTS][MOMENT_COUNT];
    double pressure[MAX_COMPONENTS]; /* its part in that integral */
    double carried;                  /* of a scalar: capacity T u . n */
    double diffusivity;              /* its integral over the surface */
    MeanSums means;                  /* of a scalar, or for the velocity of the pressure */
} FluxSums;

typedef struct Flux Flux;

/* Borrows the object. Collective. */
Flux *flux_create(const Simulation *simulation, const Transport *transport, const Object *object);
void flux_destroy(Flux *flux);

/* `now` is the present state. */
FluxSums flux_measure(Flux *flux, const State *now);

/* The object's faces in a space. One between the fluid and a solid counts once. */
Patch *flux_surface(const Simulation *simulation, const Space *space, const Object *object);

#endif
