/* The dumps have the weights w of the trapezoidal rule, whose sum is 1. The mean m and the variance
 * v are gathered at the nodes in one pass, with W the sum of the weights so far (West, Commun. ACM
 * 22, 532, 1979):
 *
 *     d = f - m,   m += d w / W,   v += w d (f - m). */
#include "postnek/quantities/time_mean.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "postnek/data/constants.h"
#include "postnek/data/sides.h"

typedef struct {
    const Snapshot *snapshot;
    bool on_faces, is_rms;
    size_t size;    /* of each half of `sums` */
    double *sums;   /* m and then v, each [element][node], or else [element][face][face node] */
    double *spread; /* [node] */
} TimeMean;

static void destroy(void *self)
{
    TimeMean *mean = self;
    free(mean->sums);
    free(mean->spread);
    free(mean);
}

static const double *values_at(TimeMean *mean, FaceRef place)
{
    const Snapshot *snapshot = mean->snapshot;
    const double *values = mean->sums + (mean->is_rms ? mean->size : 0);
    if (!mean->on_faces)
        return values + (size_t)place.element * (size_t)snapshot->nodes;
    snapshot_spread_face(snapshot, values, place, mean->spread);
    return mean->spread;
}

static const double *nodal(void *self, FaceRef place)
{
    return ((TimeMean *)self)->is_rms ? NULL : values_at(self, place);
}

/* The variance is smooth where its root is not. */
static void on_cloud(void *self, FaceRef place, const Cloud *cloud, double *values)
{
    cloud_sample(cloud, values_at(self, place), values);
    for (int p = 0; p < cloud->count; p++)
        values[p] = values[p] < 0 ? 0 : sqrt(values[p]);
}

/* All the faces on which something can be plotted: [element][face]. */
static bool *mark_faces(const Dataset *dataset)
{
    const int faces = 2 * dataset->snapshot->dim, count = faces * dataset->snapshot->element_count;
    const Session *sessions[] = {dataset->session, dataset->present};
    bool *marks = NEW_ARRAY(bool, count);
    for (int k = 0; k < count; k++) {
        const FaceRef face = {k / faces, k % faces};
        const int beyond = dataset->topology->elements[face.element].neighbour[face.face].element;
        marks[k] = dataset_side(dataset, face) != SIDE_INSIDE ||
                   dataset_is_solid(dataset, face.element) != dataset_is_solid(dataset, beyond);
    }
    for (int s = 0; s < COUNT_OF(sessions); s++)
        for (int object = 0; object < sessions[s]->surface_count; object++)
            for (int k = 0; k < sessions[s]->surfaces[object].face_count; k++) {
                const FaceRef face = sessions[s]->surfaces[object].faces[k];
                if (face.element * faces + face.face < count)
                    marks[face.element * faces + face.face] = true;
            }
    return marks;
}

static void add_value(TimeMean *mean, size_t at, double value, double weight, double total)
{
    const double departure = value - mean->sums[at];
    mean->sums[at] += departure * weight / total;
    mean->sums[mean->size + at] += weight * departure * (value - mean->sums[at]);
}

static void add_dump(TimeMean *mean, Quantity *quantity, const bool *marks, double weight,
                     double total)
{
    const Snapshot *snapshot = mean->snapshot;
    const int n = snapshot->rule.n, faces = 2 * snapshot->dim, nodes = snapshot->nodes;
    double *values = mean->spread;
    for (int element = 0; !marks && element < snapshot->element_count; element++) {
        quantity_at_nodes(quantity, (FaceRef){element, -1}, values);
        for (int p = 0; p < nodes; p++)
            add_value(mean, (size_t)element * (size_t)nodes + (size_t)p, values[p], weight, total);
    }
    for (int k = 0; marks && k < faces * snapshot->element_count; k++) {
        const FaceRef face = {k / faces, k % faces};
        if (marks[k])
            quantity_at_nodes(quantity, face, values);
        for (int p = 0; p < nodes / n; p++)
            add_value(mean, snapshot_face_start(snapshot, face) + (size_t)p,
                      marks[k] ? values[face_node(n, face.face, p)] : NAN, weight, total);
    }
}

