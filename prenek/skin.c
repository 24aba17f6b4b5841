#include "prenek/skin.h"

#include "base/disjoint_sets.h"
#include "mesh/numbering.h"
#include "prenek/face_shape.h"
#include "session/conditions.h"

/* In degrees. The first is Gmsh's default, and the second takes in a regular hexagon. */
static const double USUAL_ANGLE = 40, COARSEST_KINK = 62, FLAT = 0.5;
static const double ROUGH = 28, CRUMPLE = 70, SPREAD = 15; /* see join_crumpled() */
static const double FACET_RATIO = 4; /* of the areas of neighbouring facets of a coarse curve */

static int region_of(const Cell *cell)
{
    return cell->element.group + (cell->solid ? 1 << 30 : 0);
}

static bool has_internal_condition(const Cell *cell, int face)
{
    return cell->patch[face] && cell->patch[face]->internal;
}

bool skin_has(const Draft *draft, FaceRef face)
{
    const Link *link = links_at(draft->links, face);
    if (face.face >= 2 * draft_dim(draft) || !link->shared)
        return face.face < 2 * draft_dim(draft);
    const Cell *cell = &draft->cells->items[face.element];
    const Cell *other = &draft->cells->items[link->across.element];
    if (region_of(cell) != region_of(other))
        return region_of(cell) < region_of(other);
    return face.element < link->across.element &&
           (has_internal_condition(cell, face.face) ||
            has_internal_condition(other, link->across.face));
}

static const Cell *cell_of(const Skin *skin, int item)
{
    return &skin->draft->cells->items[skin->items[item].face.element];
}

static const Cell *cell_across(const Skin *skin, int item)
{
    const Link *link = links_at(skin->draft->links, skin->items[item].face);
    return link->shared ? &skin->draft->cells->items[link->across.element] : NULL;
}

static void list_faces(Skin *skin)
{
    const Draft *draft = skin->draft;
    const int total = MAX_FACES * draft->cells->count;
    skin->item_of = NEW_ARRAY(int, total);
    for (int k = 0; k < total; k++)
        skin->item_of[k] = -1;
    /* Cells are large, so most faces are ruled out by this short list of their regions. */
    int *plain = NEW_ARRAY(int, draft->cells->count);
    for (int k = 0; k < draft->cells->count; k++) {
        plain[k] = region_of(&draft->cells->items[k]);
        for (int face = 0; face < MAX_FACES; face++)
            plain[k] = has_internal_condition(&draft->cells->items[k], face) ? INT32_MAX : plain[k];
    }
    for (int k = 0; k < total; k++) {
        const FaceRef face = links_numbered_face(k);
        const Link *link = links_at(draft->links, face);
        const bool inner = link->shared && plain[face.element] == plain[link->across.element] &&
                           plain[face.element] != INT32_MAX;
        if (inner || !skin_has(draft, face))
            continue;
        const Cell *cell = &draft->cells->items[face.element];
        skin->item_of[k] = skin->count;
        if (link->shared)
            skin->item_of[links_face_number(link->across)] = skin->count;
        skin->items = memory_grow(skin->items, (size_t)skin->count, sizeof *skin->items);
        skin->items[skin->count++] = (SkinFace){face,
                                                0,
                                                {-1, -1, -1, -1},
                                                cell_face_centre(cell, face.face),
                                                cell_face_size(cell, face.face)};
    }
    free(plain);
}

/* Faces are neighbours if they share a ridge and lie between the same regions. */
static void find_neighbours(Skin *skin)
{
    static const int ends[MAX_RIDGES][2] = {{0, 2}, {1, 3}, {0, 1}, {2, 3}};
    const int dim = draft_dim(skin->draft), ridges = 2 * (dim - 1), total = ridges * skin->count;
    int(*keys)[4] = memory_zeroed((size_t)total, sizeof *keys);
    for (int k = 0; k < total; k++) {
        const FaceRef face = skin->items[k / ridges].face;
        const int *vertices = skin->draft->links->vertices + (face.element << dim);
        const int from = vertices[face_node(2, face.face, ends[k % ridges][0])];
        const int to = vertices[face_node(2, face.face, ends[k % ridges][dim - 2])];
        const Cell *other = cell_across(skin, k / ridges);
        keys[k][from > to] = from;
        keys[k][from <= to] = to;
        keys[k][2] = region_of(cell_of(skin, k / ridges));
        keys[k][3] = other ? region_of(other) : INT32_MAX;
    }
    int *numbers = NEW_ARRAY(int, total);
    int *first = NEW_ARRAY(int, number_keys(keys, sizeof *keys, total, numbers));
    for (int k = 0, seen = 0; k < total; k++) {
        const int here = MAX_RIDGES * (k / ridges) + k % ridges;
        if (numbers[k] == seen) {
            first[seen++] = here;
            continue;
        }
        const int there = first[numbers[k]];
        skin->items[here / MAX_RIDGES].next[here % MAX_RIDGES] = there;
        skin->items[there / MAX_RIDGES].next[there % MAX_RIDGES] = here;
    }
    free(first);
    free(numbers);
    free(keys);
}

