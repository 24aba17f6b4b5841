/* One dump in memory with its mesh, and the calculus of its elements. */
#ifndef LOBATTO_POSTNEK_DATA_SNAPSHOT_H
#define LOBATTO_POSTNEK_DATA_SNAPSHOT_H

#include "mesh/reference.h"
#include "postnek/data/dump_list.h"
#include "sem/basis/locator.h"

typedef struct Snapshot {
    FieldHeader header;
    int dim, nodes, element_count;
    Rule rule;
    double *stored[MAX_STORED]; /* [element][component][node], or NULL */
    double low[3], high[3];     /* the bounds of the nodes */

    Locator *locator;        /* once needed */
    double *derivative;      /* [n][n], the derivative matrix */
    int metric_element;      /* whose metrics these are, or -1 */
    double *metrics;         /* [direction][component][node]: dr/dx */
    double *jacobian, *work; /* [node] */
    double *stream_function; /* [element][node], once needed */

    bool averaged; /* nek wrote it as averages over time */

    /* Those that nek stored, since they cannot be worked out from the dump. */
    bool has_properties;
    char *properties_path;       /* NULL if they are lost */
    struct Snapshot *properties; /* once needed */
} Snapshot;

/* Reads all that the dump holds. If that is without coordinates, take them from elsewhere next. */
Snapshot *snapshot_read(const DumpEntry *entry, Error *error);

/* The same from the ranks' shares of a state in memory. Collective; every rank gets all of it. */
Snapshot *snapshot_gather(const Comm *comm, const FieldHeader *header, const FieldSource *source);

/* The mesh alone, with n points per direction. */
Snapshot *snapshot_of_mesh(const Mesh *mesh, int n, Error *error);
void snapshot_destroy(Snapshot *snapshot);

/* Both need the snapshot's dimension and number of elements. */
bool snapshot_take_mesh(Snapshot *snapshot, const Mesh *mesh, Error *error);
bool snapshot_take_coordinates(Snapshot *snapshot, const DumpEntry *entry, Error *error);

/* values[node] of something stored. */
const double *snapshot_values(const Snapshot *snapshot, int quantity, int component, int element);
Vector snapshot_node(const Snapshot *snapshot, int element, int node);

/* Where a face's values start in an array [element][face][face node]. */
size_t snapshot_face_start(const Snapshot *snapshot, FaceRef face);

/* Spreads a face's values in such an array over its element, as values[node]; NaN for the face -1.
 */
void snapshot_spread_face(const Snapshot *snapshot, const double *on_faces, FaceRef face,
                          double *values);

/* The position, or the velocity, at reference coordinates. */
Vector snapshot_vector_at(const Snapshot *snapshot, int quantity, int element, const double r[3]);

/* The length of the bounds' diagonal. */
double snapshot_size(const Snapshot *snapshot);

/* A mesh of the elements' corners, with no curves or periodic pairs. */
Mesh *snapshot_corner_mesh(const Snapshot *snapshot);

/* The element is -1 if x is outside by more than `slack` of an element's size. */
Location snapshot_locate(Snapshot *snapshot, Vector x, double slack);

/* The same, but faster if x is in the element of `near`, which an earlier call gave, or is -1. */
Location snapshot_locate_near(Snapshot *snapshot, Vector x, double slack, Location near);

/* Sets `metrics` and `jacobian` for an element. */
void snapshot_enter(Snapshot *snapshot, int element);

/* The gradient of reference coordinate `direction` at a node of the element entered. */
Vector snapshot_metric(const Snapshot *snapshot, int direction, int node);

/* measure[node]: the volume per reference volume; or, for a face, the like ratio of areas. */
void snapshot_measure(Snapshot *snapshot, FaceRef place, double *measure);

/* du[node] = du/dx along `axis`, from u[node] on an element. */
void snapshot_derivative(Snapshot *snapshot, int element, const double *u, int axis, double *du);

/* Turns three tangents dx/dr into the gradients dr/dx, and returns the Jacobian. */
double tangents_invert(const Vector tangents[3], Vector gradients[3]);

#endif
