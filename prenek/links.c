#include "prenek/links.h"

#include "base/disjoint_sets.h"
#include "mesh/numbering.h"
#include "mesh/vertices.h"

static const FaceRef no_face = {-1, -1};

Links *links_create(const Cells *cells)
{
    Links *links = NEW(Links);
    *links = (Links){.cells = cells, .shape_revision = -1, .period_revision = -1};
    return links;
}

static void release(Links *links)
{
    free(links->vertices);
    free(links->faces);
    free(links->outer.items);
    free(links->quality);
    links->vertices = NULL;
    links->outer.items = NULL;
    links->quality = NULL;
    links->outer.count = links->vertex_count = links->bad_count = links->unconnected_count = 0;
}

void links_destroy(Links *links)
{
    if (links)
        release(links);
    free(links);
}

/* By the solver's rule, or else, if that refuses a collapsed cell, by exact equality. */
static void find_vertices(Links *links, int dim)
{
    const Cells *cells = links->cells;
    Mesh *mesh = mesh_create(dim, cells->count);
    for (int k = 0; k < cells->count; k++)
        mesh->elements[k] = cells->items[k].element;
    Error collapsed;
    links->vertices = vertices_find(mesh, &links->vertex_count, &collapsed);
    if (!links->vertices) {
        const int total = cells->count << dim;
        Vector *corners = NEW_ARRAY(Vector, total);
        for (int k = 0; k < total; k++)
            corners[k] = corner_position(mesh, k >> dim, k % (1 << dim));
        links->vertices = NEW_ARRAY(int, total);
        links->vertex_count = number_keys(corners, sizeof *corners, total, links->vertices);
        free(corners);
    }
    mesh_destroy(mesh);
}

