#include "prenek/view/pick.h"

#include "prenek/levels.h"
#include "prenek/view/outline.h"
#include "prenek/view/tiles.h"

static double distance_to_outline(const Outline *outline, double x, double y)
{
    double minimum = INFINITY;
    for (int k = 1; k < outline->count; k++) {
        const double *a = outline->points[k - 1].x, *b = outline->points[k].x;
        const double dx = b[0] - a[0], dy = b[1] - a[1];
        const double fraction =
            fmin(1, fmax(0, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy)));
        minimum = fmin(minimum, hypot(x - a[0] - fraction * dx, y - a[1] - fraction * dy));
    }
    return minimum;
}

static bool encloses(const Outline *outline, double x, double y)
{
    bool inside = false;
    for (int k = 1; k < outline->count; k++) {
        const double *a = outline->points[k - 1].x, *b = outline->points[k].x;
        if ((a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]))
            inside = !inside;
    }
    return inside;
}

typedef struct {
    const Scene *scene;
    Aim aim;
    double x, y;
    double minimum;
    FaceRef best;
} Search;

static void consider(Search *search, int cell, int part, double distance)
{
    if (distance < search->minimum) {
        search->minimum = distance;
        search->best = (FaceRef){cell, part};
    }
}

static bool is_wanted_face(const Search *search, FaceRef face)
{
    const Draft *draft = scene_draft(search->scene);
    const Link *link = links_at(draft->links, face);
    return !hiding_hides(search->scene->hiding, face) &&
           (search->aim == AIM_SHARED_FACE
                ? link->shared
                : skin_has(draft, face) || skin_has(draft, link->across));
}

/* Looks round the face that shows a cell. A cell that holds the pointer wins a tie. */
static void search_shown_face(Search *search, int index, int shown)
{
    const Cell *cell = &scene_draft(search->scene)->cells->items[index];
    const int face = shown < 0 ? 4 : shown;
    Outline outline;
    outline_face(&outline, search->scene, cell, shown);
    const bool inside = encloses(&outline, search->x, search->y);
    const double handicap = inside ? 0 : 0.01,
                 rim = distance_to_outline(&outline, search->x, search->y);
    if (search->aim == AIM_CELL && inside)
        consider(search, index, shown, 0);
    if (search->aim == AIM_OUTER_FACE && shown >= 0 && inside &&
        is_wanted_face(search, (FaceRef){index, shown}))
        consider(search, index, shown, scene_is_flat(search->scene) ? fmin(8, rim * 4) : 0);
    for (int k = 0; k < 4 && search->aim != AIM_CELL; k++) {
        const int corner = face_node(2, face, k), next = face_node(2, face, (int[]){1, 3, 0, 2}[k]);
        const int edge = edge_between(corner, next), across = 3 - face / 2 - edge / 4;
        const int side = 2 * across + (corner >> across & 1);
        const Vector at = scene_project(search->scene, cell_corner(cell, corner));
        outline_edge(&outline, search->scene, cell, edge);
        if (search->aim == AIM_CORNER)
            consider(search, index, corner,
                     handicap + hypot(at.x[0] - search->x, at.x[1] - search->y));
        else if (search->aim == AIM_EDGE || is_wanted_face(search, (FaceRef){index, side}))
            consider(search, index, search->aim == AIM_EDGE ? edge : side,
                     handicap + distance_to_outline(&outline, search->x, search->y));
    }
}

/* A quick test by one corner and the diagonals. */
static bool is_within(const Search *search, const Cell *cell, double reach)
{
    const Vector at = scene_project(search->scene, cell_corner(cell, 0));
    const double scale = view_scale(&search->scene->view) * fmax(1, search->scene->stretch);
    const double limit = reach + 1.5 * scale * cell_size(cell);
    return fabs(at.x[0] - search->x) < limit && fabs(at.x[1] - search->y) < limit;
}

/* The side that is seen of the nearest solid face. */
static FaceRef front_face(const Search *search)
{
    Tiles tiles = tiles_make(search->scene, NULL);
    FaceRef front = {-1, -1};
    double nearest = -INFINITY;
    for (size_t k = 0; k < tiles.solid_count; k++)
        if (polygon_holds(&tiles.polygons[k], search->x, search->y) &&
            polygon_depth(&tiles.polygons[k], search->x, search->y) > nearest) {
            nearest = polygon_depth(&tiles.polygons[k], search->x, search->y);
            front = tiles.tiles[k].side;
        }
    tiles_clear(&tiles);
    return front;
}

bool scene_pick(const Scene *scene, Aim aim, double x, double y, FaceRef *found)
{
    const Draft *draft = scene_draft(scene);
    Search search = {scene, aim, x, y, .minimum = 60}; /* pixels */
    search.best.element = -1;
    links_update(draft->links);
    if (scene_is_flat(scene)) {
        for (int k = 0; k < draft->cells->count; k++) {
            const Cell *cell = &draft->cells->items[k];
            if (is_within(&search, cell, search.minimum) && draft_on_level(draft, cell) &&
                !scene->hiding->cells[k])
                search_shown_face(&search, k, scene_plan_face(scene, cell));
        }
    } else if (y >= scene->view.box.y) {
        const FaceRef front = front_face(&search);
        if (front.element >= 0 && (aim == AIM_EDGE || aim == AIM_CORNER))
            search_shown_face(&search, front.element, front.face);
        else if (front.element >= 0 && is_wanted_face(&search, front))
            search.best = front;
    }
    if (aim == AIM_OUTER_FACE && search.best.element >= 0 && !skin_has(draft, search.best))
        search.best = links_at(draft->links, search.best)->across;
    *found = search.best;
    return found->element >= 0;
}
