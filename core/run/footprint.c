#include "run/footprint.h"

#include <math.h>

#include "models/table.h"
#include "session/field_table.h"
#include "solve/steady/steady_direct.h"

/* Bytes, fitted to the peaks of runs on deformed meshes, which they give to about 15 %. Rectangular
 * elements need up to a third less, and the multigrid for thin ones up to half as much again. */
enum {
    PER_PROCESS = 18000000,
    PER_MESH_ELEMENT = 900,    /* on every rank */
    PER_COARSE_ELEMENT = 3000, /* in 3-D; a coarse problem that matters is distributed */
    PER_POINT = 20,            /* the rest are per point too */
    PER_FACTOR = 12,
    PER_COMPONENT = 68,
    PER_TIME_ERROR = 8,       /* of a component; as much again for TOLSTEADY */
    PER_SAVED_COMPONENT = 40, /* these two, so that a step can be taken again */
    PER_SAVED_PRESSURE = 16,
    PER_REACTION = 8, /* for the balance of a scalar */
    PER_AVERAGED = 32,
    PER_METRIC_ENTRY = 4,
    PER_GRADIENT_ENTRY = 8,
    PER_STRESS_ENTRY = 20,
    SPLIT_MULTIGRID = 60,
    PRESSURE = 100, /* these and the gradient are per point of the pressure */
    PER_PROJECTED = 8,
    LIMITER = 56,
    PER_LIMITED_FIELD = 8,
    PER_NEWTON_UNKNOWN = 400
};

/* Per element, of a steady solve's direct factors; 0 where steady_direct.c would do without. Each
 * has its dense matrix and a part of the sparse one, whose fill grows as the logarithm of the mesh.
 */
static double factor_bytes(double unknowns, double shared, int elements, int ranks)
{
    const double dense = sizeof(double) * unknowns * unknowns,
                 sparse = sizeof(double) * shared * shared;
    return elements * (dense + (8 + 2 * ranks) * sparse) < steady_factor_bytes()
               ? dense + (2 * ranks + log2(elements)) * sparse
               : 0;
}

double footprint_estimate(const Session *session, int ranks)
{
    const Settings *settings = &session->settings;
    const int dim = session->mesh->dim, elements = session->mesh->element_count;
    const double points = pow(settings->norder, dim);
    const double pressure_points = settings->split ? points : pow(settings->norder - 2, dim);
    int components = 0, scalars = 0;
    EACH_FIELD (info, session->field_table) {
        components += info->solved * (info->vector ? dim : 1);
        scalars += info->solved && !info->vector && !info->about_axis;
    }
    const double projected =
        settings->projection_size > 0 ? fmin(settings->projection_size, 32) : 12;
    double bytes =
        points * (PER_POINT + PER_FACTOR * dim * (dim + 1) / 2.0 + PER_COMPONENT * components);
    bytes += models_bytes_per_element(session);
    bytes += points * PER_REACTION * scalars;
    if (settings->transient)
        bytes += points * components * PER_TIME_ERROR * (1 + (settings->steady_tolerance > 0));
    if (settings->transient && settings->controlled_step)
        bytes += points * PER_SAVED_COMPONENT * components +
                 pressure_points * PER_SAVED_PRESSURE * settings->flow;
    if (settings->bounded)
        bytes += points * (LIMITER + PER_LIMITED_FIELD * scalars);
    if (settings->averages)
        bytes += points * PER_AVERAGED * (components + settings->flow);
    if (settings->advection)
        bytes += points * PER_METRIC_ENTRY * dim * dim;
    if (settings->flow && settings->stress_form)
        bytes += points * PER_STRESS_ENTRY * dim * dim;
    if (settings->flow)
        bytes += pressure_points *
                 (PER_GRADIENT_ENTRY * dim * dim + PRESSURE + PER_PROJECTED * projected);
    if (settings->flow && settings->split)
        bytes += points * SPLIT_MULTIGRID;
    if (!settings->transient &&
        (field_table_find(session->field_table, "pressure") || settings->advection)) {
        const double unknowns = components * points + settings->flow * pressure_points;
        const double inner =
            components * pow(settings->norder - 2, dim) + settings->flow * (pressure_points - 1);
        bytes += unknowns * PER_NEWTON_UNKNOWN +
                 (dim == 2 ? factor_bytes(unknowns, unknowns - inner, elements, ranks) : 0);
    }
    return (bytes + (dim == 3) * PER_COARSE_ELEMENT) * elements +
           ranks * (PER_PROCESS + (double)elements * PER_MESH_ELEMENT);
}
