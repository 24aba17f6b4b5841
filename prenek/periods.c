#include "prenek/periods.h"

#include "mesh/place.h"

void face_list_add(FaceList *list, FaceRef face)
{
    list->items = memory_grow(list->items, (size_t)list->count, sizeof face);
    list->items[list->count++] = face;
}

/* The normal times `sign`, the way from the centre to corner k, and their cross product. */
static void face_frame(const Cell *cell, int face, double sign, int k, Vector frame[3])
{
    const Vector way = vector_minus(cell_face_corner(cell, face, k), cell_face_centre(cell, face));
    frame[0] = vector_scaled(sign, cell_face_normal(cell, face));
    frame[1] = vector_unit(vector_step(way, -vector_dot(way, frame[0]), frame[0]));
    frame[2] = vector_cross(frame[0], frame[1]);
}

static bool lands_on(const Cell *cell, int face, const Affine *motion, const Cell *other,
                     int other_face)
{
    const int corners = 1 << (cell->dim - 1);
    const double tolerance = 1e-3 * cell_face_size(cell, face);
    int landed = 0;
    for (int k = 0; k < corners; k++) {
        const Vector image = affine_apply(motion, cell_face_corner(cell, face, k));
        bool found = false;
        for (int l = 0; l < corners; l++)
            found |= vector_distance(image, cell_face_corner(other, other_face, l)) <= tolerance;
        landed += found;
    }
    return landed == corners;
}

bool period_between(const Cells *cells, FaceRef from, FaceRef to, Affine *period)
{
    const Cell *cell = &cells->items[from.element], *other = &cells->items[to.element];
    const Vector origin = cell_face_centre(cell, from.face);
    const Vector image = cell_face_centre(other, to.face);
    Vector frame[3], goal[3];
    face_frame(cell, from.face, 1, 0, frame);
    *period = affine_translation(vector_minus(image, origin));
    if (vector_dot(frame[0], cell_face_normal(other, to.face)) < 0 &&
        lands_on(cell, from.face, period, other, to.face))
        return true;
    double minimum = INFINITY;
    for (int k = 0; k < 1 << (cell->dim - 1); k++) {
        face_frame(other, to.face, -1, k, goal);
        const Affine motion = affine_between(origin, frame, image, goal);
        if ((cell->dim == 3 || motion.row[2].x[2] > 0) &&
            affine_turning(&motion) < minimum - 1e-9 &&
            lands_on(cell, from.face, &motion, other, to.face)) {
            minimum = affine_turning(&motion);
            *period = motion;
        }
    }
    return isfinite(minimum);
}

enum { UNCHOSEN, WAITING, PAIRED };

typedef struct {
    Cells *cells;
    const Links *links;
    const FaceList *faces;
    char *state; /* [links_face_number()] */
} Search;

typedef struct {
    double cost;
    int number;
    Affine period;
} Candidate;

static int compare_candidates(const void *first, const void *second)
{
    const Candidate *a = first, *b = second;
    return a->cost != b->cost ? (a->cost > b->cost) - (a->cost < b->cost) : a->number - b->number;
}

static Vector normal_of(const Search *search, FaceRef face)
{
    return cell_face_normal(&search->cells->items[face.element], face.face);
}

static bool has_free_image(const Search *search, FaceRef face, const Affine *period, FaceRef *image)
{
    *image = links_image(search->links, face, period);
    return image->element >= 0 && search->state[links_face_number(*image)] != PAIRED;
}

/* A period must serve every waiting face in the plane of `first`. */
static bool serves_plane(const Search *search, FaceRef first, const Affine *period)
{
    const Cell *cells = search->cells->items;
    const Vector normal = normal_of(search, first);
    const Vector centre = cell_face_centre(&cells[first.element], first.face);
    const double tolerance = 1e-3 * cell_face_size(&cells[first.element], first.face);
    for (int k = 0; k < search->faces->count; k++) {
        FaceRef face = search->faces->items[k], image;
        const Vector way = vector_minus(cell_face_centre(&cells[face.element], face.face), centre);
        if (search->state[links_face_number(face)] == WAITING &&
            fabs(vector_dot(way, normal)) <= tolerance &&
            vector_dot(normal, normal_of(search, face)) > 0.999 &&
            !has_free_image(search, face, period, &image))
            return false;
    }
    return true;
}

