#include "transport/openings.h"

#include <math.h>

#include "base/disjoint_sets.h"
#include "base/memory.h"
#include "mesh/reference.h"

/* The inward share of its flow over which an opening turns from an outlet into an inlet. Newton's
 * method could not settle on a sudden change. */
#define OUTLET_SHARE 0.6
#define INLET_SHARE 0.9
#define NEGLIGIBLE 1e-6

enum { ENTERING, LEAVING, AREA, PRESSURE, SUMS };

static bool is_open(const Condition *condition)
{
    return condition->kind == BOUNDARY_OUTFLOW || condition->kind == BOUNDARY_OUTFLOW_NORMAL;
}

static int corner_of(const Topology *topology, int element, int face, int k)
{
    return topology->elements[element].vertex[face_node(2, face, k)];
}

/* Adds the openings of one condition, by joining the vertices of its faces. */
static void add_openings(Openings *openings, const Session *session, const Condition *condition)
{
    const Domain *domain = openings->space->domain;
    const Topology *topology = domain->topology;
    const int faces = 2 * domain->dim;
    int *parents = sets_create(topology->vertex_count);
    int *numbers = NEW_ARRAY(int, topology->vertex_count); /* of a root's opening, from 1 */
    for (int element = 0; element < topology->element_count; element++)
        for (int face = 0; face < faces; face++) {
            if (session_condition(session, FIELD_VELOCITY, element, face) != condition)
                continue;
            const int first = corner_of(topology, element, face, 0);
            for (int k = 1; k < 1 << (domain->dim - 1); k++)
                sets_join(parents, first, corner_of(topology, element, face, k));
            numbers[sets_root(parents, first)] = -1;
        }
    for (int vertex = 0; vertex < topology->vertex_count; vertex++) {
        if (numbers[vertex] == 0 || parents[vertex] != vertex)
            continue;
        openings->items = memory_grow(openings->items, (size_t)openings->count, sizeof(Opening));
        openings->items[openings->count++] = (Opening){.condition = condition};
        numbers[vertex] = openings->count;
    }
    for (int b = 0; b < openings->boundary_count; b++) {
        const Patch *patch = openings->boundaries[b].patch;
        if (openings->boundaries[b].condition != condition)
            continue;
        openings->of_face[b] = NEW_ARRAY(int, patch->face_count);
        for (int f = 0; f < patch->face_count; f++) {
            const int vertex = corner_of(topology, domain->element[patch->faces[f] / MAX_FACES],
                                         patch->faces[f] % MAX_FACES, 0);
            openings->of_face[b][f] = numbers[sets_root(parents, vertex)] - 1;
        }
    }
    free(parents);
    free(numbers);
}

Openings *openings_create(const Session *session, const Space *space, int count,
                          const Boundary *boundaries)
{
    const Field *velocity = &session->fields[FIELD_VELOCITY];
    Openings *openings = NEW(Openings);
    *openings = (Openings){.space = space,
                           .boundary_count = count,
                           .boundaries = boundaries,
                           .of_face = NEW_ARRAY(int *, count)};
    for (int k = 0; k < velocity->condition_count; k++)
        if (is_open(&velocity->conditions[k]))
            add_openings(openings, session, &velocity->conditions[k]);
    return openings;
}

void openings_destroy(Openings *openings)
{
    if (!openings)
        return;
    for (int b = 0; b < openings->boundary_count; b++)
        free(openings->of_face[b]);
    free(openings->of_face);
    free(openings->items);
    free(openings);
}

/* sums[opening][SUMS], and then the same for all prescribed velocities together. One that changes
 * counts as entering whichever way it goes. */
static void measure(const Openings *openings, const State *state, double *sums)
{
    for (int b = 0; b < openings->boundary_count; b++) {
        const Boundary *boundary = &openings->boundaries[b];
        const Patch *patch = boundary->patch;
        const int *which = openings->of_face[b], nodes = patch->count / patch->face_count;
        const bool prescribed = boundary->dirichlet == DIRICHLET_ALL && boundary->value_count > 0;
        for (int k = 0; (which || prescribed) && k < patch->count; k++) {
            double *own = sums + SUMS * (which ? which[k / nodes] : openings->count);
            const double flow = patch->area[k] * state_outward_velocity(state, patch, k);
            own[flow < 0 || (prescribed && boundary->changes) ? ENTERING : LEAVING] += fabs(flow);
            own[AREA] += patch->area[k];
            own[PRESSURE] += patch->area[k] * boundary->values[0][k];
        }
    }
    comm_sum(&openings->space->domain->comm, sums, SUMS * (openings->count + 1));
}

void openings_update(Openings *openings, const State *state)
{
    double *sums = NEW_ARRAY(double, SUMS *(openings->count + 1)), lowest = INFINITY;
    measure(openings, state, sums);
    for (int k = 0; k < openings->count; k++) {
        Opening *opening = &openings->items[k];
        const double *own = sums + SUMS * k;
        opening->entering = own[ENTERING];
        opening->leaving = own[LEAVING];
        opening->area = own[AREA];
        opening->pressure = own[AREA] > 0 ? own[PRESSURE] / own[AREA] : 0;
        lowest = fmin(lowest, opening->pressure);
    }
    const double *prescribed = sums + SUMS * openings->count;
    for (int k = 0; k < openings->count; k++) {
        Opening *opening = &openings->items[k];
        const double flow = opening->entering + opening->leaving;
        const bool fed = prescribed[ENTERING] - prescribed[LEAVING] > NEGLIGIBLE * flow;
        const bool pushed = opening->pressure - lowest > 1e-12 * fabs(lowest);
        const double share = flow > 0 ? opening->entering / flow : 0;
        opening->inlet =
            opening->always_outlet || (fed && !pushed)
                ? 0
                : fmin(1, fmax(0, (share - OUTLET_SHARE) / (INLET_SHARE - OUTLET_SHARE)));
    }
    free(sums);
}
