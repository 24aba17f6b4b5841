/* The faces that a drag takes. */
#include "prenek/levels.h"
#include "prenek/view/pick.h"
#include "prenek/view/tiles.h"

static const double DEPTH_SLACK = 0.5; /* in units of the page */

/* How a face of the skin appears. */
typedef struct {
    Vector middle; /* on the page */
    double weight; /* its length or area in sight there; 0 if it is out of sight */
} Sighting;

static Vector centroid(const Polygon *polygon)
{
    Vector sum = {{0}};
    for (int k = 0; k < polygon->count; k++)
        sum = vector_step(sum, 1.0 / polygon->count, polygon->at[k]);
    return sum;
}

/* An image of the tiles' numbers tells which is in front at each tile's middle. Their depths are
 * then compared, since a tile may be too thin to have a pixel of its own. */
static void sight_solid(const Scene *scene, Sighting *sightings)
{
    Tiles tiles = tiles_make(scene, NULL);
    for (size_t k = 0; k < tiles.solid_count; k++)
        tiles.polygons[k].fill = (uint32_t)k + 1;
    cairo_surface_t *numbers =
        raster_draw(tiles.polygons, tiles.solid_count, scene->view.box, 1, false);
    for (size_t k = 0; k < tiles.solid_count; k++) {
        const Polygon *polygon = &tiles.polygons[k];
        const Vector middle = centroid(polygon);
        const uint32_t number = raster_at(numbers, middle.x[0], middle.x[1]);
        if (number > 0 && polygon_depth(&tiles.polygons[number - 1], middle.x[0], middle.x[1]) >
                              middle.x[2] + DEPTH_SLACK)
            continue;
        Sighting *sighting = &sightings[tiles.tiles[k].item];
        const double area = fabs(polygon_normal(polygon).x[2]) + 1e-12;
        sighting->weight += area;
        sighting->middle = point_between(sighting->middle, middle, area / sighting->weight);
    }
    cairo_surface_destroy(numbers);
    tiles_clear(&tiles);
}

static void sight_plan(const Scene *scene, const Skin *skin, Sighting *sightings)
{
    for (int k = 0; k < skin->count; k++) {
        const FaceRef face = skin->items[k].face;
        const Cell *cell = &skin->draft->cells->items[face.element];
        const int shown = scene_plan_face(scene, cell);
        if (draft_on_level(skin->draft, cell) && !hiding_hides(scene->hiding, face) &&
            (shown < 0 || face.face != (shown ^ 1)))
            sightings[k] =
                (Sighting){scene_project(scene, cell_face_point(cell, face.face, 0.5, 0.5)),
                           cell_face_size(cell, face.face)};
    }
}

static bool lies_between(Vector point, Vector start, Vector end)
{
    return (point.x[0] - start.x[0]) * (point.x[0] - end.x[0]) <= 0 &&
           (point.x[1] - start.x[1]) * (point.x[1] - end.x[1]) <= 0;
}

void scene_pick_band(const Scene *scene, Vector start, Vector end, FaceList *faces)
{
    const Skin *skin = relief_skin(scene->relief);
    const bool flat = scene_is_flat(scene);
    Sighting *sightings = NEW_ARRAY(Sighting, skin->count);
    if (flat)
        sight_plan(scene, skin, sightings);
    else
        sight_solid(scene, sightings);
    double *inside = NEW_ARRAY(double, skin->surface_count);
    bool *cut = NEW_ARRAY(bool, skin->surface_count);
    for (int k = 0; k < skin->count; k++)
        if (lies_between(sightings[k].middle, start, end))
            inside[skin->items[k].surface] += sightings[k].weight;
        else
            cut[skin->items[k].surface] |= sightings[k].weight > 0;
    int only = 0;
    bool encloses = false;
    for (int surface = 0; surface < skin->surface_count; surface++) {
        only = inside[surface] > inside[only] ? surface : only;
        encloses |= inside[surface] > 0 && !cut[surface];
    }
    FaceRef first;
    if (!flat && scene_pick(scene, AIM_OUTER_FACE, start.x[0], start.x[1], &first)) {
        only = skin->items[skin->item_of[links_face_number(first)]].surface;
        encloses = false;
    }
    for (int k = 0; k < skin->count; k++) {
        const int surface = skin->items[k].surface;
        if (sightings[k].weight > 0 && lies_between(sightings[k].middle, start, end) &&
            (encloses ? !cut[surface] : surface == only))
            face_list_add(faces, skin->items[k].face);
    }
    free(cut);
    free(inside);
    free(sightings);
}
