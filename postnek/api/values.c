/* The values of post's quantities for the library's callers: at nodes, at points, and summed. */
#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "base/text.h"
#include "mesh/reference.h"
#include "postnek/api/results.h"
#include "postnek/data/names.h"
#include "postnek/data/sides.h"
#include "postnek/quantities/compile.h"
#include "postnek/quantities/measure.h"

static Quantity *compile(Dataset *dataset, const char *formula, Error *error)
{
    if (!api_given(formula, "formula", error))
        return NULL;
    const FormulaScope scope = dataset_constants(dataset, (FormulaScope){0});
    Quantity *quantity = quantity_create(dataset, formula, &scope, error);
    free((void *)scope.constants);
    return quantity;
}

static bool check_inside(const Quantity *quantity, const char *formula, Error *error)
{
    return !quantity_needs_face(quantity) ||
           error_input(error, NULL, 0, "%s exists only on boundaries; ask for it on one", formula);
}

/* At the nodes --------------------------------------------------------------------------------- */

static bool at_nodes(Dataset *dataset, const char *formula, double *values, Error *error)
{
    const Snapshot *snapshot = dataset->snapshot;
    Quantity *quantity = compile(dataset, formula, error);
    const bool ok =
        quantity && api_given(values, "values", error) && check_inside(quantity, formula, error);
    for (int element = 0; ok && element < snapshot->element_count; element++)
        quantity_at_nodes(quantity, (FaceRef){element, -1},
                          values + (size_t)element * snapshot->nodes);
    quantity_destroy(quantity);
    return ok;
}

LobattoStatus lobatto_results_field(LobattoResults *results, const char *formula, double *values)
{
    RESULTS_RETURN(results, at_nodes(results->dataset, formula, values, &results->state.error));
}

/* Elements, or sides of them. */
typedef struct {
    size_t count;
    FaceRef *items; /* [count] */
} Places;

static void places_add(Places *places, FaceRef place)
{
    places->items = memory_grow(places->items, places->count, sizeof place);
    places->items[places->count++] = place;
}

static bool refuse_name(const Dataset *dataset, const char *what, const char *name,
                        const StringList *known, Error *error)
{
    error_input(error, dataset->name, 0, "has no %s named '%s'; %s", what, name,
                known->count > 0 ? "choose from" : "name one with pre");
    for (int k = 0; k < known->count; k++)
        error_append(error, "%s %s", k ? "," : "", known->items[k]);
    return false;
}

/* Letter case matters only where it tells two names apart. -1 if there is no such name. */
static int position_among(const StringList *names, const char *name)
{
    int found = -1;
    for (int k = 0; k < names->count; k++)
        if (strcmp(names->items[k], name) == 0 || (found < 0 && text_equal(names->items[k], name)))
            found = k;
    return found;
}

/* The sides of a boundary; or, if it is no boundary of the mesh, what post takes the name for. */
static bool find_faces(LobattoResults *results, const char *name, Places *places, Error *error)
{
    const Dataset *dataset = results->dataset;
    const MeshArrays *mesh = &results->mesh;
    const int boundary = name ? position_among(&mesh->boundaries, name) : -1;
    for (const int *row = mesh->faces;
         boundary >= 0 && row < mesh->faces + 3 * mesh->view.face_count; row += 3)
        if (row[2] == boundary)
            places_add(places, (FaceRef){row[0], row[1]});
    for (int element = 0; boundary < 0 && element < mesh->view.element_count; element++)
        for (FaceRef face = {element, 0}; face.face < 2 * mesh->view.dim; face.face++)
            if ((!name || *name) && dataset_side_is(dataset, face, SIDE_WALL, name ? name : ""))
                places_add(places, face);
    if (places->count > 0)
        return true;
    return name ? refuse_name(dataset, "boundary", name, &mesh->boundaries, error)
                : error_input(error, dataset->name, 0, "has no walls; name a boundary");
}

