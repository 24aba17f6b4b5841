/* In an axisymmetric domain the divergence includes the hoop strain u_y / y. */
#include "sem/dilatation.h"

#include "base/memory.h"
#include "sem/mapping.h"

struct Dilatation {
    const Space *space;
    const Vec *lambda;
    Vec *derivatives;     /* [direction][point] */
    Vec *pressure, *term; /* [point] */
};

Dilatation *dilatation_create(const Space *space, const Vec *lambda)
{
    Dilatation *dilatation = NEW(Dilatation);
    *dilatation = (Dilatation){space, lambda, NEW_ARRAY(Vec, (size_t)space->dim * space->points),
                               NEW_ARRAY(Vec, space->points), NEW_ARRAY(Vec, space->points)};
    return dilatation;
}

void dilatation_destroy(Dilatation *dilatation)
{
    if (!dilatation)
        return;
    free(dilatation->derivatives);
    free(dilatation->pressure);
    free(dilatation->term);
    free(dilatation);
}

void dilatation_add(const Dilatation *dilatation, int batch, Vec *const *u, Vec *const *out)
{
    const Space *space = dilatation->space;
    Mapping *mapping = space->mapping;
    const int dim = space->dim, points = space->points;
    const size_t first = (size_t)batch * points;
    Vec *derivatives = dilatation->derivatives, *pressure = dilatation->pressure;
    mapping_differentiate(mapping, batch);
    for (int p = 0; p < points; p++)
        pressure[p] = (Vec){0};
    for (int c = 0; c < dim; c++) {
        interpolator_derivatives(mapping->from_nodes, ALL_DIRECTIONS, u[c], derivatives);
        for (int d = 0; d < dim; d++)
            for (int p = 0; p < points; p++)
                pressure[p] +=
                    mapping->cofactor[(d * dim + c) * points + p] * derivatives[d * points + p];
    }
    for (int p = 0; p < points; p++) {
        const Vec per_volume = vec_inverse(mapping->determinant[p]);
        const Vec hoop = space->radius ? vec_inverse(space->radius[first + p]) : (Vec){0};
        const Vec weighted = dilatation->lambda[first + p] * space->mass[first + p] *
                             (pressure[p] * per_volume + hoop * u[1][p]);
        out[1][p] += hoop * weighted;
        pressure[p] = per_volume * weighted;
    }
    for (int c = 0; c < dim; c++) {
        for (int d = 0; d < dim; d++)
            for (int p = 0; p < points; p++)
                derivatives[d * points + p] =
                    mapping->cofactor[(d * dim + c) * points + p] * pressure[p];
        interpolator_derivatives_transpose(mapping->from_nodes, ALL_DIRECTIONS, derivatives,
                                           dilatation->term);
        for (int p = 0; p < points; p++)
            out[c][p] += dilatation->term[p];
    }
}