static int next_at(const Skin *skin, int ridge)
{
    return skin->items[ridge / MAX_RIDGES].next[ridge % MAX_RIDGES];
}

static Vector ridge_normal(const Skin *skin, int ridge)
{
    double at[2] = {0.5, 0.5};
    at[ridge % MAX_RIDGES / 2] = ridge % 2;
    return face_normal_at(cell_of(skin, ridge / MAX_RIDGES),
                          skin->items[ridge / MAX_RIDGES].face.face, at[0], at[1]);
}

/* The angle between the normals on the two sides of a ridge, in degrees; negative if concave. */
static double kink_at(const Skin *skin, int ridge)
{
    const int one = ridge / MAX_RIDGES, other = next_at(skin, ridge) / MAX_RIDGES;
    const Vector normal = ridge_normal(skin, ridge);
    const Vector turned = ridge_normal(skin, next_at(skin, ridge));
    const Vector way = vector_minus(skin->items[other].centre, skin->items[one].centre);
    const Cell *across = cell_across(skin, one);
    double cosine = vector_dot(normal, turned);
    if (across && region_of(across) == region_of(cell_of(skin, one))) /* either side may stand */
        cosine = fabs(cosine);
    return copysign(acos(fmax(-1, fmin(1, cosine))) * 180 / M_PI,
                    vector_dot(way, vector_minus(turned, normal)));
}

/* A mesh of first order makes a circle into a polygon, whose corners can be sharper than the usual
 * angle. They differ from the edges of a chamfer in that the flat pieces on both sides are narrow,
 * are of like size, and are followed by much the same kink. */
typedef struct {
    const Skin *skin;
    double *kinks; /* [item][MAX_RIDGES]; 180 where there is no neighbour */
    int *planes;   /* [item]: the number of its flat piece */
    double *areas; /* [flat piece] */
} Facets;

static void measure_facets(Facets *facets)
{
    const Skin *skin = facets->skin;
    facets->kinks = NEW_ARRAY(double, MAX_RIDGES * skin->count);
    facets->planes = sets_create(skin->count);
    for (int ridge = 0; ridge < MAX_RIDGES * skin->count; ridge++) {
        const int next = next_at(skin, ridge);
        facets->kinks[ridge] = next < 0       ? 180
                               : next < ridge ? facets->kinks[next]
                                              : kink_at(skin, ridge);
        if (fabs(facets->kinks[ridge]) < FLAT)
            sets_join(facets->planes, ridge / MAX_RIDGES, next / MAX_RIDGES);
    }
    facets->areas = NEW_ARRAY(double, sets_number(facets->planes, skin->count));
    for (int k = 0; k < skin->count; k++)
        facets->areas[facets->planes[k]] += pow(skin->items[k].size, draft_dim(skin->draft) - 1);
}

/* Splitting a simplex makes a facet two faces wide, and two triangles may lie in one plane. */
static bool curve_goes_on(const Facets *facets, int ridge)
{
    const double kink = facets->kinks[ridge];
    for (int step = 0; step < 2 * (draft_dim(facets->skin->draft) - 1); step++) {
        const double beyond = facets->kinks[ridge ^ 1];
        if (!(fabs(beyond) < FLAT))
            return beyond / kink > 0.5 && fabs(beyond) < COARSEST_KINK;
        ridge = next_at(facets->skin, ridge ^ 1);
    }
    return false;
}

static bool is_smooth(const Facets *facets, int ridge)
{
    const double angle = facets->skin->draft->desk.feature_angle;
    const double kink = fabs(facets->kinks[ridge]);
    if (kink <= (angle > 0 ? angle : USUAL_ANGLE) + 1e-4)
        return true;
    const int next = next_at(facets->skin, ridge);
    const double ratio = facets->areas[facets->planes[ridge / MAX_RIDGES]] /
                         facets->areas[facets->planes[next / MAX_RIDGES]];
    return angle == 0 && kink < COARSEST_KINK && fmax(ratio, 1 / ratio) < FACET_RATIO &&
           curve_goes_on(facets, ridge) && curve_goes_on(facets, next);
}

static bool may_join(const Skin *skin, int ridge)
{
    const int next = next_at(skin, ridge);
    return next >= 0 && next < ridge &&
           same_text(boundary_name(skin->draft, skin->items[ridge / MAX_RIDGES].face),
                     boundary_name(skin->draft, skin->items[next / MAX_RIDGES].face));
}

