#include "postnek/plots/site.h"

#include "base/memory.h"
#include "gui/append.h"
#include "mesh/place.h"
#include "postnek/data/sides.h"
#include "postnek/quantities/norm.h"
#include "postnek/quantities/section.h"

bool site_is_of_faces(const Site *site)
{
    return site->kind == SITE_WALLS || site->kind == SITE_BOUNDARIES;
}

Site site_for(const Site *site, const Quantity *quantity)
{
    return quantity && quantity_needs_face(quantity) && !site_is_of_faces(site)
               ? (Site){.kind = SITE_WALLS}
               : *site;
}

bool site_next_face(const Dataset *dataset, const Site *site, FaceRef *face)
{
    const int faces = 2 * dataset->snapshot->dim;
    for (int k = face->element * faces + face->face + 1;
         k < faces * dataset->snapshot->element_count; k++) {
        *face = (FaceRef){k / faces, k % faces};
        if (dataset_side_is(dataset, *face, site->kind == SITE_WALLS ? SIDE_WALL : SIDE_OPEN,
                            site->text))
            return true;
    }
    return false;
}

/* Over all nodes, or only the first of each element. */
static void find_reach(const Snapshot *snapshot, Vector normal, int nodes, double reach[2])
{
    reach[0] = INFINITY;
    reach[1] = -INFINITY;
    for (int element = 0; element < snapshot->element_count; element++) {
        const double *x = snapshot_values(snapshot, STORED_COORDINATES, 0, element);
        for (int p = 0; p < nodes; p++) {
            const double along =
                vector_dot(normal, node_position(snapshot->dim, snapshot->nodes, x, p));
            reach[0] = along < reach[0] ? along : reach[0];
            reach[1] = along > reach[1] ? along : reach[1];
        }
    }
}

void site_plane_reach(const Snapshot *snapshot, Plane plane, double reach[2])
{
    if (plane.axis >= 0) {
        reach[0] = snapshot->low[plane.axis];
        reach[1] = snapshot->high[plane.axis];
        return;
    }
    find_reach(snapshot, plane.normal, 1, reach);
    const double margin = 0.01 * (reach[1] - reach[0]);
    if (!(plane.position > reach[0] + margin && plane.position < reach[1] - margin))
        find_reach(snapshot, plane.normal, snapshot->nodes, reach);
}

static bool check_planes(const Dataset *dataset, const Site *site, Error *error)
{
    const Snapshot *snapshot = dataset->snapshot;
    const double slack = 1e-6 * snapshot_size(snapshot);
    for (int k = 0; snapshot->dim == 3 && k < site->plane_count; k++) {
        const Plane plane = site->planes[k];
        double reach[2];
        site_plane_reach(snapshot, plane, reach);
        if (plane.position < reach[0] - slack || plane.position > reach[1] + slack)
            return error_input(error, dataset->name, 0,
                               "the plane %s = %g misses the mesh; choose one from %g to %g",
                               direction_label(plane_normal(plane)).text, plane.position, reach[0],
                               reach[1]);
    }
    return true;
}

bool site_check(Post *post, const Site *site, Error *error)
{
    Dataset *dataset = post->dataset;
    if (site->kind == SITE_PLANES)
        return check_planes(dataset, site, error);
    if (!dataset_find_sides(dataset, error))
        return false;
    if (site->kind == SITE_ISOSURFACE || site_next_face(dataset, site, &(FaceRef){0, -1}))
        return true;
    if (*site->text)
        return error_input(error, dataset->name, 0,
                           "has no boundary named '%s'; 'info' lists the names", site->text);
    return error_input(error, dataset->name, 0, "has no %s; choose another location",
                       site->kind == SITE_WALLS ? "walls" : "boundaries");
}

double site_cut_position(const Snapshot *snapshot, Plane plane)
{
    double reach[2];
    site_plane_reach(snapshot, plane, reach);
    const double nudge = 3e-7 * (reach[1] - reach[0]);
    return fmax(reach[0] + nudge, fmin(plane.position + nudge, reach[1] - nudge));
}

bool site_tessellate(Post *post, const Site *site, const Tessellation *tessellation, Error *error)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    if (snapshot->dim == 2) {
        for (int element = 0; element < snapshot->element_count; element++)
            tessellate_face(tessellation, (FaceRef){element, -1});
        return true;
    }
    for (FaceRef face = {0, -1};
         site_is_of_faces(site) && site_next_face(post->dataset, site, &face);)
        tessellate_face(tessellation, face);
    const bool planes = site->kind == SITE_PLANES;
    for (int k = 0; !site_is_of_faces(site) && k < (planes ? site_plane_count(site) : 1); k++) {
        const Plane plane = site_plane(site, snapshot, k);
        /* Derivatives jump a little between elements, which would tear the surface. */
        const Phrase text = !planes          ? phrase_format("smooth(%s)", site->text)
                            : plane.axis < 0 ? direction_formula(plane.normal)
                                             : phrase_choice("x|y|z", plane.axis);
        Quantity *function = post_quantity(post, text.text, error);
        if (!function)
            return false;
        tessellate_level(tessellation, function,
                         planes ? site_cut_position(snapshot, plane) : site->level);
    }
    return true;
}

