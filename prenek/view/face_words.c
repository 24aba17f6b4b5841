#include "prenek/view/face_words.h"

#include "prenek/commands/arguments.h"
#include "prenek/face_sets.h"

static Vector rounded(Vector point, double resolution)
{
    const double unit = pow(10, floor(log10(resolution)));
    for (int axis = 0; axis < 3; axis++)
        point.x[axis] = unit * round(point.x[axis] / unit) + 0.0;
    return point;
}

char *word_for_point(const char *prefix, Vector point, int dim, double resolution)
{
    const Vector at = rounded(point, resolution);
    return dim == 2 ? string_format("%s%.15g,%.15g", prefix, at.x[0], at.x[1])
                    : string_format("%s%.15g,%.15g,%.15g", prefix, at.x[0], at.x[1], at.x[2]);
}

static double thickness(const Cell *cell)
{
    double minimum = INFINITY;
    for (int d = 0; d < cell->dim; d++)
        minimum = fmin(minimum, vector_distance(cell_face_centre(cell, 2 * d),
                                                cell_face_centre(cell, 2 * d + 1)));
    return minimum;
}

char *word_for_place(const Cell *cell, Vector at, int dim)
{
    return word_for_point("@",
                          cell_point(cell, point_between(at, reference_centre(cell->dim), 0.05)),
                          dim, 0.02 * thickness(cell));
}

/* A point means the nearest face that a command can use. So it will not do for a face that some
 * field passes through or does not reach. */
static bool point_serves(Editor *editor, const char *word, FaceRef face)
{
    const Draft *draft = editor->draft;
    bool serves = true;
    for (int field = 0; field < draft_field_count(draft); field++)
        serves &= boundary_is_outer(draft, field, face) || !session_solves(draft->session, field);
    const Call call = {.interpreter = editor->interpreter, .context = editor};
    const int among = skin_has(draft, face) && serves ? ANY_BOUNDARY : SHARED_FACES;
    FaceList found = {0};
    Error none;
    serves = (serves || !skin_has(draft, face)) &&
             select_faces(&call, word, among, &found, &none) &&
             links_face_number(found.items[0]) == links_face_number(face);
    free(found.items);
    return serves;
}

char *word_for_face(Editor *editor, FaceRef face)
{
    const Cell *cell = &editor->draft->cells->items[face.element];
    Vector at = reference_centre(cell->dim);
    at.x[face.face / 2] = face.face % 2;
    char *word = word_for_place(cell, at, cell->dim);
    if (point_serves(editor, word, face))
        return word;
    free(word);
    return faces_by_number(&(FaceList){1, &face});
}

char *word_for_surface(const Skin *skin, int item)
{
    const FaceRef face = skin->items[item].face;
    const Cell *cell = &skin->draft->cells->items[face.element];
    const Vector middle = cell_face_point(cell, face.face, 0.5, 0.5);
    for (int digits = 2; digits < 8; digits += 2) {
        const double resolution = 2 * pow(10, -digits) * thickness(cell);
        const int nearest = skin_nearest(skin, rounded(middle, resolution));
        if (nearest >= 0 && skin->items[nearest].surface == skin->items[item].surface)
            return word_for_point("surface@", middle, cell->dim, resolution);
    }
    FaceList faces = {0}; /* another surface lies on it, as across a slit */
    skin_list_surface(skin, skin->items[item].surface, &faces);
    char *word = faces_by_number(&faces);
    free(faces.items);
    return word;
}
