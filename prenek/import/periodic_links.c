/* The nodes of a link say where it leads. Its matrix gives at most the turn, since Gmsh scales the
 * nodes by Mesh.ScalingFactor and leaves the matrix alone, and may give none. */
#include "prenek/import/periodic_links.h"

#include "mesh/motion.h"
#include "prenek/import/link_nodes.h"
#include "prenek/periods.h"

typedef struct {
    const Soup *soup;
    Cells *cells;
    const Links *links;
    const Lineage *lineage;
    double tolerance;
    int *starts;    /* [node]: 1 + the last period that takes it to another */
    int *served;    /* [node]: 1 + the last period that paired a face there */
    bool *cornered; /* [node]: it is a corner of an element */
    bool *paired;   /* [links_face_number()] */
} Pairing;

static bool is_whole(const int pair[2])
{
    return pair[0] >= 0 && pair[1] >= 0;
}

static bool carries(const Pairing *pairing, const Affine *motion, const int pair[2])
{
    const Vector *nodes = pairing->soup->nodes;
    return vector_distance(affine_apply(motion, nodes[pair[0]]), nodes[pair[1]]) <=
           pairing->tolerance;
}

static bool carries_all(const Pairing *pairing, const Affine *motion, const PeriodicLink *link)
{
    for (int k = 0; k < link->count; k++)
        if (is_whole(link->pairs[k]) && !carries(pairing, motion, link->pairs[k]))
            return false;
    return true;
}

static bool turn_alike(const Affine *a, const Affine *b)
{
    double apart = 0;
    for (int i = 0; i < 3; i++)
        apart += vector_distance(a->row[i], b->row[i]);
    return apart < 1e-5;
}

/* Neither a mirror nor a stretch; and in 2-D, within the plane. */
static bool is_rigid(const Affine *motion, int dim)
{
    const Vector *row = motion->row;
    return fabs(vector_length(row[0]) - 1) + fabs(vector_length(row[1]) - 1) +
                   fabs(vector_dot(row[0], row[1])) +
                   vector_distance(vector_cross(row[0], row[1]), row[2]) <
               1e-3 &&
           (dim == 3 || row[2].x[2] > 1 - 1e-6);
}

/* Gives a motion the shift that suits the link's nodes, and says whether it then carries all. */
static bool anchor(const Pairing *pairing, const PeriodicLink *link, Affine *motion)
{
    const Vector *nodes = pairing->soup->nodes;
    int k = 0;
    while (k < link->count && !is_whole(link->pairs[k]))
        k++;
    if (k < link->count)
        motion->shift = vector_step(
            motion->shift, 1,
            vector_minus(nodes[link->pairs[k][1]], affine_apply(motion, nodes[link->pairs[k][0]])));
    return carries_all(pairing, motion, link);
}

/* In 2-D, points above and below the plane keep it the right way up. */
static Affine fitted_turn(const Pairing *pairing, const PeriodicLink *link)
{
    const Soup *soup = pairing->soup;
    const Vector up = {{0, 0, soup->dim == 2 ? 1e5 * pairing->tolerance : 0}};
    MotionFit fit = {0};
    for (int k = 0; k < link->count; k++)
        for (int side = -1; side <= 1 && is_whole(link->pairs[k]); side += 2)
            motion_fit_add(&fit, vector_step(soup->nodes[link->pairs[k][0]], side, up),
                           vector_step(soup->nodes[link->pairs[k][1]], side, up));
    const Motion motion = motion_fit_solve(&fit);
    return affine_rotation((Vector){{0}}, motion.axis, motion.angle * 180 / M_PI);
}

static bool find_motion(const Pairing *pairing, const PeriodicLink *link, Affine *motion)
{
    *motion = link->motion;
    if (link->has_motion && !is_rigid(motion, pairing->soup->dim))
        return false;
    if (link->has_motion && anchor(pairing, link, motion))
        return true;
    *motion = affine_translation((Vector){{0}});
    if (anchor(pairing, link, motion))
        return vector_length(motion->shift) > 0;
    *motion = fitted_turn(pairing, link);
    return anchor(pairing, link, motion);
}

static void serve(const Pairing *pairing, FaceRef face, const Affine *period, int mark)
{
    int nodes[4];
    for (int k = lineage_facet(pairing->lineage, face, nodes) - 1; k >= 0; k--)
        pairing->served[nodes[k]] = mark;
    pairing->paired[links_face_number(face)] = true;
    period_set(pairing->cells, face, period);
}

/* The ends of a curve, and the rim of a surface, may be listed only by links of their own. Returns
 * how many faces it paired. */
