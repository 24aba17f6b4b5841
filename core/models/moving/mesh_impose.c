/* Makes a mesh velocity meet the conditions of mesh_bounds.h. */
#include <math.h>
#include <string.h>

#include "models/moving/surface_speed.h"
#include "sem/blending.h"

static bool is_driven(const MeshBounds *bounds, int batch)
{
    return bounds->driven->first[batch + 1] > bounds->driven->first[batch];
}

static void add_given(const MeshBounds *bounds, int batch, double sign, Vec *const *w)
{
    const Mask *nodes = bounds->driven;
    for (int c = 0; c < bounds->space->dim; c++)
        for (int k = nodes->first[batch]; k < nodes->first[batch + 1]; k++)
            ((double *)w[c])[nodes->indices[k]] +=
                sign * ((const double *)bounds->given[c])[nodes->indices[k]];
}

/* Changes only the nodes that have conditions. Leaves the change in `local`, [axis][point], and
 * returns its largest size in each element. */
static Vec meet_conditions(MeshBounds *bounds, int batch, Vec *const *w)
{
    const int dim = bounds->space->dim, points = bounds->space->points;
    const size_t first = (size_t)batch * points;
    for (int c = 0; c < dim; c++)
        memcpy(bounds->local + c * points, w[c] + first, points * sizeof(Vec));
    add_given(bounds, batch, -1, w);
    constraints_project(bounds->constraints, batch, w);
    for (int c = 0; c < dim; c++)
        mask_clear(bounds->masks[c], batch, w[c]);
    add_given(bounds, batch, 1, w);
    Vec largest = {0};
    for (int c = 0; c < dim; c++) {
        Vec *change = bounds->local + c * points;
        for (int p = 0; p < points; p++) {
            change[p] = w[c][first + p] - change[p];
            largest = vec_max(largest, vec_abs(change[p]));
        }
    }
    return largest;
}

/* Replaces the change in `local` by its blend from the driven nodes. Returns the largest speed. */
static double spread_change(MeshBounds *bounds, int batch, Vec *const *w)
{
    const Space *space = bounds->space;
    const int points = space->points;
    Vec fastest = {0};
    for (int c = 0; c < space->dim; c++) {
        Vec *change = bounds->local + c * points, *part = w[c] + (size_t)batch * points;
        for (int p = 0; p < points; p++)
            part[p] -= change[p];
        blend_inward(space, bounds->driven, batch, change, bounds->local + space->dim * points);
        for (int p = 0; p < points; p++) {
            part[p] += change[p];
            fastest = vec_max(fastest, vec_abs(part[p]));
        }
    }
    return vec_largest(fastest);
}

/* One over the shortest of the edges at each element's first corner. */
static Vec thinness(const Space *space, int batch)
{
    Vec largest = {0};
    for (int stride = 1; stride < space->points; stride *= space->n) {
        Vec square = {0};
        for (int c = 0; c < space->dim; c++) {
            const Vec *x = space->geometry.shape[batch] + c * space->points;
            const Vec edge = x[(space->n - 1) * stride] - x[0];
            square += edge * edge;
        }
        largest = vec_max(largest, vec_inverse(square));
    }
    return vec_sqrt(largest);
}

void mesh_bounds_swell(MeshBounds *bounds, Vec *const *work, Vec *const *w)
{
    const Space *space = bounds->space;
    surface_speed_swell(bounds);
    for (int batch = 0; batch < space->batch_count; batch++) {
        if (!is_driven(bounds, batch))
            continue;
        const size_t first = (size_t)batch * space->points;
        for (int c = 0; c < space->dim; c++)
            memset(work[c] + first, 0, space->points * sizeof(Vec));
        meet_conditions(bounds, batch, work);
        spread_change(bounds, batch, work);
        meet_conditions(bounds, batch, work);
        for (int c = 0; c < space->dim; c++)
            for (size_t i = first; i < first + space->points; i++)
                w[c][i] += work[c][i];
    }
}

double mesh_bounds_impose(MeshBounds *bounds, Vec *const *w)
{
    const Space *space = bounds->space;
    surface_speed_find(bounds, w);
    enum { STRAIN, SPEED, MOST };
    double most[MOST] = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        Vec abrupt = meet_conditions(bounds, batch, w), spread = {0};
        if (is_driven(bounds, batch)) {
            spread = abrupt;
            most[SPEED] = fmax(most[SPEED], spread_change(bounds, batch, w));
            abrupt = meet_conditions(bounds, batch, w);
        }
        const Vec steepest = spread + abrupt * (2 / rule_spacing(&space->rule, 0));
        most[STRAIN] = fmax(most[STRAIN], vec_largest(steepest * thinness(space, batch)));
    }
    comm_max(&space->domain->comm, most, MOST);
    return most[STRAIN] > 0 ? most[STRAIN] * space->domain->unit_length / most[SPEED] : 0;
}