static bool choose_period(const Search *search, FaceRef first, Affine *period)
{
    const PointIndex *outer = &search->links->outer;
    const Vector centre = cell_face_centre(&search->cells->items[first.element], first.face);
    const double size = cell_size(&search->cells->items[first.element]);
    Candidate *candidates = NEW_ARRAY(Candidate, outer->count);
    int count = 0, k = 0;
    for (const IndexedPoint *entry = outer->items; entry < outer->items + outer->count; entry++) {
        Candidate *candidate = &candidates[count];
        const char state = search->state[entry->number];
        if (state == PAIRED || entry->number == links_face_number(first) ||
            !period_between(search->cells, first, links_numbered_face(entry->number),
                            &candidate->period))
            continue;
        const bool turns = affine_turning(&candidate->period) > 1e-9;
        const double distance = vector_distance(entry->point, centre);
        candidate->number = entry->number;
        const double turning = turns ? 1 + round(100 * affine_turning(&candidate->period)) : 0;
        candidate->cost = 2 * turning + (state == UNCHOSEN) + distance / (distance + size);
        count += !turns || state == WAITING; /* any face could be turned onto some other */
    }
    qsort(candidates, (size_t)count, sizeof *candidates, compare_candidates);
    while (k < count && !serves_plane(search, first, &candidates[k].period))
        k++;
    if (k < count)
        *period = candidates[k].period;
    free(candidates);
    return k < count;
}

void period_set(Cells *cells, FaceRef face, const Affine *period)
{
    Patch patch = cell_patch(&cells->items[face.element], face.face);
    patch.period = period;
    cells_label(cells, face, &patch);
}

static void pair_all(const Search *search, const Affine *period)
{
    const Affine inverse = affine_inverse(period);
    const Affine *forth = cells_keep(search->cells, period, sizeof inverse);
    const Affine *back = cells_keep(search->cells, &inverse, sizeof inverse);
    for (int k = 0; k < search->faces->count; k++) {
        FaceRef face = search->faces->items[k], image;
        if (search->state[links_face_number(face)] != WAITING ||
            !has_free_image(search, face, period, &image))
            continue;
        period_set(search->cells, face, forth);
        period_set(search->cells, image, back);
        search->state[links_face_number(face)] = search->state[links_face_number(image)] = PAIRED;
    }
}

void periods_end(Cells *cells, Links *links, const FaceList *faces)
{
    links_update(links);
    for (int k = 0; k < faces->count; k++) {
        const Link *link = links_at(links, faces->items[k]);
        period_set(cells, faces->items[k], NULL);
        if (!link->shared && link->across.element >= 0)
            period_set(cells, link->across, NULL);
    }
}

bool periods_find(Cells *cells, Links *links, const FaceList *faces, Error *error)
{
    periods_end(cells, links, faces);
    const Search search = {cells, links_update(links), faces,
                           NEW_ARRAY(char, MAX_FACES * cells->count)};
    for (int k = 0; k < links->outer.count; k++) {
        const int number = links->outer.items[k].number;
        if (links_at(links, links_numbered_face(number))->across.element >= 0)
            search.state[number] = PAIRED;
    }
    for (int k = 0; k < faces->count; k++)
        search.state[links_face_number(faces->items[k])] =
            links_at(links, faces->items[k])->shared ? PAIRED : WAITING;
    bool found = true;
    for (int k = 0; found && k < faces->count; k++) {
        const FaceRef face = faces->items[k];
        const Cell *cell = &cells->items[face.element];
        Affine period;
        if (search.state[links_face_number(face)] != WAITING)
            continue;
        if (choose_period(&search, face, &period))
            pair_all(&search, &period);
        else
            found =
                error_input(error, NULL, 0,
                            "no other boundary is a copy of the one at %s; give both periodic "
                            "boundaries the same mesh, and choose both if one is turned",
                            place_of_point(cell->dim, cell_face_centre(cell, face.face).x).text);
    }
    free(search.state);
    return found;
}
