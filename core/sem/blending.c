/* Transfinite interpolation (Gordon and Hall, Int. J. Numer. Methods Eng. 7, 1973). Let L_d be
 * linear interpolation between the ends of each line of nodes along direction d, applied at the
 * line's inner nodes. The product of the 1 - L_d turns nodal values into hierarchical ones: what
 * an edge, a face or the interior adds to the blend of its own boundary. Those outside the mask
 * are set to 0, and the product of the 1 + L_d turns them back. */
#include "sem/blending.h"

#include <string.h>

static void add_chords(const Space *space, double sign, Vec *values)
{
    const int n = space->n;
    for (int stride = 1; stride < space->points; stride *= n) {
        for (Vec *slab = values; slab < values + space->points; slab += n * stride) {
            for (Vec *line = slab; line < slab + stride; line++) {
                const Vec low = sign / 2 * line[0], high = sign / 2 * line[(n - 1) * stride];
                for (int i = 1; i < n - 1; i++)
                    line[i * stride] += low + high + space->rule.points[i] * (high - low);
            }
        }
    }
}

void blend_inward(const Space *space, const Mask *from, int batch, Vec *values, Vec *scratch)
{
    const size_t bytes = space->points * sizeof(Vec);
    add_chords(space, -1, memcpy(scratch, values, bytes));
    memset(values, 0, bytes);
    for (int k = from->first[batch]; k < from->first[batch + 1]; k++) {
        const int at = from->indices[k] - batch * space->points * LANES;
        ((double *)values)[at] = ((const double *)scratch)[at];
    }
    add_chords(space, 1, values);
}
