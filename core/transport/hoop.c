/* The vector Laplacian in cylindrical coordinates (Deville, Fischer and Mund, appendix A). The
 * equations of the radial velocity and of the swirl both have mu u / r^2, which the stress form
 * doubles for the radial velocity. For a swirl w with test function f it adds -(mu / r) d(w f)/dr;
 * with the product taken at the nodes, that is a diagonal too. It is what lets the fluid turn as a
 * solid without friction. The swirl always has it, since the two forms differ only where the other
 * is wrong: at a free cylinder. */
#include "transport/hoop.h"

#include "base/memory.h"
#include "sem/mapping.h"

static void subtract_swirl_term(const Coefficients *fluid, Vec *out)
{
    const Space *space = fluid->space;
    Mapping *mapping = space->mapping;
    const int points = space->points;
    Vec *flux = NEW_ARRAY(Vec, (size_t)3 * points), *term = flux + 2 * points;
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * points;
        mapping_differentiate(mapping, batch);
        for (int d = 0; d < 2; d++)
            for (int p = 0; p < points; p++)
                flux[d * points + p] = coefficient_on(&fluid->diffusivity, first + p) *
                                       mapping->weights[p] *
                                       mapping->cofactor[(2 * d + 1) * points + p];
        interpolator_derivatives_transpose(mapping->from_nodes, ALL_DIRECTIONS, flux, term);
        for (int p = 0; p < points; p++)
            out[first + p] -= term[p];
    }
    free(flux);
}

void hoop_diagonal(const Coefficients *fluid, bool swirl, bool stress_form, Vec *out)
{
    const Space *space = fluid->space;
    const double factor = stress_form && !swirl ? 2 : 1;
    for (size_t i = 0; i < space->size; i++)
        out[i] = factor * coefficient_on(&fluid->diffusivity, i) * space->mass[i] *
                 vec_inverse(space->radius[i] * space->radius[i]);
    if (swirl)
        subtract_swirl_term(fluid, out);
}
