#include "postnek/plots/site.h"

#include "base/memory.h"
#include "gui/append.h"
#include "mesh/place.h"
#include "postnek/data/sides.h"

static const double NEAR_SIDE = 0.05; /* in reference coordinates */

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

static bool check_planes(const Dataset *dataset, const Site *site, Error *error)
{
    const Snapshot *snapshot = dataset->snapshot;
    const double slack = 1e-6 * snapshot_size(snapshot);
    for (int k = 0; snapshot->dim == 3 && k < site->plane_count; k++) {
        const Plane plane = site->planes[k];
        const double low = snapshot->low[plane.axis], high = snapshot->high[plane.axis];
        if (plane.position < low - slack || plane.position > high + slack)
            return error_input(error, dataset->name, 0,
                               "the plane %c = %g misses the mesh; choose one from %g to %g",
                               "xyz"[plane.axis], plane.position, low, high);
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
    const double low = snapshot->low[plane.axis], high = snapshot->high[plane.axis];
    const double nudge = 3e-7 * (high - low);
    return fmax(low + nudge, fmin(plane.position + nudge, high - nudge));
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
        const Phrase text =
            planes ? phrase_choice("x|y|z", plane.axis) : phrase_format("smooth(%s)", site->text);
        Quantity *function = post_quantity(post, text.text, error);
        if (!function)
            return false;
        tessellate_level(tessellation, function,
                         planes ? site_cut_position(snapshot, plane) : site->level);
    }
    return true;
}

static void tally(Summary *summary, double value, double weight)
{
    if (!isfinite(value))
        return;
    summary->minimum = value < summary->minimum ? value : summary->minimum;
    summary->maximum = value > summary->maximum ? value : summary->maximum;
    summary->integral += weight * value;
    summary->size += weight;
}

static void tally_triangle(void *summary, int element, const Vertex *const corners[3])
{
    (void)element;
    const Vector doubled = vector_cross(vector_minus(corners[1]->x, corners[0]->x),
                                        vector_minus(corners[2]->x, corners[0]->x));
    for (int k = 0; k < 3; k++)
        tally(summary, corners[k]->value, vector_length(doubled) / 6);
}

/* By the GLL rule on an element or a face, where dA = J |grad r| da db. */
static void tally_nodes(const Dataset *dataset, Quantity *quantity, FaceRef place, Summary *summary)
{
    Snapshot *snapshot = dataset->snapshot;
    const int n = snapshot->rule.n, dim = snapshot->dim - (place.face >= 0);
    double *values = NEW_ARRAY(double, snapshot->nodes);
    double *weights = rule_tensor_weights(&snapshot->rule, dim);
    quantity_at_nodes(quantity, place, values);
    snapshot_enter(snapshot, place.element);
    for (int p = 0; p < integer_power(n, dim); p++) {
        const int node = place.face < 0 ? p : face_node(n, place.face, p);
        double weight = weights[p] * fabs(snapshot->jacobian[node]);
        if (place.face >= 0)
            weight *= vector_length(snapshot_metric(snapshot, place.face / 2, node));
        if (dataset_is_axisymmetric(dataset))
            weight *= 2 * M_PI * snapshot_node(snapshot, place.element, node).x[1];
        tally(summary, values[node], weight);
    }
    free(values);
    free(weights);
}

static char *question_of(const Site *site, const char *text)
{
    if (!site)
        return string_copy(text);
    char *question = string_format("%s\n%d %a %s", text, site->kind, site->level, site->text);
    for (int k = 0; k < site->plane_count; k++)
        string_append(&question, " %d %a", site->planes[k].axis, site->planes[k].position);
    return question;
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
            tally_nodes(post->dataset, quantity, face, summary);
    } else if (site && snapshot->dim == 3) {
        /* A small mesh can afford finer triangles. */
        const int minimum = (int)fmax(snapshot->rule.n, 80 / cbrt(snapshot->element_count));
        const Tessellation all = {snapshot, quantity, .minimum = minimum,
                                  .triangle = tally_triangle, .context = summary};
        return site_tessellate(post, site, &all, error);
    } else {
        for (int element = 0; element < snapshot->element_count; element++)
            tally_nodes(post->dataset, quantity, (FaceRef){element, -1}, summary);
    }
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

double site_value_at(Post *post, Quantity *quantity, Location location)
{
    FaceRef place = {location.element, -1};
    Error unknown;
    if (location.element < 0)
        return NAN;
    if (quantity_needs_face(quantity) && dataset_find_sides(post->dataset, &unknown)) {
        double nearest = NEAR_SIDE;
        for (int face = 0; face < 2 * post->dataset->snapshot->dim; face++) {
            const double gap = fabs(location.r[face / 2] - (face % 2 ? 1 : -1));
            if (gap < nearest &&
                dataset_side(post->dataset, (FaceRef){place.element, face}) >= SIDE_OPEN) {
                nearest = gap;
                place.face = face;
            }
        }
        if (place.face >= 0)
            location.r[place.face / 2] = place.face % 2 ? 1 : -1;
    }
    return quantity_at(quantity, place, location.r);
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
