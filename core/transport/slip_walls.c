/* Nothing flows through a wall if the velocity at each node is perpendicular to the mean normal
 * there (constraints.h). A mask knows only its own plane, so it leaks where that meets a curved
 * face at a slight angle, and the pressure drives a jet through the leak. The faces of the plane
 * that touch the curved one therefore count as curved too. On a moving mesh all of them do, since
 * any may slide round the bend. */
#include "transport/slip_walls.h"

#include <string.h>

#include "base/memory.h"
#include "transport/node_vectors.h"

#define SLIGHT 0.9 /* the cosine of an angle that is surely a corner */

static bool has(const FaceSet *set, int code)
{
    return set[code / MAX_FACES] >> code % MAX_FACES & 1;
}

static bool is_axis(const Patch *patch, int face, int nodes)
{
    return patch->area[face * nodes + nodes / 2] <= 0;
}

/* Takes from `aligned` the faces that touch the others smoothly. Returns whether any rank did.
 * normals[axis] are scratch. */
static bool release_neighbours(const Space *space, const Patch *patch, FaceSet *aligned,
                               Vec *const *normals)
{
    const int nodes = space->points / space->n;
    for (int c = 0; c < (space->dim == 3 ? 3 : 2); c++) {
        memset(normals[c], 0, space->size * sizeof(Vec));
        for (int k = 0; k < patch->count; k++)
            if (!has(aligned, patch->faces[k / nodes]))
                ((double *)normals[c])[patch->index[k]] += patch->frame[0][c][k];
    }
    restriction_sum_copies(space->restriction, space->dim, normals);
    bool released = false;
    for (int k = 0; k < patch->count; k++) {
        const int code = patch->faces[k / nodes];
        const Vector other = vector_at(space, normals, patch->index[k]);
        if (has(aligned, code) && !is_axis(patch, k / nodes, nodes) &&
            vector_dot(other, patch_normal(patch, k)) > SLIGHT * vector_length(other)) {
            aligned[code / MAX_FACES] &= ~(1 << code % MAX_FACES);
            released = true;
        }
    }
    return comm_any(&space->domain->comm, released);
}

FaceSet *slip_walls_aligned(const Space *space, const FaceSet *faces, bool moving)
{
    FaceSet *aligned = NEW_ARRAY(FaceSet, (size_t)space->batch_count * LANES);
    Patch *patch = patch_create_from_set(space, faces);
    bool slanted = false;
    for (int f = 0; f < patch->face_count; f++) {
        if (patch_normal_axis(patch, f) >= 0 || is_axis(patch, f, space->points / space->n))
            aligned[patch->faces[f] / MAX_FACES] |= 1 << patch->faces[f] % MAX_FACES;
        else
            slanted = true;
    }
    if (comm_any(&space->domain->comm, slanted)) {
        Vec *normals[MAX_COMPONENTS] = {space_field(space), space_field(space), space_field(space)};
        for (bool more = true; more;)
            more = release_neighbours(space, patch, aligned, normals) && moving;
        for (int c = 0; c < MAX_COMPONENTS; c++)
            free(normals[c]);
    }
    patch_destroy(patch);
    return aligned;
}