static int pair_faces(const Pairing *pairing, const Affine *period, int mark)
{
    const Soup *soup = pairing->soup;
    for (const PeriodicLink *link = soup->links; link < soup->links + soup->link_count; link++)
        for (int k = 0; k < link->count && link->dim < soup->dim; k++)
            if (is_whole(link->pairs[k]) && carries(pairing, period, link->pairs[k]))
                pairing->starts[link->pairs[k][0]] = mark;
    const Affine inverse = affine_inverse(period);
    const Affine *forth = cells_keep(pairing->cells, period, sizeof inverse);
    const Affine *back = cells_keep(pairing->cells, &inverse, sizeof inverse);
    int paired = 0;
    const PointIndex *outer = &pairing->links->outer;
    for (const IndexedPoint *entry = outer->items; entry < outer->items + outer->count; entry++) {
        const FaceRef face = links_numbered_face(entry->number);
        int nodes[4], starting = 0;
        if (face.element < pairing->lineage->first || pairing->paired[entry->number])
            continue;
        const int count = lineage_facet(pairing->lineage, face, nodes);
        for (int k = 0; k < count; k++)
            starting += pairing->starts[nodes[k]] == mark;
        if (count == 0 || starting < count)
            continue;
        const FaceRef image = links_image(pairing->links, face, period);
        if (image.element < pairing->lineage->first || pairing->paired[links_face_number(image)])
            continue;
        serve(pairing, face, forth, mark);
        serve(pairing, image, back, mark);
        paired++;
    }
    return paired;
}

/* Whether all the corners among its nodes are on faces that are paired: by the period `mark`, or by
 * any if that is 0. */
static bool is_served(const Pairing *pairing, const PeriodicLink *link, int mark)
{
    int corners = 0;
    for (int k = 0; k < 2 * link->count; k++) {
        const int node = link->pairs[k / 2][k % 2];
        if (node >= 0 && !pairing->cornered[node])
            continue;
        if (node < 0 || pairing->served[node] == 0 || (mark && pairing->served[node] != mark))
            return false;
        corners++;
    }
    return corners > 0 || link->dim < pairing->soup->dim - 1;
}

/* Fills used[link] for the links between boundaries. Those that move alike make up one period. */
static void pair_boundaries(const Pairing *pairing, bool *used)
{
    const Soup *soup = pairing->soup;
    Affine *motions = NEW_ARRAY(Affine, soup->link_count);
    bool *waiting = NEW_ARRAY(bool, soup->link_count);
    for (int k = 0; k < soup->link_count; k++)
        waiting[k] = soup->links[k].dim == soup->dim - 1 &&
                     find_motion(pairing, &soup->links[k], &motions[k]);
    for (int k = 0; k < soup->link_count; k++) {
        if (!waiting[k])
            continue;
        used[k] =
            pair_faces(pairing, &motions[k], k + 1) > 0; /* all to go by, if it has no nodes */
        for (int other = k; other < soup->link_count; other++)
            if (waiting[other] && soup->links[other].count > 0 &&
                turn_alike(&motions[k], &motions[other]) &&
                carries_all(pairing, &motions[k], &soup->links[other])) {
                waiting[other] = false;
                used[other] = is_served(pairing, &soup->links[other], k + 1);
            }
    }
    free(waiting);
    free(motions);
}

/* The links of the curves and points round a surface follow from its own, and go without saying. */
static void warn_of_unused(const Pairing *pairing, const bool *used)
{
    static const char *const entities[] = {"point", "curve", "surface", "volume"};
    const Soup *soup = pairing->soup;
    bool warned = false;
    for (int dim = 3; dim >= 0 && (dim >= soup->dim - 1 || !warned); dim--)
        for (int k = 0; k < soup->link_count; k++) {
            const PeriodicLink *link = &soup->links[k];
            if (link->dim != dim || used[k] || (dim < soup->dim - 1 && is_served(pairing, link, 0)))
                continue;
            warned = true;
            notes_add(soup->notes,
                      "Warning: the periodic link from %s %d to %s %d is not used, as no shift or "
                      "turn by it puts two boundaries of the mesh back to back; link whole "
                      "boundaries by Translate or Rotate, or use 'bc NAME PERIODIC'",
                      entities[dim], link->master, entities[dim], link->copy);
        }
}

void periodic_links_apply(Soup *soup, Cells *cells, Links *links, const Lineage *lineage)
{
    if (soup->link_count == 0)
        return;
    Pairing pairing = {soup,
                       cells,
                       links_update(links),
                       lineage,
                       .starts = NEW_ARRAY(int, soup->node_count),
                       .served = NEW_ARRAY(int, soup->node_count),
                       .cornered = NEW_ARRAY(bool, soup->node_count),
                       .paired = NEW_ARRAY(bool, MAX_FACES * cells->count)};
    const Vector start = cell_corner(&cells->items[lineage->first], 0);
    for (int k = 0; k < lineage->count << soup->dim; k++) {
        const int cell = k >> soup->dim, corner = k % (1 << soup->dim);
        const Vector place = cell_corner(&cells->items[lineage->first + cell], corner);
        pairing.tolerance = fmax(pairing.tolerance, 1e-5 * vector_distance(place, start));
        if (lineage->cells[cell].node[corner] >= 0)
            pairing.cornered[lineage->cells[cell].node[corner]] = true;
    }
    link_nodes_complete(soup, pairing.tolerance);
    bool *used = NEW_ARRAY(bool, soup->link_count);
    pair_boundaries(&pairing, used);
    warn_of_unused(&pairing, used);
    free(used);
    free(pairing.starts);
    free(pairing.served);
    free(pairing.cornered);
    free(pairing.paired);
}
