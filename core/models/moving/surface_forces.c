/* The force of tension is minus sigma times the derivative of the discrete area by a node's place.
 * Unlike the true area, that changes a little as a node slides along the surface, so the force has
 * a small tangential part. It would work on the fluid for ever, since the nodes do not go with the
 * fluid in that direction, and the area does not fall to match: a drop at rest shakes itself apart.
 *
 * So the part along which the nodes slide is removed, all but the Marangoni force. Tension then
 * acts along the same normals as the pressure and the kinematic condition, a constant pressure can
 * balance it exactly, and its work on the fluid is the area that is lost (as in Barrett, Garcke and
 * Nurnberg, J. Sci. Comput. 63, 2015). */
#include "models/moving/surface_forces.h"

#include <math.h>
#include <string.h>

#include "models/moving/surface.h"

#define SAME 1e-6 /* the relative spread of values of sigma that count as one */

enum { COPIES, SUM, SQUARES, MOMENTS };

static void sum_sigma(const MeshBounds *bounds, Vec *const *sums)
{
    const Conditions *conditions = bounds->fields[FIELD_VELOCITY]->conditions;
    for (int batch = 0; batch < bounds->space->batch_count; batch++)
        for (int k = 0; k < MOMENTS; k++)
            mask_clear(bounds->driven, batch, sums[k]);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        if (!surface_is_fluid(boundary->condition->kind))
            continue;
        const double *sigma = surface_sigma(boundary);
        for (int k = 0; k < boundary->patch->count; k++) {
            const int index = boundary->patch->index[k];
            ((double *)sums[COPIES])[index] += 1;
            ((double *)sums[SUM])[index] += sigma[k];
            ((double *)sums[SQUARES])[index] += sigma[k] * sigma[k];
        }
    }
    restriction_sum_copies(bounds->space->restriction, MOMENTS, sums);
}

/* Where sigma jumps from face to face, the pull along the surface is real. */
static bool sigma_jumps(Vec *const *sums, int index)
{
    const double sum = ((const double *)sums[SUM])[index];
    return ((const double *)sums[COPIES])[index] * ((const double *)sums[SQUARES])[index] >
           (1 + SAME * SAME) * sum * sum;
}

void surface_straighten_tension(MeshBounds *bounds, Vec *const *work, Vec *const *b)
{
    const Space *space = bounds->space;
    const Conditions *conditions = bounds->fields[FIELD_VELOCITY]->conditions;
    Vec *const sums[MOMENTS] = {bounds->speed, bounds->normal[0], bounds->normal[1]};
    sum_sigma(bounds, sums);
    for (int c = 0; c < space->dim; c++)
        memset(work[c], 0, space->size * sizeof(Vec));
    for (int which = 0; which < conditions->count; which++)
        if (surface_tension(&conditions->boundaries[which]))
            tension_add_capillary(surface_tension(&conditions->boundaries[which]), work);
    const Mask *nodes = bounds->on_surface;
    for (int batch = 0; batch < conditions->space->batch_count; batch++) {
        constraints_project(bounds->constraints, batch, work);
        for (int c = 0; c < space->dim; c++) {
            mask_clear(bounds->masks[c], batch, work[c]);
            for (int k = nodes->first[batch]; k < nodes->first[batch + 1]; k++)
                if (!sigma_jumps(sums, nodes->indices[k]))
                    ((double *)b[c])[nodes->indices[k]] -= ((double *)work[c])[nodes->indices[k]];
        }
    }
}