static bool on_boundary(LobattoResults *results, const char *formula, const char *name,
                        size_t *count, const double **values, Error *error)
{
    const Snapshot *snapshot = results->dataset->snapshot;
    const int n = snapshot->rule.n, points = snapshot->nodes / n;
    Places faces = {0};
    Quantity *quantity = compile(results->dataset, formula, error);
    const bool ok = quantity && api_given(count, "count", error) &&
                    api_given((const void *)values, "values", error) &&
                    results_find_mesh(results) && find_faces(results, name, &faces, error);
    if (ok) {
        double *nodal = NEW_ARRAY(double, snapshot->nodes);
        double *out = memory_resize(results->on_boundary, faces.count * points, sizeof *out);
        *values = results->on_boundary = out;
        *count = faces.count;
        for (size_t k = 0; k < faces.count; k++) {
            quantity_at_nodes(quantity, faces.items[k], nodal);
            for (int p = 0; p < points; p++)
                *out++ = nodal[face_node(n, faces.items[k].face, p)];
        }
        free(nodal);
    }
    free(faces.items);
    quantity_destroy(quantity);
    return ok;
}

LobattoStatus lobatto_results_boundary(LobattoResults *results, const char *formula,
                                       const char *boundary, size_t *count, const double **values)
{
    RESULTS_RETURN(results,
                   on_boundary(results, formula, boundary, count, values, &results->state.error));
}

/* At any points -------------------------------------------------------------------------------- */

/* A quantity works on one element at a time, so the points are taken element by element. */
static bool at_locations(Dataset *dataset, int formula_count, const char *const *formulas,
                         size_t count, const Location *locations, double *values, Error *error)
{
    KeyedList order = {0};
    for (size_t k = 0; k < count; k++)
        keyed_add(&order, locations[k].element + 1, (int64_t)k);
    keyed_sort(&order);
    bool ok = true;
    for (int f = 0; ok && f < formula_count; f++) {
        Quantity *quantity = compile(dataset, formulas[f], error);
        ok = quantity != NULL;
        for (size_t k = 0; ok && k < count; k++) {
            const size_t point = (size_t)order.items[k].value;
            values[f * count + point] = measure_at(dataset, quantity, locations[point]);
        }
        quantity_destroy(quantity);
    }
    free(order.items);
    return ok;
}

static bool at_points(Dataset *dataset, int formula_count, const char *const *formulas,
                      size_t count, const double *points, double *values, Error *error)
{
    if (!api_given((const void *)formulas, "formulas", error) ||
        !api_given(points, "points", error) || !api_given(values, "values", error))
        return false;
    Snapshot *snapshot = dataset->snapshot;
    Location *locations = NEW_ARRAY(Location, count);
    for (size_t k = 0; k < count; k++) {
        Vector x = {{0}};
        memcpy(x.x, points + k * snapshot->dim, snapshot->dim * sizeof *points);
        locations[k] = isfinite(vector_length(x)) ? snapshot_locate(snapshot, x, LOCATION_SLACK)
                                                  : (Location){.element = -1};
    }
    const bool ok = at_locations(dataset, formula_count, formulas, count, locations, values, error);
    free(locations);
    return ok;
}

LobattoStatus lobatto_results_probe(LobattoResults *results, int formula_count,
                                    const char *const *formulas, size_t count, const double *points,
                                    double *values)
{
    RESULTS_RETURN(results, at_points(results->dataset, formula_count, formulas, count, points,
                                      values, &results->state.error));
}

static bool within_elements(Dataset *dataset, const char *formula, size_t count,
                            const int *elements, const double *r, double *values, Error *error)
{
    const Snapshot *snapshot = dataset->snapshot;
    bool ok = api_given(elements, "elements", error) && api_given(r, "r", error) &&
              api_given(values, "values", error);
    Location *locations = NEW_ARRAY(Location, count);
    for (size_t k = 0; ok && k < count; k++) {
        locations[k].element = elements[k];
        ok = elements[k] >= 0 && elements[k] < snapshot->element_count;
        for (int d = 0; d < snapshot->dim; d++) {
            locations[k].r[d] = r[k * snapshot->dim + d];
            ok = ok && fabs(locations[k].r[d]) <= 1 + LOCATION_SLACK;
        }
        if (!ok)
            error_input(error, NULL, 0,
                        "the point with index %zu is in no element; give elements from 0 to %d, "
                        "and coordinates from -1 to 1",
                        k, snapshot->element_count - 1);
    }
    ok = ok && at_locations(dataset, 1, &formula, count, locations, values, error);
    free(locations);
    return ok;
}

