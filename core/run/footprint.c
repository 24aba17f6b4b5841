#include "run/footprint.h"

#include <math.h>

#include "linear/gmres.h"
#include "models/table.h"
#include "session/field_table.h"
#include "solve/steady/steady_direct.h"
#include "transport/oifs/characteristics.h"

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
    PER_LOW_ORDER_DIRECTION = 260,
    PER_NEWTON_UNKNOWN = 200 /* without the basis of GMRES */
};

/* The size that this basis usually reaches. */
enum { STREAM_DEPTH = 55, OTHER_DEPTH = 25 };

typedef struct {
    int components, scalars;
} FieldCount;

static FieldCount count_fields(const Session *session)
{
    FieldCount count = {0};
    EACH_FIELD (info, session->field_table) {
        count.components += info->solved * (info->vector ? session->mesh->dim : 1);
        count.scalars += info->solved && !info->vector && !info->about_axis;
    }
    return count;
}

/* Of direct factors with so many unknowns in an element; 0 where steady_direct.c would do without.
 * Each has its dense matrix and a part of the sparse one, whose fill grows as the logarithm of the
 * mesh. */
static double factor_bytes(const Mesh *mesh, int ranks, double unknowns, double shared)
{
    const double elements = mesh->element_count;
    if (!steady_direct_affords(mesh, ranks, unknowns, shared))
        return 0;
    return elements * sizeof(double) *
           (unknowns * unknowns + (2 * ranks + log2(elements)) * shared * shared);
}

/* The unknowns of Newton's method in a fluid element, and those that it shares with others. */
static double newton_unknowns(const Session *session, double *shared)
{
    const Settings *settings = &session->settings;
    const int dim = session->mesh->dim, components = count_fields(session).components;
    const double points = pow(settings->norder, dim), inside = pow(settings->norder - 2, dim);
    *shared = components * (points - inside) + settings->flow;
    return components * points + settings->flow * inside;
}

static bool uses_newton(const Session *session)
{
    return !session->settings.transient &&
           (field_table_find(session->field_table, "pressure") || session->settings.advection);
}

double footprint_of_factors(const Session *session, int ranks)
{
    if (!uses_newton(session))
        return 0;
    double shared = 0;
    const double unknowns = newton_unknowns(session, &shared);
    return factor_bytes(session->mesh, ranks, unknowns, shared);
}

/* A flow with a way through gets the preconditioner of steady_oseen.c. */
static bool is_stream(const Session *session)
{
    const Field *velocity = &session->fields[FIELD_VELOCITY];
    for (int k = 0; k < velocity->condition_count; k++) {
        const BoundaryKind kind = velocity->conditions[k].kind;
        if (kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_OUTFLOW_NORMAL ||
            kind == BOUNDARY_TRACTION || kind == BOUNDARY_TRACTION_LOCAL ||
            kind == BOUNDARY_PERIODIC)
            return true;
    }
    return !session->settings.flow;
}

/* Over the whole mesh. */
static double newton_bytes(const Session *session, int ranks)
{
    const int dim = session->mesh->dim, elements = session->mesh->element_count;
    const int fluid = session->fluid_element_count, scalars = count_fields(session).scalars;
    const double points = pow(session->settings.norder, dim);
    const double factors = footprint_of_factors(session, ranks);
    const bool stream = factors == 0 && is_stream(session);
    double shared = 0;
    const double unknowns =
        fluid * newton_unknowns(session, &shared) + (elements - fluid) * scalars * points;
    /* A scalar's operator is made after the flow's, in the room that its making has left. */
    const double low_order = session->settings.flow * fluid + scalars * elements / 4.0;
    /* The scalars may follow the flow, and be small enough for factors of their own. */
    const double border = points - pow(session->settings.norder - 2, dim);
    const double later =
        factors > 0 ? 0 : factor_bytes(session->mesh, ranks, scalars * points, scalars * border);
    return unknowns * PER_NEWTON_UNKNOWN + factors + stream * later +
           ranks * gmres_basis_bytes(unknowns / ranks, stream ? STREAM_DEPTH : OTHER_DEPTH) +
           stream * low_order * points * dim * PER_LOW_ORDER_DIRECTION;
}

double footprint_estimate(const Session *session, int ranks)
{
    const Settings *settings = &session->settings;
    const int dim = session->mesh->dim, elements = session->mesh->element_count;
    const double points = pow(settings->norder, dim);
    const double pressure_points = settings->split ? points : pow(settings->norder - 2, dim);
    const int components = count_fields(session).components,
              scalars = count_fields(session).scalars;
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
    if (settings->transient && settings->characteristics)
        bytes += points * (characteristics_bytes_per_point(settings, dim) +
                           (double)sizeof(double) * components);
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
    return (bytes + (dim == 3) * PER_COARSE_ELEMENT) * elements +
           (uses_newton(session) ? newton_bytes(session, ranks) : 0) +
           ranks * (PER_PROCESS + (double)elements * PER_MESH_ELEMENT);
}
