/* Interpolation from an element's nodes to any points of its reference coordinates. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_CLOUD_H
#define LOBATTO_POSTNEK_QUANTITIES_CLOUD_H

#include "postnek/data/snapshot.h"
#include "postnek/quantities/grid.h"

enum { CLOUD_POINTS = MAX_GRID_POINTS };

/* Set `count` to 0 to use it again. */
typedef struct {
    int dim, count;
    Rule rule;
    double barycentric[MAX_RULE_POINTS];
    double r[CLOUD_POINTS][3];
    double *basis; /* [point][direction][node] */
} Cloud;

/* The rule is the GLL rule. */
Cloud *cloud_create(int dim, const Rule *rule);
void cloud_destroy(Cloud *cloud);

/* There must be room. Points that follow each other with a coordinate in common cost less. */
void cloud_add(Cloud *cloud, const double r[3]);

/* Fills the cloud from point `first` on of the tensor product of a rule, r fastest, as far as there
 * is room. `weights`, unless NULL, receives the rule's. */
void cloud_set_tensor(Cloud *cloud, const Rule *rule, int first, double *weights);

/* values[count], from nodal[n^dim]. */
void cloud_sample(const Cloud *cloud, const double *nodal, double *values);

/* x[count] in an element of a snapshot of the cloud's order. */
void cloud_positions(const Cloud *cloud, const Snapshot *snapshot, int element, Vector *x);

#endif