static void sort_face_vertices(const Links *links, int dim, FaceRef face, int sorted[4])
{
    for (int k = 0; k < 1 << (dim - 1); k++) {
        const int vertex = links->vertices[(face.element << dim) + face_node(2, face.face, k)];
        int at = k;
        for (; at > 0 && sorted[at - 1] > vertex; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = vertex;
    }
}

static Vector normal_of(const Links *links, FaceRef face)
{
    return cell_face_normal(&links->cells->items[face.element], face.face);
}

static void share_faces(Links *links, int dim)
{
    const int sides = 2 * dim, total = sides * links->cells->count;
    int(*keys)[4] = memory_zeroed((size_t)total, sizeof *keys);
    int *numbers = NEW_ARRAY(int, total);
    for (int k = 0; k < total; k++)
        sort_face_vertices(links, dim, (FaceRef){k / sides, k % sides}, keys[k]);
    FaceRef *first = NEW_ARRAY(FaceRef, number_keys(keys, sizeof *keys, total, numbers));
    for (int k = 0, seen = 0; k < total; k++) {
        const FaceRef face = {k / sides, k % sides};
        Link *link = &links->faces[face.element][face.face];
        link->across = no_face;
        if (numbers[k] == seen) {
            first[seen++] = face;
            continue;
        }
        const FaceRef other = first[numbers[k]];
        Link *back = &links->faces[other.element][other.face];
        /* A third cell on a face, or a second on the same side of it, overlaps the first. */
        if (back->shared || vector_dot(normal_of(links, face), normal_of(links, other)) > 0) {
            link->unconnected = back->unconnected = true;
        } else {
            *link = (Link){.across = other, .shared = true};
            *back = (Link){face, true, back->unconnected};
        }
    }
    free(first);
    free(numbers);
    free(keys);
}

static void connect_cells(Links *links)
{
    const Cells *cells = links->cells;
    release(links);
    links->faces = memory_zeroed((size_t)cells->count, sizeof *links->faces);
    if (cells->count == 0)
        return;
    const int dim = cells->items->dim;
    find_vertices(links, dim);
    share_faces(links, dim);
    for (int k = 0; k < cells->count; k++)
        for (int face = 0; face < 2 * dim; face++)
            if (!links->faces[k][face].shared)
                point_index_add(&links->outer, cell_face_centre(&cells->items[k], face),
                                links_face_number((FaceRef){k, face}));
    point_index_sort(&links->outer);
}

const Affine *links_period(const Links *links, FaceRef face)
{
    const Patch *patch = links->cells->items[face.element].patch[face.face];
    return patch && !links_at(links, face)->shared ? patch->period : NULL;
}

static int nearest_face_corner(const Cell *cell, int face, Vector point)
{
    int best = face_node(2, face, 0);
    for (int k = 1; k < 1 << (cell->dim - 1); k++)
        if (vector_distance(cell_face_corner(cell, face, k), point) <
            vector_distance(cell_corner(cell, best), point))
            best = face_node(2, face, k);
    return best;
}

FaceRef links_image(const Links *links, FaceRef face, const Affine *motion)
{
    const Cell *cell = &links->cells->items[face.element];
    const Vector centre = cell_face_centre(cell, face.face), image = affine_apply(motion, centre);
    const Vector outward =
        vector_minus(affine_apply(motion, vector_step(centre, 1, normal_of(links, face))), image);
    const double tolerance = 1e-3 * cell_face_size(cell, face.face);
    /* Several thin faces may fit. */
    FaceRef closest = no_face;
    double minimum = INFINITY;
    for (const IndexedPoint *near = NULL;
         (near = point_index_next(&links->outer, image, tolerance, near));) {
        const FaceRef other = links_numbered_face(near->number);
        const Cell *partner = &links->cells->items[other.element];
        bool fits = near->number != links_face_number(face) &&
                    vector_dot(outward, normal_of(links, other)) < 0;
        for (int k = 0; fits && k < 1 << (cell->dim - 1); k++) {
            const Vector corner = affine_apply(motion, cell_face_corner(cell, face.face, k));
            const int nearest = nearest_face_corner(partner, other.face, corner);
            fits = vector_distance(corner, cell_corner(partner, nearest)) <= tolerance;
        }
        if (fits && vector_distance(image, near->point) < minimum) {
            minimum = vector_distance(image, near->point);
            closest = other;
        }
    }
    return closest;
}

/* Two faces are partners only if each one's period leads to the other. */
static void pair_faces(Links *links)
{
    links->unpaired_count = 0;
    for (int k = 0; k < links->outer.count; k++) {
        const FaceRef face = links_numbered_face(links->outer.items[k].number);
        const Affine *period = links_period(links, face);
        const FaceRef image = period ? links_image(links, face, period) : no_face;
        const Affine *back = image.element >= 0 ? links_period(links, image) : NULL;
        const bool mutual =
            back && links_face_number(links_image(links, image, back)) == links_face_number(face);
        links->faces[face.element][face.face].across = mutual ? image : no_face;
        links->unpaired_count += period && !mutual;
    }
}

const Links *links_update(Links *links)
{
    const Cells *cells = links->cells;
    if (links->period_revision == cells->period_revision)
        return links;
    if (links->shape_revision != cells->shape_revision)
        connect_cells(links);
    pair_faces(links);
    links->shape_revision = cells->shape_revision;
    links->period_revision = cells->period_revision;
    return links;
}

/* Marks the unshared faces that have this face's cell just outside them. */
static void find_intruders(Links *links, const IndexedPoint *entry)
{
    const FaceRef face = links_numbered_face(entry->number);
    const Cell *cell = &links->cells->items[face.element];
    const Vector normal = normal_of(links, face);
    const double size = cell_face_size(cell, face.face);
    for (const IndexedPoint *near = NULL;
         (near = point_index_next(&links->outer, entry->point, 0.7 * size, near));) {
        const FaceRef other = links_numbered_face(near->number);
        const Cell *neighbour = &links->cells->items[other.element];
        if (other.element == face.element || vector_dot(normal, normal_of(links, other)) > -0.5)
            continue;
        const double step = 1e-3 * fmin(size, cell_face_size(neighbour, other.face));
        const Vector outside = vector_step(cell_face_point(neighbour, other.face, 0.5, 0.5), step,
                                           normal_of(links, other));
        Vector at;
        if (cell_locate(cell, outside, &at))
            links->faces[face.element][face.face].unconnected =
                links->faces[other.element][other.face].unconnected = true;
    }
}

const Links *links_survey(Links *links)
{
    if (links_update(links)->quality)
        return links;
    const Cells *cells = links->cells;
    for (int k = 0; k < links->outer.count; k++)
        find_intruders(links, &links->outer.items[k]);
    links->quality = NEW_ARRAY(float, cells->count);
    for (int k = 0; k < cells->count; k++) {
        links->quality[k] = (float)cell_quality(&cells->items[k]);
        links->bad_count += quality_is_bad(links->quality[k]);
        for (int face = 0; face < MAX_FACES; face++)
            links->unconnected_count += links->faces[k][face].unconnected;
    }
    return links;
}

int links_corner_across(const Links *links, FaceRef face, int corner)
{
    const FaceRef other = links_at(links, face)->across;
    const Affine *period = links_period(links, face);
    const Vector point = cell_corner(&links->cells->items[face.element], corner);
    return nearest_face_corner(&links->cells->items[other.element], other.face,
                               period ? affine_apply(period, point) : point);
}

int *links_periodic_vertices(const Links *links)
{
    const int dim = links->cells->items->dim, total = links->cells->count << dim;
    int *sets = sets_create(links->vertex_count), *vertices = NEW_ARRAY(int, total);
    for (int k = 0; k < links->outer.count; k++) {
        const FaceRef face = links_numbered_face(links->outer.items[k].number);
        const int other = links_at(links, face)->across.element;
        for (int c = 0; other >= 0 && c < 1 << (dim - 1); c++) {
            const int corner = face_node(2, face.face, c);
            sets_join(sets, links->vertices[(face.element << dim) + corner],
                      links->vertices[(other << dim) + links_corner_across(links, face, corner)]);
        }
    }
    for (int k = 0; k < total; k++)
        vertices[k] = sets_root(sets, links->vertices[k]);
    free(sets);
    return vertices;
}
