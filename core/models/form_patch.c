#include "models/form_patch.h"

#include "base/memory.h"

Patch *form_patch(const Form *form, const Transport *velocity)
{
    const Conditions *conditions = velocity->conditions;
    FaceSet *faces = NEW_ARRAY(FaceSet, velocity->space->domain->element_count);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const int *codes = boundary->patch->faces;
        for (int f = 0; form_covers(form, boundary->condition) && f < boundary->patch->face_count;
             f++)
            faces[codes[f] / MAX_FACES] |= 1 << codes[f] % MAX_FACES;
    }
    Patch *patch = patch_create_from_set(velocity->space, faces);
    free(faces);
    return patch;
}
