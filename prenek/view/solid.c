/* Drawing a 3-D mesh: its outer faces and interfaces, and the clipping plane. */
#include "prenek/levels.h"
#include "prenek/view/painting.h"
#include "prenek/view/tiles.h"

#define LEVEL_FILL COLOUR(0x9cc3f2)
#define SHADOW COLOUR(0x1b2a3f)
#define CUT_LINE COLOUR(0xbf3989)

/* With more pixels than this, one sample to each looks smooth enough. */
static const double SMOOTHED_PIXELS = 1.2e6;

static Colour face_colour(const Painting *painting, const Tiles *tiles, const Tile *tile,
                          bool level)
{
    const Draft *draft = painting->draft;
    const FaceRef face = tiles->skin->items[tile->item].face;
    if (level && draft_on_level(draft, &draft->cells->items[face.element]))
        return LEVEL_FILL;
    return painting_face_colour(painting,
                                painting->scene->colouring == SHOW_CONDITIONS ? face : tile->side);
}

static void set_colours(const Tile *tile, Polygon *polygon, Colour colour, double opacity)
{
    if (tile->backdrop)
        colour = colour_mixed(colour, COLOUR_PAPER, 0.35);
    polygon->fill = raster_colour(colour_mixed(colour, COLOUR(0), tile->shade), opacity);
    const double strength = tile->backdrop ? 0.6 : 0.2 + 0.8 * opacity;
    for (int k = 0; k < polygon->count; k++)
        switch ((Seam)tile->seams[k]) {
        case SEAM_FACE: /* it fades out between faces of a few pixels */
            polygon->pens[k] =
                (Pen){raster_colour(SHADOW, strength * fmin(0.5, tile->size / 40)), 0.4F};
            break;
        case SEAM_SURFACE:
            polygon->pens[k] = (Pen){raster_colour(SHADOW, 0.9), 0.8F};
            break;
        case SEAM_CUT:
            polygon->pens[k] = (Pen){raster_colour(CUT_LINE, 1), 1.8F};
            break;
        case SEAM_NONE:
            break;
        }
}

/* What is lit up behind other things shows as its grid. */
static void set_ghost(const Tile *tile, Polygon *polygon, Colour colour)
{
    polygon->fill = raster_colour(colour, 0.2);
    for (int k = 0; k < polygon->count; k++)
        if (tile->seams[k] != SEAM_NONE)
            polygon->pens[k] = (Pen){
                raster_colour(colour, tile->seams[k] == SEAM_FACE ? fmin(0.6, tile->size / 80) : 1),
                tile->seams[k] == SEAM_FACE ? 0.4F : 1.6F};
}

static void set_source(cairo_t *cairo, uint32_t colour)
{
    const double alpha = fmax(1, colour >> 24);
    cairo_set_source_rgba(cairo, (colour >> 16 & 255) / alpha, (colour >> 8 & 255) / alpha,
                          (colour & 255) / alpha, alpha / 255);
}

static void draw_vectors(cairo_t *cairo, const Polygon *polygon, const Tile *tile, Colour colour)
{
    Vector at[4];
    for (int k = 0; k < polygon->count; k++) {
        at[k] = scene_within_reach(polygon->at[k]);
        cairo_line_to(cairo, at[k].x[0], at[k].x[1]);
    }
    cairo_close_path(cairo);
    set_source(cairo, polygon->fill);
    cairo_set_line_width(cairo, 0.4); /* or viewers show the gaps between tiles */
    if (polygon->layer == LAYER_SOLID)
        cairo_stroke_preserve(cairo);
    cairo_fill(cairo);
    for (int k = 0; k < polygon->count; k++) {
        const Vector to = at[(k + 1) % polygon->count];
        if (tile->seams[k] == SEAM_NONE)
            continue;
        /* Opaque, since PostScript has no transparency. */
        canvas_colour(cairo,
                      tile->seams[k] == SEAM_CUT
                          ? CUT_LINE
                          : colour_mixed(colour, SHADOW, (polygon->pens[k].colour >> 24) / 255.0));
        cairo_set_line_width(cairo, fmin(1.4, 1.5 * polygon->pens[k].reach));
        canvas_line(cairo, at[k].x[0], at[k].x[1], to.x[0], to.x[1]);
    }
}

static void paint_image(cairo_t *cairo, cairo_surface_t *image)
{
    cairo_save(cairo);
    cairo_set_source_surface(cairo, image, 0, 0);
    cairo_paint(cairo);
    cairo_restore(cairo);
    cairo_surface_destroy(image);
}

