/* Where two conditions disagree at a node, at least one of them does not get its value. */
#include "verdict/corners.h"

#include <math.h>

#include "base/memory.h"

#define NOTABLE_JUMP 0.2 /* of the largest */

static double miss(const Transport *transport, const Boundary *boundary, int node)
{
    double sum = 0;
    for (int c = 0; boundary->hold == HOLD_ALL && c < transport->components; c++)
        sum += fabs(boundary_value(boundary, c, node) -
                    ((const double *)transport->u[0][c])[boundary->patch->index[node]]);
    return sum;
}

/* The miss from which a node counts as a corner; infinite if none does. */
static double least_jump(const Transport *transport)
{
    const Conditions *conditions = transport->conditions;
    enum { MISS, HIGH, LOW, MOST };
    double most[MOST] = {0, -INFINITY, -INFINITY};
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int k = 0; boundary->hold == HOLD_ALL && k < boundary->patch->count; k++) {
            most[MISS] = fmax(most[MISS], miss(transport, boundary, k));
            for (int c = 0; c < transport->components; c++) {
                most[HIGH] = fmax(most[HIGH], boundary_value(boundary, c, k));
                most[LOW] = fmax(most[LOW], -boundary_value(boundary, c, k));
            }
        }
    }
    comm_max(&transport->space->domain->comm, most, MOST);
    const double range = most[HIGH] + most[LOW];
    return range > 0 && most[MISS] > 0.01 * range ? NOTABLE_JUMP * most[MISS] : INFINITY;
}

Vec *corners_find(const Transport *transport)
{
    const Space *space = transport->space;
    const Conditions *conditions = transport->conditions;
    const double least = least_jump(transport);
    Vec *corners = NEW_ARRAY(Vec, space->batch_count);
    if (isinf(least))
        return corners;
    Vec *marks = space_field(space);
    for (int b = 0; b < conditions->count; b++)
        for (int k = 0; k < conditions->boundaries[b].patch->count; k++)
            if (miss(transport, &conditions->boundaries[b], k) > least)
                ((double *)marks)[conditions->boundaries[b].patch->index[k]] = 1;
    gather_scatter(space->gather_scatter, 1, &marks, NULL);
    for (int batch = 0; batch < space->batch_count; batch++)
        for (int p = 0; p < space->points; p++)
            corners[batch] = vec_select(marks[(size_t)batch * space->points + p] > 0, vec_all(1),
                                        corners[batch]);
    free(marks);
    return corners;
}
