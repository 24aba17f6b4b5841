#include "verdict/sites.h"

#include "base/disjoint_sets.h"
#include "base/memory.h"
#include "base/sort.h"
#include "mesh/place.h"
#include "mesh/reference.h"
#include "session/conditions.h"
#include "session/record.h"

static const Condition *condition_at(const Sites *sites, FaceRef face)
{
    return session_condition(sites->session, sites->field, face.element, face.face);
}

/* Joins those of faces[] that share a vertex and have like conditions. */
static void join_neighbours(const Sites *sites, const Topology *topology, int count,
                            const FaceRef *faces, int *parent)
{
    KeyedList list = {0};
    if (!faces)
        return;
    for (int f = 0; f < count; f++)
        for (int k = 0; k < 1 << (topology->dim - 1); k++)
            keyed_add(&list,
                      topology->elements[faces[f].element].vertex[face_node(2, faces[f].face, k)],
                      f);
    keyed_sort(&list);
    for (size_t a = 0; a < list.count; a++)
        for (size_t b = a + 1; b < list.count && list.items[b].key == list.items[a].key; b++) {
            const Condition *one = condition_at(sites, faces[list.items[a].value]),
                            *other = condition_at(sites, faces[list.items[b].value]);
            if (one->kind == other->kind && same_text(one->name, other->name))
                sets_join(parent, (int)list.items[a].value, (int)list.items[b].value);
        }
    free(list.items);
}

Sites *sites_create(const Simulation *simulation, int field, uint64_t kinds)
{
    const Mesh *mesh = simulation->session->mesh;
    Sites *sites = NEW(Sites);
    *sites = (Sites){simulation->session, field,
                     .site_of = NEW_ARRAY(int, (size_t)mesh->element_count *MAX_FACES)};
    FaceRef *faces = NULL;
    int count = 0;
    for (int code = 0; code < mesh->element_count * MAX_FACES; code++) {
        const FaceRef face = {code / MAX_FACES, code % MAX_FACES};
        sites->site_of[code] = -1;
        if (face.face >= 2 * mesh->dim || !session_covers(sites->session, field, face.element) ||
            !(BIT(condition_at(sites, face)->kind) & kinds))
            continue;
        faces = memory_grow(faces, (size_t)count, sizeof(FaceRef));
        faces[count++] = face;
    }
    int *parent = sets_create(count);
    join_neighbours(sites, simulation->domain->topology, count, faces, parent);
    sites->faces = NEW_ARRAY(FaceRef, count);
    for (int f = 0; f < count; f++) {
        const int root = sets_root(parent, f);
        sites->site_of[faces[f].element * MAX_FACES + faces[f].face] =
            root == f ? sites->count : sites_find(sites, faces[root]);
        if (root == f)
            sites->faces[sites->count++] = faces[f];
    }
    free(parent);
    free(faces);
    return sites;
}

void sites_destroy(Sites *sites)
{
    if (!sites)
        return;
    free(sites->faces);
    free(sites->site_of);
    free(sites);
}

const Condition *sites_condition(const Sites *sites, int site)
{
    return condition_at(sites, sites->faces[site]);
}

/* A scalar's faces may have their name only in the flow's conditions. */
static const char *given_name(const Sites *sites, int site)
{
    const FaceRef face = sites->faces[site];
    const char *name = condition_at(sites, face)->name;
    return name ? name
                : session_condition(sites->session, FIELD_VELOCITY, face.element, face.face)->name;
}

const char *sites_name(const Sites *sites, int site)
{
    return given_name(sites, site) ? given_name(sites, site) : "FACES";
}

Phrase sites_describe(const Sites *sites, int site, const char *role)
{
    const Mesh *mesh = sites->session->mesh;
    const char *name = given_name(sites, site);
    double centre[3];
    mesh_face_centre(mesh, sites->faces[site], centre);
    const Place place = place_of_point(mesh->dim, centre);
    return name ? phrase_format("the %s '%s' near %s", role, name, place.text)
                : phrase_format("the %s near %s", role, place.text);
}