LobattoStatus lobatto_results_sample(LobattoResults *results, const char *formula, size_t count,
                                     const int *elements, const double *r, double *values)
{
    RESULTS_RETURN(results, within_elements(results->dataset, formula, count, elements, r, values,
                                            &results->state.error));
}

/* Integrals and extremes ----------------------------------------------------------------------- */

/* A region goes by its name or its group's number. A side between two regions serves for both. */
static bool keep_region(LobattoResults *results, const char *name, Places *places, Error *error)
{
    const MeshArrays *mesh = &results->mesh;
    const int region = position_among(&mesh->regions, name);
    char *end = NULL;
    const long group = region >= 0 ? mesh->region_groups[region] : strtol(name, &end, 10);
    if (end && (end == name || *end))
        return refuse_name(results->dataset, "region", name, &mesh->regions, error);
    const ElementTopology *elements = results->dataset->topology->elements;
    size_t kept = 0;
    for (size_t k = 0; k < places->count; k++) {
        FaceRef place = places->items[k];
        if (place.face >= 0 && mesh->groups[place.element] != group) {
            const FaceLink link = elements[place.element].neighbour[place.face];
            place = link.element >= 0 ? (FaceRef){link.element, link.face} : place;
        }
        if (mesh->groups[place.element] == group)
            places->items[kept++] = place;
    }
    places->count = kept;
    return kept > 0 || error_input(error, results->dataset->name, 0,
                                   "has nothing there of the region '%s'; choose another", name);
}

static Summary summarise(const Dataset *dataset, Quantity *quantity, const Places *places)
{
    Summary summary = {.minimum = INFINITY, .maximum = -INFINITY};
    for (size_t k = 0; k < places->count; k++)
        summary_add_nodes(dataset, quantity, places->items[k], &summary);
    return summary;
}

static bool measure(LobattoResults *results, const char *formula, const char *boundary,
                    const char *region, LobattoMeasures *measures, Error *error)
{
    Dataset *dataset = results->dataset;
    Quantity *quantity = compile(dataset, formula, error);
    Quantity *one = quantity ? compile(dataset, "1", error) : NULL;
    const bool on_faces = one && (boundary || quantity_needs_face(quantity));
    Places places = {0};
    for (int element = 0; !on_faces && element < dataset->snapshot->element_count; element++)
        places_add(&places, (FaceRef){element, -1});
    bool ok = one && api_given(measures, "measures", error) &&
              (!(on_faces || region) || results_find_mesh(results)) &&
              (!on_faces || find_faces(results, boundary, &places, error)) &&
              (!region || keep_region(results, region, &places, error));
    if (ok) {
        const Summary summary = summarise(dataset, quantity, &places);
        *measures =
            (LobattoMeasures){summary.minimum, summary.maximum, summary.integral, summary.size};
        /* A summary passes over what is not finite, which would leave a part of the integral out.
         */
        ok = summary.size >= (1 - 1e-12) * summarise(dataset, one, &places).size ||
             error_input(error, dataset->name, 0,
                         "%s has no finite value at some points there; guard it with MAX or IF",
                         formula);
    }
    free(places.items);
    quantity_destroy(one);
    quantity_destroy(quantity);
    return ok;
}

LobattoStatus lobatto_results_measure(LobattoResults *results, const char *formula,
                                      const char *boundary, const char *region,
                                      LobattoMeasures *measures)
{
    RESULTS_RETURN(results,
                   measure(results, formula, boundary, region, measures, &results->state.error));
}
