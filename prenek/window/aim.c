#include "prenek/window/aim.h"

#include "prenek/view/face_words.h"

bool aim_takes_surface(const PreWindow *window, FaceRef face)
{
    return window->scene->selection->single == window->pointer.control &&
           relief_skin(window->scene->relief)->item_of[links_face_number(face)] >= 0;
}

char *aim_faces_word(const PreWindow *window, FaceRef face)
{
    const Skin *skin = relief_skin(window->scene->relief);
    return aim_takes_surface(window, face)
               ? word_for_surface(skin, skin->item_of[links_face_number(face)])
               : word_for_face(window->editor, face);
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
    if (!scene_is_flat(scene) && window->clicks.count > 0 && *window->tool->aims == 'c') {
        const Vector sight = vector_from(scene->view.axes[2]); /* the corner keeps its depth */
        return vector_step(point, vector_dot(vector_minus(window->clicked[0], point), sight),
                           sight);
    }
    if (!latched || !scene_is_flat(scene))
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
    const int dim = scene_is_flat(window->scene) ? 2 : 3;
    if (aim == 'p' || aim == 'w') {
        const Vector raw = aim_point(window, false, false);
        *place = aim_point(window, aim == 'p', pointer->button == 3);
        const bool exact = vector_distance(raw, *place) > 0;
        return word_for_point("", *place, dim, window->scene->view.span * (exact ? 1e-13 : 2e-3));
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
    return aim == 'f' || aim == 'i' ? aim_faces_word(window, found) : word_for_place(cell, at, dim);
}