static void tally_triangle(void *summary, int element, const Vertex *const corners[3])
{
    (void)element;
    const Vector doubled = vector_cross(vector_minus(corners[1]->x, corners[0]->x),
                                        vector_minus(corners[2]->x, corners[0]->x));
    for (int k = 0; k < 3; k++)
        summary_add(summary, corners[k]->value, vector_length(doubled) / 6);
}

static char *question_of(const Site *site, const char *text)
{
    if (!site)
        return string_copy(text);
    char *question = string_format("%s\n%d %a %s", text, site->kind, site->level, site->text);
    for (int k = 0; k < site->plane_count; k++)
        string_append(&question, " %s %a", direction_formula(plane_normal(site->planes[k])).text,
                      site->planes[k].position);
    return question;
}

/* Two runs agree best at the nodes, so their difference is also sought between those. `faces` is
 * NULL for the whole mesh. */
static void look_between_nodes(Dataset *dataset, const Site *faces, Quantity *quantity,
                               Summary *summary)
{
    int count = 0;
    FaceRef *places = faces ? NEW_ARRAY(FaceRef, 6 * dataset->snapshot->element_count) : NULL;
    for (FaceRef face = {0, -1}; faces && site_next_face(dataset, faces, &face);)
        places[count++] = face;
    const Norms norms = quantity_norms(dataset, quantity, places, count);
    summary->minimum = fmin(summary->minimum, -norms.depth.value);
    summary->maximum = fmax(summary->maximum, norms.height.value);
    summary->integral = norms.integral;
    summary->size = norms.size;
    free(places);
}

static bool summarise(Post *post, const Site *site, const char *text, Summary *summary,
                      Error *error)
{
    Snapshot *snapshot = post->dataset->snapshot;
    Quantity *quantity = post_quantity(post, text, error);
    *summary = (Summary){.minimum = INFINITY, .maximum = -INFINITY};
    if (!quantity)
        return false;
    if (site && site_is_of_faces(site)) {
        for (FaceRef face = {0, -1}; site_next_face(post->dataset, site, &face);)
            summary_add_nodes(post->dataset, quantity, face, summary);
    } else if (site && snapshot->dim == 3) {
        /* A small mesh can afford finer triangles. */
        const int minimum = (int)fmax(snapshot->rule.n, 80 / cbrt(snapshot->element_count));
        const Tessellation all = {snapshot, quantity, .minimum = minimum,
                                  .triangle = tally_triangle, .context = summary};
        return site_tessellate(post, site, &all, error);
    } else {
        for (int element = 0; element < snapshot->element_count; element++)
            summary_add_nodes(post->dataset, quantity, (FaceRef){element, -1}, summary);
    }
    if (quantity_uses_other_run(quantity))
        look_between_nodes(post->dataset, site && site_is_of_faces(site) ? site : NULL, quantity,
                           summary);
    return true;
}

bool site_summarise(Post *post, const Site *site, const char *text, Summary *summary, Error *error)
{
    char *question = question_of(site, text);
    const Summary *known = post_recall(post, question);
    const bool ok = known || summarise(post, site, text, summary, error);
    if (known)
        *summary = *known;
    else if (ok)
        post_remember(post, question, *summary);
    free(question);
    return ok;
}

void site_integrate_planes(Post *post, const Site *site, Quantity *quantity, Summary *summary)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    if (site->kind != SITE_PLANES || snapshot->dim == 2)
        return;
    summary->size = summary->integral = 0;
    for (int k = 0; k < site_plane_count(site); k++) {
        const Plane plane = site_plane(site, snapshot, k);
        double reach[2];
        site_plane_reach(snapshot, plane, reach);
        const double level = fmax(reach[0], fmin(plane.position, reach[1]));
        Moments moments;
        sections_integrate(post->dataset, &(Sections){.direction = plane_normal(plane)},
                           &(Integrand){.quantity = quantity}, 1, &level, &moments);
        summary->size += moments.size;
        summary->integral += moments.integral;
    }
}

double site_value_at(Post *post, Quantity *quantity, Location location)
{
    return measure_at(post->dataset, quantity, location);
}

bool point_value(Post *post, const Layer *layer, double *value, Error *error)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    Quantity *quantity = post_quantity(post, layer_scalar(layer, snapshot, NULL).text, error);
    Location location;
    if (!quantity || !post_locate(post, post_point(post), &location, error))
        return false;
    *value = site_value_at(post, quantity, location);
    return isfinite(*value) ||
           error_input(error, post->dataset->name, 0, "%s has no value at %s; choose a point %s",
                       layer_quantity(layer, snapshot),
                       place_of_point(snapshot->dim, post_point(post).x).text,
                       quantity_needs_face(quantity) ? "on a boundary"
                                                     : "where its formula is defined");
}
