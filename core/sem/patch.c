/* On the face where direction d ends, the outward normal times the area is +-w cofactor[d]. */
#include "sem/patch.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/reference.h"
#include "sem/mapping.h"

enum { ARRAYS = 2 + 3 + 9 };

static double normalise(double v[3])
{
    const double length = sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    const double inverse = 1 / length;
    for (int c = 0; c < 3; c++)
        v[c] *= inverse;
    return length;
}

/* The space's mapping holds the slot's batch. */
static void add_node(Patch *patch, const Space *space, int at, int slot, int face, int point)
{
    const Mapping *mapping = space->mapping;
    const int dim = space->dim, points = space->points, lane = slot % LANES;
    const int across = face / 2, along = (across + (face % 2 ? 1 : 2)) % 3;
    double frame[3][3] = {{0}}, *normal = frame[0], *first = frame[1];
    for (int c = 0; c < dim; c++) {
        patch->position[c][at] = mapping->position[c * points + point][lane];
        normal[c] =
            (face % 2 ? 1 : -1) * mapping->cofactor[(across * dim + c) * points + point][lane];
        if (dim == 3)
            first[c] = mapping->jacobian[(c * dim + along) * points + point][lane];
    }
    patch->index[at] = space_index(space, slot, point);
    patch->area[at] = patch->bare_area[at] =
        normalise(normal) * mapping->weights[point] / space->rule.weights[0];
    if (space->radius)
        patch->area[at] *= ((const double *)space->radius)[patch->index[at]];
    if (dim == 2) {
        first[0] = -normal[1];
        first[1] = normal[0];
    } else {
        normalise(first);
    }
    for (int c = 0; c < 3; c++) {
        const int next = (c + 1) % 3, last = (c + 2) % 3;
        frame[2][c] = normal[next] * first[last] - normal[last] * first[next];
        for (int which = 0; which < 3; which++)
            patch->frame[which][c][at] = frame[which][c];
    }
}

void patch_refresh_batch(Patch *patch, const Space *space, int batch)
{
    const int face_nodes = space->points / space->n,
              end = patch_first_in_batch(patch, space, batch + 1);
    const int first = patch_first_in_batch(patch, space, batch);
    if (first == end)
        return;
    mapping_locate(space->mapping, batch);
    mapping_differentiate(space->mapping, batch);
    for (int f = first / face_nodes; f < end / face_nodes; f++) {
        const int slot = patch->faces[f] / MAX_FACES, face = patch->faces[f] % MAX_FACES;
        for (int k = 0; k < face_nodes; k++)
            add_node(patch, space, f * face_nodes + k, slot, face, face_node(space->n, face, k));
    }
}

void patch_refresh(Patch *patch, const Space *space)
{
    for (int batch = 0; batch < space->batch_count; batch++)
        patch_refresh_batch(patch, space, batch);
}

Patch *patch_create(const Space *space, int count, const int *faces)
{
    Patch *patch = NEW(Patch);
    const int face_nodes = space->points / space->n;
    const size_t room = (size_t)count * face_nodes;
    patch->index = NEW_ARRAY(int, room);
    double *next = patch->area = NEW_ARRAY(double, ARRAYS *room);
    patch->bare_area = next += room;
    for (int c = 0; c < 3; c++) {
        patch->position[c] = next += room;
        for (int which = 0; which < 3; which++)
            patch->frame[which][c] = next += room;
    }
    patch->face_count = count;
    patch->count = (int)room;
    patch->faces = NEW_ARRAY(int, count);
    for (int f = 0; f < count; f++)
        patch->faces[f] = faces[f];
    patch_refresh(patch, space);
    return patch;
}

Patch *patch_create_from_set(const Space *space, const FaceSet *faces)
{
    int count = 0, *list = NULL;
    for (int code = 0; code < space->domain->element_count * MAX_FACES; code++) {
        if (faces[code / MAX_FACES] >> code % MAX_FACES & 1) {
            list = memory_grow(list, (size_t)count, sizeof *list);
            list[count++] = code;
        }
    }
    Patch *patch = patch_create(space, count, list);
    free(list);
    return patch;
}

int patch_first_in_batch(const Patch *patch, const Space *space, int batch)
{
    int low = 0, high = patch->face_count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (patch->faces[middle] < batch * LANES * MAX_FACES)
            low = middle + 1;
        else
            high = middle;
    }
    return low * (space->points / space->n);
}

int patch_normal_axis(const Patch *patch, int face)
{
    const int nodes = patch->count / patch->face_count;
    for (int axis = 0; axis < 3; axis++) {
        int k = 0;
        while (k < nodes && fabs(patch->frame[0][axis][face * nodes + k]) > 1 - 1e-8)
            k++;
        if (k == nodes)
            return axis;
    }
    return -1;
}

void patch_destroy(Patch *patch)
{
    if (!patch)
        return;
    free(patch->faces);
    free(patch->index);
    free(patch->area);
    free(patch);
}
