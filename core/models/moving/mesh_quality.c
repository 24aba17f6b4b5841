/* With J the Jacobian determinant at an element's nodes, and t_d = dx/dr_d its tangents,
 *
 *     quality = min(min J / max J, min (J / product of |t_d|)) sqrt(shortest side / longest side).
 *
 * The first ratio shows a collapsing side. The second, the scaled Jacobian (Knupp, SIAM J. Sci.
 * Comput. 23, 2001), shows shear, and the root shows crushing. */
#include "models/moving/mesh_quality.h"

#include <math.h>

#include "sem/mapping.h"

Vec mesh_quality(const Space *space, int batch)
{
    const Mapping *mapping = space->mapping;
    const int dim = space->dim, points = space->points;
    Vec least = vec_all(INFINITY), largest = {0}, skew = {0}, sides[3] = {{0}};
    mapping_differentiate(space->mapping, batch);
    for (int p = 0; p < points; p++) {
        const Vec determinant = mapping->determinant[p];
        Vec lengths = vec_all(1);
        for (int d = 0; d < dim; d++) {
            Vec square = {0};
            for (int c = 0; c < dim; c++)
                square += mapping->jacobian[(c * dim + d) * points + p] *
                          mapping->jacobian[(c * dim + d) * points + p];
            lengths *= square;
            sides[d % 3] += square;
        }
        least = vec_select(least < determinant, least, determinant);
        largest = vec_max(largest, vec_abs(determinant));
        skew = vec_max(skew, lengths * vec_inverse(determinant * determinant));
    }
    Vec longest = sides[0], shortest = sides[0];
    for (int d = 1; d < (dim == 3 ? 3 : 2); d++) {
        longest = vec_max(longest, sides[d]);
        shortest = -vec_max(-shortest, -sides[d]);
    }
    return -vec_max(-least * vec_inverse(largest), -vec_sqrt(vec_inverse(skew))) *
           vec_sqrt(vec_sqrt(shortest * vec_inverse(longest)));
}

WorstElement mesh_worst_element(const Space *space, const Vec *quality, const Vec *first_quality,
                                double of_interest)
{
    const Domain *domain = space->domain;
    WorstElement worst = {.fraction = INFINITY};
    int where = -1;
    for (int slot = 0; slot < domain->element_count; slot++) {
        const double now = quality[slot / LANES][slot % LANES];
        const double fraction = isnan(now) ? -1 : now / first_quality[slot / LANES][slot % LANES];
        if (fraction < worst.fraction) {
            worst = (WorstElement){.fraction = fraction, .element = domain->element[slot]};
            where = slot;
        }
    }
    if (worst.fraction < of_interest) {
        int least = 0;
        mapping_differentiate(space->mapping, where / LANES);
        for (int p = 0; p < space->points; p++)
            if (space->mapping->determinant[p][where % LANES] <
                space->mapping->determinant[least][where % LANES])
                least = p;
        space_node_position(space, space_index(space, where, least), worst.position);
    }
    comm_broadcast(&domain->comm, comm_rank_of_max(&domain->comm, -worst.fraction), &worst,
                   sizeof worst);
    return worst;
}
