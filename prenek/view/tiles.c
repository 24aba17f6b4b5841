#include "prenek/view/tiles.h"

#include <string.h>

/* In the order of drawing. Lit faces come after their ghosts, and so cover those behind them. */
typedef enum { PILE_SOLID, PILE_GHOST, PILE_LIT, PILE_GLASS, PILES } PileKind;

enum { GRID_POINTS = (MOST_PARTS + 1) * (MOST_PARTS + 1) };

typedef struct {
    size_t count;
    Tile *tiles;
    Polygon *polygons;
} Pile;

typedef struct {
    const Scene *scene;
    const Relief *relief;
    const bool *lit;
    bool clipped;
    bool closed;   /* so that only the outside of its outer faces can be seen */
    Vector normal; /* the clipping plane on the page: what has normal . x > offset is cut away */
    double offset, noise;
    Pile piles[PILES];
} Tiler;

static void pile_add(Tiler *tiler, PileKind kind, const Tile *tile, const Polygon *polygon)
{
    static const Layer layers[PILES] = {LAYER_SOLID, LAYER_GHOST, LAYER_SOLID, LAYER_GLASS};
    Pile *pile = &tiler->piles[kind];
    pile->tiles = memory_grow(pile->tiles, pile->count, sizeof *tile);
    pile->polygons = memory_grow(pile->polygons, pile->count, sizeof *polygon);
    pile->tiles[pile->count] = *tile;
    pile->polygons[pile->count] = *polygon;
    pile->polygons[pile->count++].layer = layers[kind];
}

/* Sutherland and Hodgman's clipping of a triangle by one plane. False if nothing is left. */
static bool cut(const Tiler *tiler, Tile *tile, Polygon *polygon)
{
    double beyond[3];
    for (int k = 0; k < 3; k++) {
        beyond[k] = vector_dot(tiler->normal, polygon->at[k]) - tiler->offset;
        beyond[k] *= fabs(beyond[k]) > tiler->noise; /* grid lines often lie in the plane */
    }
    if (beyond[0] == 0 && beyond[1] == 0 && beyond[2] == 0)
        return true;
    const Polygon whole = *polygon;
    const Tile was = *tile;
    polygon->count = 0;
    for (int k = 0; k < 3; k++) {
        const int next = (k + 1) % 3;
        if (beyond[k] <= 0) {
            tile->seams[polygon->count] =
                beyond[k] == 0 && beyond[next] >= 0 ? SEAM_CUT : was.seams[k];
            polygon->at[polygon->count++] = whole.at[k];
        }
        if (beyond[k] * beyond[next] < 0) {
            tile->seams[polygon->count] = beyond[k] <= 0 ? SEAM_CUT : was.seams[k];
            polygon->at[polygon->count++] =
                point_between(whole.at[k], whole.at[next], beyond[k] / (beyond[k] - beyond[next]));
        }
    }
    return polygon->count >= 3;
}

static bool is_off_page(const Box *box, const Polygon *polygon)
{
    int sides = 15;
    for (int k = 0; k < polygon->count; k++) {
        const double x = polygon->at[k].x[0] - box->x, y = polygon->at[k].x[1] - box->y;
        sides &= (x < 0) | (x > box->width) << 1 | (y < 0) << 2 | (y > box->height) << 3;
    }
    return sides;
}

/* Transparency makes glass of the outer faces that are turned to the viewer. All else is solid, so
 * that an inner body stands out, and is what a click takes. */
static void add_triangle(Tiler *tiler, Tile tile, Polygon polygon)
{
    static const Vector lamp = {{-0.25, -0.5, 0.83}};
    const Scene *scene = tiler->scene;
    const Skin *skin = tiler->relief->skin;
    const FaceRef face = skin->items[tile.item].face;
    const Link *link = links_at(scene_draft(scene)->links, face);
    const Vector normal = vector_cross(vector_minus(polygon.at[1], polygon.at[0]),
                                       vector_minus(polygon.at[2], polygon.at[0]));
    if (!(fabs(normal.x[2]) > 1e-9) || is_off_page(&scene->view.box, &polygon))
        return;
    /* The page's axes are left-handed. */
    const bool front = (normal.x[2] < 0) == ((face.face % 2 == 1) != (face.face / 2 == 1));
    const bool own = !scene->hiding->cells[face.element];
    const bool other = link->shared && !scene->hiding->cells[link->across.element];
    const bool outside = own != other && front == own;
    const bool lit = tiler->lit && tiler->lit[links_face_number(face)];
    const bool covered = tiler->closed && !outside;
    if ((covered && !lit) || (tiler->clipped && !cut(tiler, &tile, &polygon)))
        return;
    tile.side = other && !(own && front) ? link->across : face;
    tile.backdrop =
        !outside && own != other && tiler->relief->outermost[skin->items[tile.item].surface];
    /* A dark rim sets a round body off from a wall of its own colour. */
    const Vector unit = vector_scaled(copysign(1, normal.x[2]), vector_unit(normal));
    const double slant = 1 - unit.x[2];
    tile.shade =
        (float)(0.18 * (1 - fmax(0, vector_dot(unit, lamp))) + 0.3 * slant * slant * slant * slant);
    if (tile.unseen || !covered)
        pile_add(tiler,
                 tile.unseen || (outside && scene->transparency > 0) ? PILE_GLASS
                 : lit                                               ? PILE_LIT
                                                                     : PILE_SOLID,
                 &tile, &polygon);
    if (lit)
        pile_add(tiler, PILE_GHOST, &tile, &polygon);
}

