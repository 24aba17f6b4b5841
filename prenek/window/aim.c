#include "prenek/window/aim.h"

/* With the digits that tell apart points `resolution` from each other. */
static char *point_word(const char *prefix, Vector point, int dim, double resolution)
{
    const double unit = pow(10, floor(log10(resolution)));
    double x[3];
    for (int axis = 0; axis < 3; axis++)
        x[axis] = unit * round(point.x[axis] / unit) + 0.0;
    return dim == 2 ? string_format("%s%.15g,%.15g", prefix, x[0], x[1])
                    : string_format("%s%.15g,%.15g,%.15g", prefix, x[0], x[1], x[2]);
}

/* Names a place in a cell by a point a little inside from it, so that the word means that cell. */
static char *inner_word(const PreWindow *window, const Cell *cell, Vector at, bool with_height)
{
    const Vector centre = reference_centre(cell->dim);
    double thinnest = INFINITY;
    for (int d = 0; d < cell->dim; d++)
        thinnest = fmin(thinnest, vector_distance(cell_face_centre(cell, 2 * d),
                                                  cell_face_centre(cell, 2 * d + 1)));
    const int dim = with_height || !scene_is_flat(window->scene) ? cell->dim : 2;
    return point_word("@", cell_point(cell, point_between(at, centre, 0.05)), dim, 0.02 * thinnest);
}

char *aim_face_word(const PreWindow *window, FaceRef face)
{
    const Cell *cell = &window_draft(window)->cells->items[face.element];
    Vector at = reference_centre(cell->dim);
    at.x[face.face / 2] = face.face % 2;
    return inner_word(window, cell, at, true);
}

Aim aim_of(char letter)
{
    return letter == 'e'   ? AIM_CELL
           : letter == 's' ? AIM_EDGE
           : letter == 'c' ? AIM_CORNER
           : letter == 'f' ? AIM_OUTER_FACE
                           : AIM_SHARED_FACE;
}

char aim_next(const PreWindow *window)
{
    if (window->tool)
        return window->tool->aims[window->clicks.count];
    return window->step == STEP_BOUNDARIES ? 'f' : '\0';
}

Vector aim_point(const PreWindow *window, bool latched, bool far)
{
    const Scene *scene = window->scene;
    const Pointer *pointer = &window->pointer;
    const Vector point = scene_unproject(scene, pointer->x, pointer->y);
    FaceRef corner;
    if (!latched)
        return point;
    if (scene_pick(scene, AIM_CORNER, pointer->x, pointer->y, &corner)) {
        const Vector place =
            cell_corner(&window_draft(window)->cells->items[corner.element], corner.face);
        const Vector page = scene_project(scene, place);
        if (far || hypot(page.x[0] - pointer->x, page.x[1] - pointer->y) < 8)
            return place;
    }
    return scene_latch(scene, point);
}

char *aim_click_word(PreWindow *window, char aim)
{
    const Pointer *pointer = &window->pointer;
    Vector *place = &window->clicked[window->clicks.count];
    if (aim == 'p' || aim == 'w') {
        const Vector raw = aim_point(window, false, false);
        *place = aim_point(window, aim == 'p', pointer->button == 3);
        const bool exact = vector_distance(raw, *place) > 0;
        return point_word("", *place, 2, window->scene->view.span * (exact ? 1e-13 : 2e-3));
    }
    FaceRef found;
    if (!scene_pick(window->scene, aim_of(aim), pointer->x, pointer->y, &found))
        return NULL;
    const Cell *cell = &window_draft(window)->cells->items[found.element];
    Vector at = reference_centre(cell->dim);
    if (aim == 's' || aim == 'c')
        at = reference_corner(aim == 's' ? edge_node(2, found.face, 0) : found.face);
    if (aim == 's')
        at.x[found.face / 4] = 0.5;
    *place = cell_point(cell, at);
    return aim == 'f' || aim == 'i' ? aim_face_word(window, found)
                                    : inner_word(window, cell, at, false);
}
