/* Two facets of a wall meet at a ridge: a node in 2-D, an edge in 3-D. The sides of a polygon have
 * nodes at which they run straight on, or they meet sharply. On a curve, neighbouring facets have
 * gentle kinks of the same sense at all their nodes.
 *
 * A file may say which curve or surface of the drawing each facet lies on. Then a kink between two
 * is a true corner, and within one the kinks round a gentle one may be of any kind. */
#include "prenek/import/faceting.h"

#include "mesh/numbering.h"
#include "mesh/place.h"
#include "prenek/import/name_table.h"
#include "prenek/import/notes.h"

/* In degrees. Gmsh's coarsest circle has kinks of 51, and a hexagon of 60. */
static const double LEAST_KINK = 0.3, GENTLE_KINK = 55;

enum { CONVEX = 1, CONCAVE = 2, KINKED = 4 };

typedef struct {
    FaceRef face;
    int count, nodes[4];
} Facet;

typedef struct {
    const Facet *facets[2];
    double degrees;
    int sense;
} Kink;

typedef struct {
    const Links *links;
    const Lineage *lineage;
    int facet_count, kink_count, node_count;
    Facet *facets;
    Kink *kinks;
    int *senses; /* [node]: those of the gentle kinks there, and KINKED for any */
} Walls;

static const Cell *cell_of(const Walls *walls, FaceRef face)
{
    return &walls->links->cells->items[face.element];
}

/* A wall between regions is taken from one side. */
static bool is_straight_wall(const Walls *walls, FaceRef face)
{
    const Link *link = links_at(walls->links, face);
    const Cell *cell = cell_of(walls, face);
    if (link->shared ? cell->element.group >= cell_of(walls, link->across)->element.group
                     : link->across.element >= 0)
        return false;
    return !cell_is_curved(cell);
}

/* The part at its lowest node stands for a facet that is split. */
static void list_facets(Walls *walls)
{
    const Lineage *lineage = walls->lineage;
    for (int k = MAX_FACES * lineage->first; k < MAX_FACES * (lineage->first + lineage->count);
         k++) {
        Facet facet = {.face = links_numbered_face(k)};
        const Descent *descent = lineage_at(lineage, facet.face.element);
        facet.count = lineage_facet(lineage, facet.face, facet.nodes);
        bool wanted = facet.count > 0 && is_straight_wall(walls, facet.face);
        for (int i = 0; wanted && i < facet.count; i++) {
            wanted = !lineage->split || facet.nodes[i] >= descent->node[descent->origin];
            walls->node_count =
                facet.nodes[i] < walls->node_count ? walls->node_count : facet.nodes[i] + 1;
        }
        if (!wanted)
            continue;
        walls->facets = memory_grow(walls->facets, (size_t)walls->facet_count, sizeof facet);
        walls->facets[walls->facet_count++] = facet;
    }
}

static void add_kink(Walls *walls, const Facet *one, const Facet *other, const int ends[2])
{
    const Cell *cell = cell_of(walls, one->face), *next = cell_of(walls, other->face);
    const Vector normal = cell_face_normal(cell, one->face.face);
    const Vector turned = cell_face_normal(next, other->face.face);
    const Vector way = vector_minus(cell_face_centre(next, other->face.face),
                                    cell_face_centre(cell, one->face.face));
    const Kink kink = {{one, other},
                       acos(fmin(1, vector_dot(normal, turned))) * 180 / M_PI,
                       vector_dot(way, vector_minus(turned, normal)) > 0 ? CONVEX : CONCAVE};
    if (!(kink.degrees > LEAST_KINK))
        return;
    walls->kinks = memory_grow(walls->kinks, (size_t)walls->kink_count, sizeof kink);
    walls->kinks[walls->kink_count++] = kink;
    for (int end = 0; end < 2; end++)
        walls->senses[ends[end]] |= KINKED | (kink.degrees < GENTLE_KINK ? kink.sense : 0);
}

