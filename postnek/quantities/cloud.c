#include "postnek/quantities/cloud.h"

#include <string.h>

#include "base/memory.h"

Cloud *cloud_create(int dim, const Rule *rule)
{
    Cloud *cloud = NEW(Cloud);
    cloud->dim = dim;
    cloud->rule = *rule;
    cloud->basis = NEW_ARRAY(double, CLOUD_POINTS * 3 * rule->n);
    gll_barycentric(rule, cloud->barycentric);
    return cloud;
}

void cloud_destroy(Cloud *cloud)
{
    if (cloud)
        free(cloud->basis);
    free(cloud);
}

static double *basis_of(const Cloud *cloud, int point, int direction)
{
    return cloud->basis + (3 * point + direction) * cloud->rule.n;
}

void cloud_add(Cloud *cloud, const double r[3])
{
    const int p = cloud->count++;
    cloud->r[p][2] = 0;
    for (int d = 0; d < cloud->dim; d++) {
        cloud->r[p][d] = r[d];
        if (p > 0 && cloud->r[p - 1][d] == r[d])
            memcpy(basis_of(cloud, p, d), basis_of(cloud, p - 1, d),
                   (size_t)cloud->rule.n * sizeof(double));
        else
            gll_basis(&cloud->rule, cloud->barycentric, r[d], basis_of(cloud, p, d));
    }
}

void cloud_set_tensor(Cloud *cloud, const Rule *rule, int first, double *weights)
{
    const int total = integer_power(rule->n, cloud->dim);
    cloud->count = 0;
    for (int p = first; p < total && cloud->count < CLOUD_POINTS; p++) {
        double r[3] = {0}, weight = 1;
        for (int d = 0, rest = p; d < cloud->dim; d++, rest /= rule->n) {
            r[d] = rule->points[rest % rule->n];
            weight *= rule->weights[rest % rule->n];
        }
        if (weights)
            weights[cloud->count] = weight;
        cloud_add(cloud, r);
    }
}

/* The direction whose coordinate changes least often from point to point. */
static int steadiest_direction(const Cloud *cloud)
{
    int changes[3] = {0}, best = 2;
    for (int p = 1; p < cloud->count; p++)
        for (int d = 0; d < 3; d++)
            changes[d] += cloud->r[p][d] != cloud->r[p - 1][d];
    for (int d = 1; d >= 0; d--)
        best = changes[d] < changes[best] ? d : best;
    return best;
}

/* layer[b][a], in the two other directions. */
static void take_layer(int n, int direction, const double *basis, const double *restrict nodal,
                       double *restrict layer)
{
    const int along = node_stride(n, direction), a = node_stride(n, other_direction(direction, 0)),
              b = node_stride(n, other_direction(direction, 1));
    memset(layer, 0, (size_t)(n * n) * sizeof *layer);
    for (int k = 0; k < n; k++)
        for (int j = 0; basis[k] != 0 && j < n; j++)
            for (int i = 0; i < n; i++)
                layer[j * n + i] += basis[k] * nodal[k * along + j * b + i * a];
}

void cloud_sample(const Cloud *cloud, const double *nodal, double *values)
{
    const int n = cloud->rule.n, outer = cloud->dim == 3 ? steadiest_direction(cloud) : 2;
    const int a = other_direction(outer, 0), b = other_direction(outer, 1);
    double own[MAX_RULE_POINTS * MAX_RULE_POINTS];
    const double *layer = cloud->dim == 3 ? own : nodal;
    for (int p = 0; p < cloud->count; p++) {
        if (cloud->dim == 3 && (p == 0 || cloud->r[p][outer] != cloud->r[p - 1][outer]))
            take_layer(n, outer, basis_of(cloud, p, outer), nodal, own);
        const double *first = basis_of(cloud, p, a), *second = basis_of(cloud, p, b);
        double sum = 0;
        for (int j = 0; j < n; j++) {
            double row = 0;
            for (int i = 0; i < n; i++)
                row += first[i] * layer[j * n + i];
            sum += second[j] * row;
        }
        values[p] = sum;
    }
}

void cloud_positions(const Cloud *cloud, const Snapshot *snapshot, int element, Vector *x)
{
    double values[CLOUD_POINTS];
    for (int c = 0; c < 3; c++) {
        if (c < cloud->dim)
            cloud_sample(cloud, snapshot_values(snapshot, STORED_COORDINATES, c, element), values);
        for (int p = 0; p < cloud->count; p++)
            x[p].x[c] = c < cloud->dim ? values[p] : 0;
    }
}
