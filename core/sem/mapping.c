#include "sem/mapping.h"

#include "base/memory.h"

Mapping *mapping_create(const ElementGeometry *geometry, const Rule *grid)
{
    Mapping *mapping = NEW(Mapping);
    const int dim = geometry->dim, points = integer_power(grid->n, dim);
    const Rule corners = rule_gll(2);
    *mapping = (Mapping){.geometry = geometry,
                         .points = points,
                         .batch = -1,
                         .from_corners = interpolator_create(dim, &corners, grid),
                         .from_nodes = interpolator_create(dim, &geometry->rule, grid),
                         .weights = rule_tensor_weights(grid, dim),
                         .position = NEW_ARRAY(Vec, dim * points),
                         .jacobian = NEW_ARRAY(Vec, dim * dim * points),
                         .cofactor = NEW_ARRAY(Vec, dim * dim * points),
                         .determinant = NEW_ARRAY(Vec, points)};
    return mapping;
}

void mapping_destroy(Mapping *mapping)
{
    if (!mapping)
        return;
    interpolator_destroy(mapping->from_corners);
    interpolator_destroy(mapping->from_nodes);
    free(mapping->weights);
    free(mapping->position);
    free(mapping->jacobian);
    free(mapping->cofactor);
    free(mapping->determinant);
    free(mapping);
}

static const Interpolator *interpolator_for(const Mapping *mapping, int batch)
{
    const bool curved = mapping->geometry->domain->kind[batch] == BATCH_CURVED;
    return curved ? mapping->from_nodes : mapping->from_corners;
}

void mapping_locate(Mapping *mapping, int batch)
{
    const ElementGeometry *geometry = mapping->geometry;
    const Interpolator *interpolator = interpolator_for(mapping, batch);
    for (int c = 0; c < geometry->dim; c++) {
        Vec *x = mapping->position + c * mapping->points;
        const Vec *shape = geometry->shape[batch] + c * interpolator->from_points;
        if (!interpolator->collocated)
            interpolator_apply(interpolator, shape, x);
        for (int p = 0; p < mapping->points; p++)
            x[p] = (interpolator->collocated ? shape[p] : x[p]) +
                   geometry->origin[batch * geometry->dim + c];
    }
}

void mapping_differentiate(Mapping *mapping, int batch)
{
    if (mapping->batch == batch && mapping->moves == mapping->geometry->moves)
        return;
    mapping->batch = batch;
    mapping->moves = mapping->geometry->moves;
    const Interpolator *interpolator = interpolator_for(mapping, batch);
    const int dim = mapping->geometry->dim, points = mapping->points;
    for (int c = 0; c < dim; c++)
        interpolator_derivatives(interpolator, ALL_DIRECTIONS,
                                 mapping->geometry->shape[batch] + c * interpolator->from_points,
                                 mapping->jacobian + c * dim * points);
    for (int p = 0; p < points; p++) {
        const Vec *jacobian = mapping->jacobian + p;
        Vec *cofactor = mapping->cofactor + p;
        mapping->determinant[p] = dim == 2 ? point_cofactors(2, jacobian, points, cofactor)
                                           : point_cofactors(3, jacobian, points, cofactor);
    }
}

Vec box_cofactors(const ElementGeometry *geometry, int batch, Vec *cofactor)
{
    const int dim = geometry->dim;
    Vec jacobian[9] = {{0}};
    for (int c = 0; c < dim; c++)
        for (int d = 0; d < dim; d++)
            jacobian[c * dim + d] = geometry->shape[batch][(c << dim) + (1 << d)] / 2;
    return dim == 2 ? point_cofactors(2, jacobian, 1, cofactor)
                    : point_cofactors(3, jacobian, 1, cofactor);
}