static void list_kinks(Walls *walls)
{
    /* [nodes of the facet - 2][ridge][end] */
    static const int ridges[3][4][2] = {
        {{0, 0}, {1, 1}}, {{0, 1}, {1, 2}, {2, 0}}, {{0, 1}, {1, 3}, {3, 2}, {2, 0}}};
    int(*keys)[4] = memory_zeroed(4 * (size_t)walls->facet_count, sizeof *keys);
    int *owners = NEW_ARRAY(int, 4 * walls->facet_count), count = 0;
    for (int k = 0; k < walls->facet_count; k++) {
        const Facet *facet = &walls->facets[k];
        const int form = facet->count == 2 ? 0 : facet->count == 3 ? 1 : 2;
        for (int i = 0; i < form + 2; owners[count++] = k, i++) {
            const int from = facet->nodes[ridges[form][i][0]],
                      to = facet->nodes[ridges[form][i][1]];
            keys[count][from > to] = from;
            keys[count][from <= to] = to;
            keys[count][2] = cell_of(walls, facet->face)->element.group;
        }
    }
    int *numbers = NEW_ARRAY(int, count);
    int *first = NEW_ARRAY(int, number_keys(keys, sizeof *keys, count, numbers));
    for (int k = 0, seen = 0; k < count; k++)
        if (numbers[k] == seen)
            first[seen++] = owners[k];
        else
            add_kink(walls, &walls->facets[first[numbers[k]]], &walls->facets[owners[k]], keys[k]);
    free(first);
    free(numbers);
    free(owners);
    free(keys);
}

static bool shows_curve(const Walls *walls, const Kink *kink)
{
    int entities[2], senses = kink->sense | KINKED;
    for (int side = 0; side < 2; side++) {
        const Facet *facet = kink->facets[side];
        entities[side] = lineage_at(walls->lineage, facet->face.element)->entity[facet->face.face];
        for (int k = 0; k < facet->count; k++)
            senses &= walls->senses[facet->nodes[k]];
    }
    return kink->degrees < GENTLE_KINK &&
           (entities[0] && entities[1] ? entities[0] == entities[1] && senses & KINKED
                                       : senses & kink->sense);
}

static const char *name_of(const Walls *walls, const Kink *kink)
{
    const FaceRef face = kink->facets[0]->face;
    const Patch *patch = cell_of(walls, face)->patch[face.face];
    return patch && patch->name ? patch->name : "";
}

void faceting_note(const Links *links, const Lineage *lineage, StringList *notes)
{
    Walls walls = {links, lineage, .facet_count = 0};
    list_facets(&walls);
    walls.senses = NEW_ARRAY(int, walls.node_count);
    list_kinks(&walls);
    NameTable names = {0};
    const Kink **sharpest = NEW_ARRAY(const Kink *, walls.kink_count);
    for (int k = 0; k < walls.kink_count; k++) {
        const Kink *kink = &walls.kinks[k];
        if (!shows_curve(&walls, kink))
            continue;
        const Kink **known = &sharpest[name_table_number(&names, name_of(&walls, kink))];
        *known = *known && (*known)->degrees >= kink->degrees ? *known : kink;
    }
    for (int k = 0; k < names.count; k++) {
        const FaceRef face = sharpest[k]->facets[0]->face;
        const char *name = name_of(&walls, sharpest[k]);
        const Vector place = cell_face_centre(cell_of(&walls, face), face.face);
        notes_add(
            notes,
            "Note: the wall %s is curved, but the mesh is of first order, with straight sides "
            "that meet at up to %.2g degrees, which costs accuracy at any NORDER; mesh it "
            "with gmsh -order 2, or fit a circle by 'curve round'",
            (*name ? phrase_format("'%s'", name)
                   : phrase_format("at %s", place_of_point(lineage->dim, place.x).text))
                .text,
            sharpest[k]->degrees);
    }
    name_table_clear(&names);
    free((void *)sharpest);
    free(walls.senses);
    free(walls.kinks);
    free(walls.facets);
}
