/* Where two conditions disagree at a node, at least one of them does not get its value. One
 * condition may also jump by itself, from a node to the next. */
#include "verdict/corners.h"

#include <math.h>

#include "base/memory.h"
#include "verdict/noise.h"

#define NOTABLE_JUMP 0.1 /* of the range of the boundary values */
#define SURFACES (BIT(BOUNDARY_FREE_SURFACE) | BIT(BOUNDARY_FLUID_LAYER))
#define ABRUPT 5 /* times the change between the next two nodes */

static double miss(const Transport *transport, const Boundary *boundary, int node)
{
    double sum = 0;
    for (int c = 0; c < transport->components; c++)
        sum += fabs(boundary_value(boundary, c, node) -
                    ((const double *)transport->u[0][c])[boundary->patch->index[node]]);
    return sum;
}

static double change(const Transport *transport, const Boundary *boundary, int from, int to)
{
    double sum = 0;
    for (int c = 0; c < transport->components; c++)
        sum += fabs(boundary_value(boundary, c, to) - boundary_value(boundary, c, from));
    return sum;
}

/* The change from a node at the rim of its face to the next one in, if the values are level after
 * that; or 0. */
static double step_inwards(const Transport *transport, const Boundary *boundary, int node)
{
    const int n = transport->space->n, within = node % (transport->space->points / n);
    double largest = 0;
    for (int d = 0, stride = 1; n > 4 && d < transport->space->dim - 1; d++, stride *= n) {
        const int along = within / stride % n, inwards = along == 0 ? stride : -stride;
        if (along != 0 && along != n - 1)
            continue;
        const double first = change(transport, boundary, node, node + inwards);
        if (first > ABRUPT * change(transport, boundary, node + inwards, node + 2 * inwards))
            largest = fmax(largest, first);
    }
    return largest;
}

static double jump_at(const Transport *transport, const Boundary *boundary, int node)
{
    return boundary->dirichlet == DIRICHLET_ALL
               ? fmax(miss(transport, boundary, node), step_inwards(transport, boundary, node))
               : 0;
}

/* The jump from which a node counts as a corner; infinite if none does. */
static double least_jump(const Transport *transport)
{
    const Conditions *conditions = transport->conditions;
    enum { JUMP, HIGH, LOW, MOST };
    double most[MOST] = {0, -INFINITY, -INFINITY};
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int k = 0; boundary->dirichlet == DIRICHLET_ALL && k < boundary->patch->count; k++) {
            most[JUMP] = fmax(most[JUMP], jump_at(transport, boundary, k));
            for (int c = 0; c < transport->components; c++) {
                most[HIGH] = fmax(most[HIGH], boundary_value(boundary, c, k));
                most[LOW] = fmax(most[LOW], -boundary_value(boundary, c, k));
            }
        }
    }
    comm_max(&transport->space->domain->comm, most, MOST);
    const double least = NOTABLE_JUMP * (most[HIGH] + most[LOW]);
    return least > noise_of((Interval){-most[LOW], most[HIGH]}) && most[JUMP] > least ? least
                                                                                      : INFINITY;
}

/* Where a free surface leaves a wall that the fluid sticks to. */
static bool is_lip(const Conditions *conditions, const Boundary *boundary, int node)
{
    bool held = BIT(boundary->condition->kind) & SURFACES && conditions->components > 1;
    for (int c = 0; held && c < conditions->components; c++)
        held = mask_find(conditions->masks[c], boundary->patch->index[node]) >= 0;
    return held;
}

Vec *corners_find(const Transport *transport)
{
    const Space *space = transport->space;
    const Conditions *conditions = transport->conditions;
    const double least = least_jump(transport);
    Vec *corners = NEW_ARRAY(Vec, space->batch_count);
    if (isinf(least) && !(conditions->kinds & SURFACES))
        return corners;
    Vec *marks = space_field(space);
    for (int b = 0; b < conditions->count; b++)
        for (int k = 0; k < conditions->boundaries[b].patch->count; k++)
            if (jump_at(transport, &conditions->boundaries[b], k) > least ||
                is_lip(conditions, &conditions->boundaries[b], k))
                ((double *)marks)[conditions->boundaries[b].patch->index[k]] = 1;
    restriction_sum_copies(space->restriction, 1, &marks);
    for (int batch = 0; batch < space->batch_count; batch++)
        for (int p = 0; p < space->points; p++)
            corners[batch] = vec_select(marks[(size_t)batch * space->points + p] > 0, vec_all(1),
                                        corners[batch]);
    free(marks);
    return corners;
}
