#include "prenek/face_sets.h"

#include "prenek/face_shape.h"

static void flag_face(const Draft *draft, FaceRef face, bool *flags)
{
    const Link *link = links_at(draft->links, face);
    flags[links_face_number(face)] = true;
    if (link->shared)
        flags[links_face_number(link->across)] = true;
}

bool *faces_flags(const Draft *draft, const FaceList *faces)
{
    bool *flags = NEW_ARRAY(bool, MAX_FACES * draft->cells->count);
    for (int k = 0; k < faces->count; k++)
        flag_face(draft, faces->items[k], flags);
    return flags;
}

void faces_combine(const Draft *draft, FaceList *faces, FaceOperation operation,
                   const FaceList *others)
{
    const bool adds = operation == FACES_PLUS;
    const FaceList *tested = adds ? others : faces;
    bool *flags = faces_flags(draft, adds ? faces : others);
    FaceList kept = adds ? *faces : (FaceList){0};
    for (int k = 0; k < tested->count; k++)
        if (flags[links_face_number(tested->items[k])] == (operation == FACES_WITHIN))
            face_list_add(&kept, tested->items[k]);
    if (!adds)
        free(faces->items);
    *faces = kept;
    free(flags);
}

char *faces_by_number(const FaceList *faces)
{
    char *word = NEW_ARRAY(char, 16 * faces->count + 1), *end = word;
    for (int k = 0; k < faces->count; k++)
        end += sprintf(end, "%s%d:%d", k ? "," : "", faces->items[k].element + 1,
                       mesh_face_number(faces->items[k].face));
    return word;
}

Phrase faces_describe(const Draft *draft, const FaceList *faces)
{
    const bool revolved = draft->session->settings.axisymmetric;
    bool *counted = faces_flags(draft, &(FaceList){0});
    int count = 0;
    double area = 0, swept = 0;
    for (int k = 0; k < faces->count; k++) {
        const FaceRef face = faces->items[k];
        if (counted[links_face_number(face)])
            continue;
        flag_face(draft, face, counted);
        count++;
        area += face_area(&draft->cells->items[face.element], face.face, false);
        swept += revolved ? face_area(&draft->cells->items[face.element], face.face, true) : 0;
    }
    free(counted);
    const char *plural = count == 1 ? "" : "s";
    if (draft_dim(draft) == 3)
        return phrase_format("%d face%s, area %.7g", count, plural, area);
    return revolved ? phrase_format("%d side%s, length %.7g, area of revolution %.7g", count,
                                    plural, area, swept)
                    : phrase_format("%d side%s, length %.7g", count, plural, area);
}
