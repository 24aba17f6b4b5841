/* Drawing the outer faces of a 3-D mesh, from back to front. */
#include "prenek/levels.h"
#include "prenek/view/painting.h"

#define LEVEL_FILL COLOUR(0x9cc3f2)

enum { MOST_TILES = 8 };

/* A flat piece of an outer face. A curved face has several, for its shading and its outline. */
typedef struct {
    FaceRef face;
    int parts, a, b; /* it is (a, b) of parts by parts */
    double nearness, light, size;
} Tile;

static int compare_tiles(const void *first, const void *second)
{
    const Tile *a = first, *b = second;
    return (a->nearness > b->nearness) - (a->nearness < b->nearness);
}

/* On the page, in order round it. */
static void tile_corners(const Scene *scene, const Tile *tile, Vector corners[4])
{
    const Cell *cell = &scene_draft(scene)->cells->items[tile->face.element];
    for (int k = 0; k < 4; k++) {
        const int a = k == 1 || k == 2, b = k / 2;
        corners[k] = scene_project(
            scene, tile->parts == 1
                       ? cell_face_corner(cell, tile->face.face, a + 2 * b)
                       : cell_face_point(cell, tile->face.face, (double)(tile->a + a) / tile->parts,
                                         (double)(tile->b + b) / tile->parts));
    }
}

/* Adds those of a face's tiles that the viewer sees from outside. */
static void add_tiles(const Scene *scene, FaceRef face, Tile **tiles, size_t *count)
{
    static const Vector lamp = {{-0.3, -0.6, 0.74}};
    const Cell *cell = &scene_draft(scene)->cells->items[face.element];
    Tile tile = {face, .size = scene_shown_size(scene, cell)};
    tile.parts = tile.size == 0         ? 0
                 : cell_is_curved(cell) ? (int)fmin(MOST_TILES, 1 + tile.size / 24)
                                        : 1;
    for (int k = 0; k < tile.parts * tile.parts; k++) {
        Vector at[4];
        tile.a = k % tile.parts;
        tile.b = k / tile.parts;
        tile_corners(scene, &tile, at);
        /* The page's axes are left-handed. */
        const double sign = (face.face % 2 == 1) != (face.face / 2 == 1) ? -1 : 1;
        const Vector normal = vector_scaled(
            sign,
            vector_unit(vector_cross(vector_minus(at[2], at[0]), vector_minus(at[3], at[1]))));
        if (!(normal.x[2] > 1e-9))
            continue;
        tile.nearness = at[0].x[2] + at[1].x[2] + at[2].x[2] + at[3].x[2];
        tile.light = fmax(0, vector_dot(normal, lamp));
        *tiles = memory_grow(*tiles, *count, sizeof tile);
        (*tiles)[(*count)++] = tile;
    }
}

static void paint_tile(const Painting *painting, const Tile *tile, Colour colour)
{
    cairo_t *cairo = painting->cairo;
    Vector at[4];
    tile_corners(painting->scene, tile, at);
    for (int k = 0; k < 4; k++) {
        at[k] = scene_within_reach(at[k]);
        cairo_line_to(cairo, at[k].x[0], at[k].x[1]);
    }
    canvas_colour(cairo, colour_mixed(colour, COLOUR(0x24364f), 0.3 * (1 - tile->light)));
    cairo_set_antialias(cairo, CAIRO_ANTIALIAS_NONE);
    cairo_fill(cairo);
    cairo_set_antialias(cairo, CAIRO_ANTIALIAS_DEFAULT);
    const int last = tile->parts - 1;
    const bool on_rim[4] = {tile->b == 0, tile->a == last, tile->b == last, tile->a == 0};
    for (int k = 0; k < 4 && tile->size > 5; k++)
        if (on_rim[k]) {
            cairo_move_to(cairo, at[k].x[0], at[k].x[1]);
            cairo_line_to(cairo, at[(k + 1) % 4].x[0], at[(k + 1) % 4].x[1]);
        }
    canvas_colour(cairo, LINE);
    cairo_set_line_width(cairo, fmin(1.2, tile->size / 30));
    cairo_stroke(cairo);
}

void paint_solid(Painting *painting, bool level)
{
    const Draft *draft = painting->draft;
    const PointIndex *outer = &draft->links->outer;
    Tile *tiles = NULL;
    size_t count = 0;
    for (int k = 0; k < outer->count; k++)
        add_tiles(painting->scene, links_numbered_face(outer->items[k].number), &tiles, &count);
    if (tiles)
        qsort(tiles, count, sizeof *tiles, compare_tiles);
    for (size_t k = 0; k < count; k++) {
        const bool stands_out =
            level && draft_on_level(draft, &draft->cells->items[tiles[k].face.element]);
        paint_tile(painting, &tiles[k],
                   stands_out ? LEVEL_FILL : painting_face_colour(painting, tiles[k].face));
    }
    free(tiles);
}

/* Inverted cells may be hidden inside a 3-D mesh, so they are drawn over it. */
void paint_hidden_faults(const Painting *painting)
{
    const Draft *draft = painting->draft;
    canvas_colour(painting->cairo, COLOUR_ALARM);
    cairo_set_line_width(painting->cairo, 1.5);
    for (int k = 0, drawn = 0; k < draft->cells->count && drawn < 2000; k++)
        for (int face = 0; face < MAX_FACES; face++)
            if (quality_is_bad(draft->links->quality[k]) ||
                draft->links->faces[k][face].unconnected) {
                scene_trace_face(painting->scene, painting->cairo, &draft->cells->items[k], face);
                cairo_stroke(painting->cairo);
                drawn++;
            }
}
