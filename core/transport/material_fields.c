#include "transport/material_fields.h"

void material_fields_apply_anisotropy(const MaterialFields *material, const Space *space, int batch,
                                      Vec *gradient)
{
    const int dim = space->dim == 3 ? 3 : 2, points = space->points;
    for (int p = 0; material->anisotropy[0] && p < points; p++) {
        Vec turned[3] = {{0}};
        for (int k = 0; k < dim * dim; k++)
            turned[k / dim] +=
                material->anisotropy[tensor_entry(k / dim, k % dim)][(size_t)batch * points + p] *
                gradient[k % dim * points + p];
        for (int a = 0; a < dim; a++)
            gradient[a * points + p] = turned[a];
    }
}