static void add_face(Tiler *tiler, int item)
{
    const Skin *skin = tiler->relief->skin;
    const SkinFace *face = &skin->items[item];
    Tile tile = {item, .unseen = hiding_hides(tiler->scene->hiding, face->face)};
    if (tile.unseen && !(tiler->lit && tiler->lit[links_face_number(face->face)]))
        return;
    const int parts = tiler->relief->grids[item].parts, n = parts + 1;
    const Vector *points = tiler->relief->points + tiler->relief->grids[item].first;
    Vector page[GRID_POINTS];
    for (int k = 0; k < n * n; k++)
        view_project(&tiler->scene->view, points[k].x, page[k].x);
    tile.size =
        (float)(vector_distance(points[0], points[n * n - 1]) * view_scale(&tiler->scene->view));
    uint8_t rims[MAX_RIDGES];
    for (int ridge = 0; ridge < MAX_RIDGES; ridge++) {
        const int next = face->next[ridge];
        rims[ridge] = next >= 0 && skin->items[next / MAX_RIDGES].surface == face->surface
                          ? SEAM_FACE
                          : SEAM_SURFACE;
    }
    for (int b = 0; b < parts; b++)
        for (int a = 0; a < parts; a++) {
            const Vector *at = page + a + n * b;
            tile.seams[0] = b == 0 ? rims[2] : SEAM_NONE;
            tile.seams[1] = a == parts - 1 ? rims[1] : SEAM_NONE;
            add_triangle(tiler, tile, (Polygon){3, .at = {at[0], at[1], at[n + 1]}});
            tile.seams[0] = b == parts - 1 ? rims[3] : SEAM_NONE;
            tile.seams[1] = a == 0 ? rims[0] : SEAM_NONE;
            add_triangle(tiler, tile, (Polygon){3, .at = {at[n + 1], at[n], at[0]}});
        }
}

typedef struct {
    double depth;
    size_t number;
} Ranked;

static int compare_ranked(const void *first, const void *second)
{
    const Ranked *a = first, *b = second;
    return (a->depth > b->depth) - (a->depth < b->depth);
}

size_t *polygons_by_depth(const Polygon *polygons, size_t count)
{
    Ranked *ranked = NEW_ARRAY(Ranked, count);
    for (size_t k = 0; k < count; k++) {
        const Vector *at = polygons[k].at;
        ranked[k] = (Ranked){at[0].x[2] + at[1].x[2] + at[2].x[2], k};
    }
    qsort(ranked, count, sizeof *ranked, compare_ranked);
    size_t *order = NEW_ARRAY(size_t, count);
    for (size_t k = 0; k < count; k++)
        order[k] = ranked[k].number;
    free(ranked);
    return order;
}

static void place_plane(Tiler *tiler)
{
    const Scene *scene = tiler->scene;
    const Vector point = scene_clip_point(scene);
    tiler->noise =
        1e-7 * vector_distance(scene->mesh_low, scene->mesh_high) * view_scale(&scene->view);
    for (int axis = 0; axis < 3; axis++)
        tiler->normal.x[axis] = (axis == 1 ? -1 : 1) *
                                vector_dot(scene->clip.normal, vector_from(scene->view.axes[axis]));
    tiler->offset = vector_dot(tiler->normal, scene_project(scene, point));
}

Tiles tiles_make(const Scene *scene, const bool *lit)
{
    Tiler tiler = {scene, relief_update(scene->relief), lit, .clipped = scene->clip.on};
    tiler.closed = !scene->clip.on && !scene->hiding->any_face && scene->transparency == 0;
    place_plane(&tiler);
    for (int item = 0; item < tiler.relief->skin->count; item++)
        add_face(&tiler, item);
    const Pile *solid = &tiler.piles[PILE_SOLID];
    size_t total = 1;
    for (int kind = 0; kind < PILES; kind++)
        total += tiler.piles[kind].count;
    Tiles tiles = {tiler.relief->skin, solid->count, solid->count,
                   memory_resize(solid->tiles, total, sizeof(Tile)),
                   memory_resize(solid->polygons, total, sizeof(Polygon))};
    for (const Pile *pile = solid + 1; pile < tiler.piles + PILES; pile++) {
        size_t *order = polygons_by_depth(pile->polygons, pile->count);
        for (size_t k = 0; k < pile->count; k++) {
            tiles.tiles[tiles.count] = pile->tiles[order[k]];
            tiles.polygons[tiles.count++] = pile->polygons[order[k]];
        }
        free(order);
        free(pile->tiles);
        free(pile->polygons);
    }
    return tiles;
}

void tiles_clear(Tiles *tiles)
{
    free(tiles->tiles);
    free(tiles->polygons);
}
