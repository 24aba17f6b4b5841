#include "prenek/import/lineage.h"

Lineage lineage_of_vertices(const Links *links, int first)
{
    const int dim = links->cells->items->dim, count = links->cells->count - first;
    const Lineage lineage = {dim, first, count, false, NEW_ARRAY(Descent, count)};
    for (int k = 0; k < count; k++)
        for (int c = 0; c < 1 << dim; c++)
            lineage.cells[k].node[c] = links->vertices[((first + k) << dim) + c];
    return lineage;
}

int lineage_facet(const Lineage *lineage, FaceRef face, int nodes[4])
{
    const Descent *descent = lineage_at(lineage, face.element);
    if (face.face >= 2 * lineage->dim ||
        (lineage->split && (descent->origin >> face.face / 2 & 1) != face.face % 2))
        return 0;
    int count = 0;
    for (int k = 0; k < 1 << (lineage->dim - 1); k++) {
        const int node = descent->node[face_node(2, face.face, k)];
        if (node >= 0)
            nodes[count++] = node;
    }
    return count;
}
