#include "sem/derivatives.h"

#include "sem/mapping.h"

void nodal_gradients(const Space *space, int batch, int count, Vec *const *u, Vec *out)
{
    Mapping *mapping = space->mapping;
    const int dim = space->dim == 3 ? 3 : 2, points = space->points;
    const bool box = space->domain->kind[batch] == BATCH_BOX;
    Vec metric[9];
    Vec per_volume = vec_inverse(box_cofactors(&space->geometry, batch, metric));
    if (!box)
        mapping_differentiate(mapping, batch);
    for (int f = 0; f < count; f++)
        interpolator_derivatives(mapping->from_nodes, ALL_DIRECTIONS, u[f], out + f * dim * points);
    for (int p = 0; p < points; p++) {
        for (int k = 0; !box && k < dim * dim; k++)
            metric[k] = mapping->cofactor[k * points + p];
        if (!box)
            per_volume = vec_inverse(mapping->determinant[p]);
        for (Vec *derivatives = out + p; derivatives < out + count * dim * points;
             derivatives += dim * points) {
            Vec sums[3] = {{0}};
            for (int d = 0; d < dim; d++)
                for (int c = 0; c < dim; c++)
                    sums[c] += metric[d * dim + c] * derivatives[d * points];
            for (int c = 0; c < dim; c++)
                derivatives[c * points] = per_volume * sums[c];
        }
    }
}

void nodal_strain(const Space *space, int batch, Vec *const *u, Vec *out, Vec *scratch)
{
    const int dim = space->dim == 3 ? 3 : 2, points = space->points, count = u[2] ? 3 : 2;
    nodal_gradients(space, batch, count, u, scratch);
    for (int p = 0; p < points; p++) {
        Vec g[3][3] = {{{0}}};
        for (int c = 0; c < count; c++)
            for (int axis = 0; axis < dim; axis++)
                g[c][axis] = scratch[(c * dim + axis) * points + p];
        if (space->radius) {
            /* On the axis, f / r is df/dr. */
            const Vec r = space->radius[(size_t)batch * points + p];
            g[2][2] = vec_select(r > 0, u[1][p] / r, g[1][1]);
            g[1][2] = u[2] ? -vec_select(r > 0, u[2][p] / r, g[2][1]) : (Vec){0};
        }
        for (int c = 0; c < 3; c++) {
            out[(STRAIN_XX + c) * points + p] = g[c][c];
            out[(STRAIN_XY + c) * points + p] = (g[c][(c + 1) % 3] + g[(c + 1) % 3][c]) / 2;
        }
    }
}