/* With too few triangles a round surface is crumpled, and falls into pieces that are not flat. The
 * kinks between two of these vary widely, and bend as the pieces do. A true edge has much the same
 * kink all along it or, where two pipes meet, bends the other way. */
static void join_crumpled(const Facets *facets, int *sets)
{
    const Skin *skin = facets->skin;
    const int total = MAX_RIDGES * skin->count;
    double *roughness = NEW_ARRAY(double, skin->count); /* [root]: the sharpest kink within */
    double *bend = NEW_ARRAY(double, skin->count);      /* [root]: the sum of those kinks */
    int(*pairs)[2] = memory_zeroed((size_t)total, sizeof *pairs), count = 0;
    int *ridges = NEW_ARRAY(int, total);
    for (int ridge = 0; ridge < total; ridge++) {
        if (!may_join(skin, ridge))
            continue;
        const int one = sets_root(sets, ridge / MAX_RIDGES);
        const int other = sets_root(sets, next_at(skin, ridge) / MAX_RIDGES);
        if (one == other) {
            roughness[one] = fmax(roughness[one], fabs(facets->kinks[ridge]));
            bend[one] += facets->kinks[ridge];
            continue;
        }
        pairs[count][one > other] = one;
        pairs[count][one < other] = other;
        ridges[count++] = ridge;
    }
    int *numbers = NEW_ARRAY(int, count);
    double *sharpest = NEW_ARRAY(double, number_keys(pairs, sizeof *pairs, count, numbers));
    for (int k = 0; k < count; k++)
        sharpest[numbers[k]] = fmax(sharpest[numbers[k]], fabs(facets->kinks[ridges[k]]));
    for (int k = 0; k < count; k++) {
        const double kink = fabs(facets->kinks[ridges[k]]);
        const double one = roughness[pairs[k][0]], other = roughness[pairs[k][1]];
        if (fmin(one, other) > FLAT && fmax(one, other) > ROUGH && kink < CRUMPLE &&
            facets->kinks[ridges[k]] * (bend[pairs[k][0]] + bend[pairs[k][1]]) > 0 &&
            sharpest[numbers[k]] - kink > SPREAD)
            sets_join(sets, pairs[k][0], pairs[k][1]);
    }
    free(sharpest);
    free(numbers);
    free(ridges);
    free(pairs);
    free(bend);
    free(roughness);
}

Skin *skin_create(const Draft *draft)
{
    Skin *skin = NEW(Skin);
    skin->draft = draft;
    links_update(draft->links);
    list_faces(skin);
    find_neighbours(skin);
    Facets facets = {.skin = skin};
    measure_facets(&facets);
    int *sets = sets_create(skin->count);
    for (int ridge = 0; ridge < MAX_RIDGES * skin->count; ridge++)
        if (may_join(skin, ridge) && is_smooth(&facets, ridge))
            sets_join(sets, ridge / MAX_RIDGES, next_at(skin, ridge) / MAX_RIDGES);
    if (draft->desk.feature_angle == 0 && draft_dim(draft) == 3)
        join_crumpled(&facets, sets);
    skin->surface_count = sets_number(sets, skin->count);
    for (int k = 0; k < skin->count; k++)
        skin->items[k].surface = sets[k];
    free(sets);
    free(facets.areas);
    free(facets.planes);
    free(facets.kinks);
    return skin;
}

void skin_destroy(Skin *skin)
{
    if (!skin)
        return;
    free(skin->items);
    free(skin->item_of);
    free(skin);
}

int skin_nearest(const Skin *skin, Vector point)
{
    /* No point of a face is further from the mean of its corners than its size. */
    double *gaps = NEW_ARRAY(double, skin->count), minimum = INFINITY, bound = INFINITY;
    for (int k = 0; k < skin->count; k++) {
        const double distance = vector_distance(point, skin->items[k].centre);
        gaps[k] = distance - skin->items[k].size;
        bound = fmin(bound, distance + skin->items[k].size);
    }
    int nearest = -1;
    for (int k = 0; k < skin->count; k++) {
        if (gaps[k] > fmin(bound, minimum))
            continue;
        const double distance = face_distance(cell_of(skin, k), skin->items[k].face.face, point);
        if (distance < minimum) {
            minimum = distance;
            nearest = k;
        }
    }
    free(gaps);
    return nearest;
}

void skin_list_surface(const Skin *skin, int surface, FaceList *faces)
{
    for (int k = 0; k < skin->count; k++)
        if (skin->items[k].surface == surface)
            face_list_add(faces, skin->items[k].face);
}
