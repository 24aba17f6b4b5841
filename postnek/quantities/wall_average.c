#include "postnek/quantities/wall_average.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/data/sides.h"

enum { MAGNITUDE = 3, PARTS };

static size_t part_size(const Snapshot *snapshot)
{
    return snapshot_face_start(snapshot, (FaceRef){snapshot->element_count, 0});
}

static void add_face(const Snapshot *snapshot, Quantity *const *shear, FaceRef face, double weight,
                     double *sums)
{
    const int nodes = snapshot->nodes, n = snapshot->rule.n;
    double *values = NEW_ARRAY(double, 3 * nodes);
    for (int c = 0; c < 3; c++)
        quantity_at_nodes(shear[c], face, values + c * nodes);
    for (int k = 0; k < nodes / n; k++) {
        const Vector stress = node_position(3, nodes, values, face_node(n, face.face, k));
        for (int part = 0; part < PARTS; part++)
            sums[part * part_size(snapshot) + snapshot_face_start(snapshot, face) + k] +=
                weight * (part == MAGNITUDE ? vector_length(stress) : stress.x[part]);
    }
    free(values);
}

/* `other` is the dataset with the dump to be added. */
static bool add_dump(const Dataset *dataset, Dataset *other, WallStress *stress, double weight,
                     double *sums, Error *error)
{
    const Snapshot *snapshot = other->snapshot;
    if (snapshot->element_count != dataset->snapshot->element_count ||
        snapshot->dim != dataset->snapshot->dim || snapshot->nodes != dataset->snapshot->nodes)
        return error_input(error, other->dumps.entries[other->current].path, 0,
                           "has another mesh or NORDER; leave it out with 'average FROM TO'");
    Quantity *shear[3] = {NULL};
    bool ok = true;
    for (int c = 0; ok && c < 3; c++) {
        shear[c] = stress(other, c, error);
        ok = shear[c] != NULL;
    }
    const int faces = 2 * snapshot->dim;
    for (int k = 0; ok && k < faces * snapshot->element_count; k++) {
        const FaceRef face = {k / faces, k % faces};
        if (dataset_side(dataset, face) != SIDE_INSIDE)
            add_face(snapshot, shear, face, weight, sums);
        else
            for (int node = 0; node < PARTS * snapshot->nodes / snapshot->rule.n; node++)
                sums[node % PARTS * part_size(snapshot) + snapshot_face_start(snapshot, face) +
                     node / PARTS] = NAN;
    }
    for (int c = 0; c < 3; c++)
        quantity_destroy(shear[c]);
    return ok;
}

static double *find_averages(Dataset *dataset, WallStress *stress, Error *error)
{
    double *weights = NEW_ARRAY(double, dataset->dumps.count);
    double *sums = NEW_ARRAY(double, PARTS *part_size(dataset->snapshot));
    Dataset other = dataset_lend(dataset);
    bool ok = dataset_weigh_dumps(dataset, dataset->average_span, weights, error);
    for (int dump = 0; ok && dump < dataset->dumps.count; dump++)
        ok = weights[dump] == 0 || (dataset_load(&other, dump, error) &&
                                    add_dump(dataset, &other, stress, weights[dump], sums, error));
    dataset_return(dataset, &other);
    free(weights);
    if (ok)
        return sums;
    free(sums);
    return NULL;
}

double *wall_average_copy(Dataset *dataset, WallStress *stress, int part, Error *error)
{
    if (!dataset_need_results(dataset, error) || !dataset_find_sides(dataset, error))
        return NULL;
    if (!dataset->wall_averages)
        dataset->wall_averages = find_averages(dataset, stress, error);
    const size_t size = part_size(dataset->snapshot);
    return dataset->wall_averages
               ? memcpy(NEW_ARRAY(double, size), dataset->wall_averages + part * size,
                        size * sizeof(double))
               : NULL;
}
