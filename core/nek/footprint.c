#include "nek/footprint.h"

#include <math.h>

/* Bytes, counted from the arrays that each part keeps. */
enum {
    PER_PROCESS = 20000000,
    PER_MESH_ELEMENT = 900,    /* on every rank */
    PER_COARSE_ELEMENT = 3000, /* on every rank */
    SPACE = 40,                /* these are per point */
    PER_FACTOR = 12,
    PER_COMPONENT = 68,
    PER_AVERAGED = 32,
    PER_METRIC_ENTRY = 4,
    PER_GRADIENT_ENTRY = 8,
    MULTIGRID = 40,
    KRYLOV = 180, /* these are per point of the pressure or the steady field */
    PRESSURE = 50,
    PER_PROJECTED = 8
};

double footprint_estimate(const Session *session, int ranks)
{
    const Settings *settings = &session->settings;
    const int dim = session->mesh->dim, elements = session->mesh->element_count;
    const double points = pow(settings->norder, dim);
    const double pressure_points = settings->split ? points : pow(settings->norder - 2, dim);
    const int components = (settings->flow ? session_components(session) : 0) + settings->heat +
                           settings->scalar_count;
    double bytes = points * (SPACE + PER_FACTOR * dim * (dim + 1) / 2.0 +
                             PER_COMPONENT * components + MULTIGRID);
    if (settings->averages)
        bytes += points * PER_AVERAGED * (components + settings->flow);
    if (settings->advection)
        bytes += points * PER_METRIC_ENTRY * dim * dim;
    if (settings->flow)
        bytes += pressure_points * (PER_GRADIENT_ENTRY * dim * dim + KRYLOV + PRESSURE +
                                    PER_PROJECTED * fmin(fmax(settings->projection_size, 12), 32));
    else
        bytes += points * KRYLOV;
    return bytes * elements +
           ranks * (PER_PROCESS +
                    (double)elements * (PER_MESH_ELEMENT + (dim == 3) * PER_COARSE_ELEMENT));
}
