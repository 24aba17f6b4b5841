#include "sem/mask.h"

#include "base/memory.h"
#include "base/validity.h"
#include "mesh/reference.h"

/* Positive on the faces, and at the nodes of other elements that merely touch them. */
static VecF *mark_nodes(const Space *space, const FaceSet *faces)
{
    VecF *marks = space_field_single(space);
    for (int slot = 0; slot < space->domain->element_count; slot++)
        for (int face = 0; face < 2 * space->dim; face++)
            for (int k = 0; faces[slot] >> face & 1 && k < space->points / space->n; k++)
                ((float *)marks)[space_index(space, slot, face_node(space->n, face, k))] = 1;
    restriction_sum_copies_single(space->restriction, 1, &marks);
    return marks;
}

Mask *mask_create(const Space *space, const FaceSet *faces)
{
    return mask_create_with_nodes(space, faces, NULL);
}

Mask *mask_create_with_nodes(const Space *space, const FaceSet *faces, const VecF *marks)
{
    Mask *mask = NEW(Mask);
    bool any = false;
    mask->faces = NEW_ARRAY(FaceSet, space->batch_count * LANES);
    mask->first = NEW_ARRAY(int, space->batch_count + 1);
    for (int slot = 0; slot < space->domain->element_count; slot++) {
        mask->faces[slot] = faces[slot];
        any |= faces[slot] != 0;
    }
    mask->empty = !comm_any(&space->domain->comm, any);
    if (mask->empty && !marks)
        return mask;

    VecF *on_faces = mark_nodes(space, faces);
    for (int batch = 0, index = 0; batch < space->batch_count; batch++) {
        for (; index < (batch + 1) * space->points * LANES; index++) {
            if (((const float *)on_faces)[index] > 0 ||
                (marks && ((const float *)marks)[index] > 0)) {
                mask->indices = memory_grow(mask->indices, (size_t)mask->count, sizeof(int));
                mask->indices[mask->count++] = index;
            }
        }
        mask->first[batch + 1] = mask->count;
    }
    free(on_faces);
    ASSERT_VALID(mask_is_valid(mask, space));
    return mask;
}

Mask *mask_create_wider(const Space *space, const Mask *mask, const FaceSet *faces)
{
    FaceSet *all = NEW_ARRAY(FaceSet, space->domain->element_count);
    VecF *marks = space_field_single(space);
    for (int slot = 0; slot < space->domain->element_count; slot++)
        all[slot] = mask->faces[slot] | faces[slot];
    for (int k = 0; k < mask->count; k++)
        ((float *)marks)[mask->indices[k]] = 1;
    Mask *wider = mask_create_with_nodes(space, all, marks);
    free(marks);
    free(all);
    return wider;
}

void mask_destroy(Mask *mask)
{
    if (!mask)
        return;
    free(mask->faces);
    free(mask->indices);
    free(mask->first);
    free(mask);
}

static bool indices_are_valid(const Mask *mask, const Space *space)
{
    bool valid = mask->first[0] == 0 && mask->first[space->batch_count] == mask->count;
    for (int batch = 0; valid && batch < space->batch_count; batch++) {
        valid =
            mask->first[batch] <= mask->first[batch + 1] && mask->first[batch + 1] <= mask->count;
        for (int k = mask->first[batch]; valid && k < mask->first[batch + 1]; k++)
            valid = mask->indices[k] > (k > 0 ? mask->indices[k - 1] : -1) &&
                    mask->indices[k] / (space->points * LANES) == batch &&
                    space_is_node(space, mask->indices[k]);
    }
    return valid;
}

bool mask_is_valid(const Mask *mask, const Space *space)
{
    const Comm *comm = &space->domain->comm;
    if (comm_any(comm, !indices_are_valid(mask, space)))
        return false;
    VecF *marks = mark_nodes(space, mask->faces);
    for (int k = 0; k < mask->count; k++)
        ((float *)marks)[mask->indices[k]] = 1;
    restriction_sum_copies_single(space->restriction, 1, &marks);
    int marked = 0;
    for (size_t index = 0; index < space->size * LANES; index++)
        marked += ((const float *)marks)[index] > 0;
    free(marks);
    return !comm_any(comm, marked != mask->count);
}

int mask_find(const Mask *mask, int index)
{
    int low = 0, high = mask->count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (mask->indices[middle] < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low < mask->count && mask->indices[low] == index ? low : -1;
}

void mask_clear(const Mask *mask, int batch, Vec *field)
{
    for (int k = mask->first[batch], end = mask->first[batch + 1]; k < end; k++)
        ((double *)field)[mask->indices[k]] = 0;
}

void mask_clear_single(const Mask *mask, int batch, VecF *field)
{
    for (int k = mask->first[batch], end = mask->first[batch + 1]; k < end; k++)
        ((float *)field)[mask->indices[k]] = 0;
}