static bool check_mesh(Dataset *lent, const Snapshot *own, Error *error)
{
    const Snapshot *snapshot = lent->snapshot;
    if (snapshot->element_count != own->element_count || snapshot->dim != own->dim ||
        snapshot->nodes != own->nodes)
        return error_input(error, lent->dumps.entries[lent->current].path, 0,
                           "has another mesh or NORDER; leave it out with 'average FROM TO'");
    const double *a = snapshot->stored[STORED_COORDINATES], *b = own->stored[STORED_COORDINATES];
    const double noise =
        COORDINATE_NOISE * (snapshot_size(own) + vector_length(vector_from(own->low)));
    bool moved = false;
    for (size_t k = 0; k < (size_t)own->element_count * (size_t)(own->dim * own->nodes); k++)
        moved |= fabs(a[k] - b[k]) > noise;
    if (moved)
        dataset_note(lent,
                     "Note: the mesh moves, and a mean over time follows its nodes; for one at "
                     "fixed points, use a probe's history");
    return true;
}

static bool gather(const SourceCall *call, const double span[2], const double *weights,
                   TimeMean *mean, Error *error)
{
    Dataset *dataset = call->dataset;
    double total = 0;
    bool *marks = mean->on_faces ? mark_faces(dataset) : NULL;
    bool ok = true;
    Dataset lent = dataset_lend(dataset);
    memcpy(lent.average_span, span, sizeof lent.average_span);
    mean->sums = NEW_ARRAY(double, 2 * mean->size);
    for (int dump = 0; ok && dump < dataset->dumps.count; dump++) {
        if (weights[dump] == 0)
            continue;
        ok = dataset_load(&lent, dump, error) && check_mesh(&lent, dataset->snapshot, error);
        const FormulaScope scope = constants_carry_over(call->constants, dataset, &lent);
        Quantity *quantity = ok ? call->make(&lent, call->arguments[0], &scope, error) : NULL;
        ok = quantity != NULL;
        total += weights[dump];
        if (ok)
            add_dump(mean, quantity, marks, weights[dump], total);
        quantity_destroy(quantity);
        free((void *)scope.constants);
    }
    dataset_return(dataset, &lent);
    free(marks);
    return ok;
}

static bool read_span(const SourceCall *call, double span[2], Error *error)
{
    memcpy(span, call->dataset->average_span, 2 * sizeof *span);
    for (int k = 0; call->count == 3 && k < 2; k++)
        if (!constants_evaluate(call->constants, call->arguments[k + 1], &span[k], error))
            return false;
    return call->count == 1 || (call->count == 3 && span[0] < span[1]) ||
           error_input(error, NULL, 0,
                       "%s needs both ends of a span of time, the earlier first; write %s(f) or "
                       "%s(f, FROM, TO)",
                       call->name, call->name, call->name);
}

bool time_mean_create(const SourceCall *call, Source *source, Error *error)
{
    Dataset *dataset = call->dataset;
    const Snapshot *snapshot = dataset->snapshot;
    double span[2];
    if (!dataset_need_results(dataset, error) || !read_span(call, span, error))
        return false;
    Quantity *trial = call->make(dataset, call->arguments[0], call->constants, error);
    const bool on_faces = trial && quantity_needs_face(trial), readable = trial != NULL;
    quantity_destroy(trial);
    if (!readable || (on_faces && !dataset_find_sides(dataset, error)))
        return false;
    TimeMean *mean = NEW(TimeMean);
    *mean =
        (TimeMean){snapshot, on_faces, text_equal(call->name, "rms"),
                   on_faces ? snapshot_face_start(snapshot, (FaceRef){snapshot->element_count, 0})
                            : (size_t)snapshot->element_count * (size_t)snapshot->nodes,
                   .spread = NEW_ARRAY(double, snapshot->nodes)};
    char *text = constants_key(call->constants, call->arguments[0]);
    char *key = string_format("mean %a %a %zu %s", span[0], span[1], mean->size, text);
    mean->sums = store_get(dataset->store, key, NULL);
    double *weights = NEW_ARRAY(double, dataset->dumps.count), times[2] = {INFINITY, -INFINITY};
    const bool known = mean->sums != NULL;
    const bool ok = dataset_weigh_dumps(dataset, span, weights, error) &&
                    (known || gather(call, span, weights, mean, error));
    for (int dump = 0; ok && dump < dataset->dumps.count; dump++)
        if (weights[dump] > 0) {
            times[0] = fmin(times[0], dataset->dumps.entries[dump].header.time);
            times[1] = fmax(times[1], dataset->dumps.entries[dump].header.time);
        }
    free(weights);
    if (ok && !known)
        store_put(dataset->store, key, mean->sums, 2 * mean->size);
    free(text);
    free(key);
    if (ok)
        *source = (Source){mean, on_faces, 0, nodal, on_cloud, destroy, {times[0], times[1]}};
    else
        destroy(mean);
    return ok;
}