void paint_solid(const Painting *painting, bool level)
{
    const Scene *scene = painting->scene;
    const bool *selected = scene->selection->flags;
    cairo_surface_t *target = cairo_get_target(painting->cairo);
    const bool pixels = cairo_surface_get_type(target) == CAIRO_SURFACE_TYPE_IMAGE;
    Tiles tiles = tiles_make(scene, pixels ? selected : NULL);
    Colour *colours = NEW_ARRAY(Colour, tiles.count);
    for (size_t k = 0; k < tiles.count; k++) {
        const Tile *tile = &tiles.tiles[k];
        Polygon *polygon = &tiles.polygons[k];
        const bool known =
            k > 0 && links_face_number(tile->side) == links_face_number(tile[-1].side);
        colours[k] = selected[links_face_number(tile->side)] ? SELECTED
                     : known                                 ? colours[k - 1]
                             : face_colour(painting, &tiles, tile, level);
        if (polygon->layer == LAYER_GHOST || tile->unseen)
            set_ghost(tile, polygon, SELECTED_LINE);
        else
            set_colours(tile, polygon, colours[k],
                        polygon->layer == LAYER_GLASS ? 1 - scene->transparency : 1);
    }
    const Box box = scene->view.box;
    double density = 1;
    cairo_surface_get_device_scale(target, &density, NULL);
    if (pixels) {
        paint_image(painting->cairo,
                    raster_draw(tiles.polygons, tiles.count, box, density,
                                box.width * box.height * density * density < SMOOTHED_PIXELS));
    } else {
        size_t *order = polygons_by_depth(tiles.polygons, tiles.count);
        for (size_t k = 0; k < tiles.count; k++)
            draw_vectors(painting->cairo, &tiles.polygons[order[k]], &tiles.tiles[order[k]],
                         colours[order[k]]);
        free(order);
    }
    free(colours);
    tiles_clear(&tiles);
}

cairo_surface_t *solid_light_up(const Scene *scene, const FaceList *faces, bool through)
{
    bool *lit = faces_flags(scene_draft(scene), faces);
    Tiles tiles = tiles_make(scene, through ? lit : NULL);
    for (size_t k = 0; k < tiles.count; k++) {
        const Tile *tile = &tiles.tiles[k];
        Polygon *polygon = &tiles.polygons[k];
        if (!lit[links_face_number(tile->side)]) {
            polygon->count *= polygon->layer == LAYER_SOLID;
        } else if (polygon->layer == LAYER_GHOST || tile->unseen) {
            set_ghost(tile, polygon, LIT_LINE);
        } else {
            polygon->fill = raster_colour(LIT, 0.55);
            for (int edge = 0; edge < polygon->count; edge++)
                if (tile->seams[edge] == SEAM_SURFACE || (faces->count == 1 && tile->seams[edge]))
                    polygon->pens[edge] = (Pen){raster_colour(LIT_LINE, 1), 2.5F};
        }
    }
    size_t count = 0;
    for (size_t k = 0; k < tiles.count; k++)
        if (tiles.polygons[k].count > 0)
            tiles.polygons[count++] = tiles.polygons[k];
    cairo_surface_t *image = raster_draw(tiles.polygons, count, scene->view.box, 1, false);
    tiles_clear(&tiles);
    free(lit);
    return image;
}

/* Where the plane meets the faces of the box round the mesh. */
void paint_clipping_plane(const Painting *painting)
{
    const Scene *scene = painting->scene;
    const Vector point = scene_clip_point(scene);
    Vector corners[MAX_CORNERS];
    double beyond[MAX_CORNERS];
    for (int c = 0; c < MAX_CORNERS; c++) {
        for (int axis = 0; axis < 3; axis++)
            corners[c].x[axis] = (c >> axis & 1 ? scene->mesh_high : scene->mesh_low).x[axis];
        beyond[c] = vector_dot(scene->clip.normal, vector_minus(corners[c], point));
    }
    for (int face = 0; face < MAX_FACES; face++) {
        cairo_new_sub_path(painting->cairo);
        for (int k = 0; k < 4; k++) {
            const int from = face_node(2, face, k), to = face_node(2, face, (int[]){1, 3, 0, 2}[k]);
            if ((beyond[from] > 0) == (beyond[to] > 0))
                continue;
            const Vector at = scene_within_reach(
                scene_project(scene, point_between(corners[from], corners[to],
                                                   beyond[from] / (beyond[from] - beyond[to]))));
            cairo_line_to(painting->cairo, at.x[0], at.x[1]);
        }
    }
    canvas_colour(painting->cairo, CUT_LINE);
    cairo_set_line_width(painting->cairo, 0.8);
    cairo_stroke(painting->cairo);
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
