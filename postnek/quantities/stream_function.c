/* psi is the continuous field whose gradient is nearest, in the mean square, to g = m (-v, u), with
 * m = 1 in the plane and m = y, the radius, about an axis:
 *
 *   (grad psi, grad phi) = (g, grad phi)   for all phi.
 *
 * That needs no boundary values, so each hole finds its own constant. The nodes inside an element
 * are eliminated first. psi is 0 on the axis, or else at the lowest point of the walls. */
#include "postnek/quantities/stream_function.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "base/disjoint_sets.h"
#include "linear/sparse.h"
#include "postnek/data/sides.h"

/* An element's nodes are ordered with the `inner` ones first, then the `rim`. */
typedef struct {
    Snapshot *snapshot;
    bool axisymmetric;
    int inner, rim;
    int *place;       /* [node]: its position in that order */
    double *matrix;   /* [nodes][nodes + 1]: the stiffness, then the right side */
    double *interior; /* [element][inner][rim + 1]: inner psi = last column - the rest . rim psi */
    int *unknown;     /* [element][rim] */
    int unknown_count;
} Condensation;

static void order_nodes(Condensation *work)
{
    const int n = work->snapshot->rule.n;
    for (int p = 0, inner = 0, rim = work->inner; p < n * n; p++) {
        const bool inside = p % n > 0 && p % n < n - 1 && p / n > 0 && p / n < n - 1;
        work->place[p] = inside ? inner++ : rim++;
    }
}

static void number_rims(Condensation *work, const Topology *topology)
{
    const Snapshot *snapshot = work->snapshot;
    const size_t room = (size_t)snapshot->element_count * (size_t)snapshot->nodes;
    int64_t *numbers = NEW_ARRAY(int64_t, snapshot->nodes);
    int *renumbered = NEW_ARRAY(int, room);
    for (int element = 0; element < snapshot->element_count; element++) {
        topology_number_nodes(topology, element, snapshot->rule.n, numbers);
        for (int p = 0; p < snapshot->nodes; p++) {
            if (work->place[p] < work->inner)
                continue;
            if (renumbered[numbers[p]] == 0)
                renumbered[numbers[p]] = ++work->unknown_count;
            work->unknown[element * work->rim + work->place[p] - work->inner] =
                renumbered[numbers[p]] - 1;
        }
    }
    free(renumbered);
    free(numbers);
}

/* At a node, only the 2 n basis functions of its two grid lines have a gradient. */
static void add_node(const Condensation *work, int element, int p)
{
    const Snapshot *snapshot = work->snapshot;
    const int n = snapshot->rule.n, at[2] = {p % n, p / n}, columns = snapshot->nodes + 1;
    const double weight =
        snapshot->rule.weights[at[0]] * snapshot->rule.weights[at[1]] * fabs(snapshot->jacobian[p]);
    const double m = work->axisymmetric ? snapshot_node(snapshot, element, p).x[1] : 1;
    const Vector wanted = {{-m * snapshot_values(snapshot, STORED_VELOCITY, 1, element)[p],
                            m * snapshot_values(snapshot, STORED_VELOCITY, 0, element)[p]}};
    Vector gradient[2 * MAX_RULE_POINTS];
    int place[2 * MAX_RULE_POINTS];
    for (int k = 0; k < 2 * n; k++) {
        const int d = k / n, j = k % n;
        gradient[k] =
            vector_scaled(snapshot->slopes[at[d] * n + j], snapshot_metric(snapshot, d, p));
        place[k] = work->place[p + (j - at[d]) * node_stride(n, d)];
    }
    for (int a = 0; a < 2 * n; a++) {
        double *row = work->matrix + place[a] * columns;
        for (int b = 0; b < 2 * n; b++)
            row[place[b]] += weight * vector_dot(gradient[a], gradient[b]);
        row[columns - 1] += weight * vector_dot(gradient[a], wanted);
    }
}

/* Leaves the Schur complement and its right side in the rim's rows of the matrix. */
static bool condense(const Condensation *work, int element)
{
    const int nodes = work->snapshot->nodes, columns = nodes + 1;
    const int inner = work->inner, width = work->rim + 1;
    double *matrix = work->matrix, *lower = matrix + inner * columns;
    memset(matrix, 0, (size_t)(nodes * columns) * sizeof *matrix);
    snapshot_enter(work->snapshot, element);
    for (int p = 0; p < nodes; p++)
        add_node(work, element, p);
    if (inner == 0)
        return true;
    if (LAPACKE_dposv(LAPACK_ROW_MAJOR, 'L', inner, width, matrix, columns, matrix + inner,
                      columns))
        return false;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, work->rim, width, inner, -1, lower,
                columns, matrix + inner, columns, 1, lower + inner, columns);
    for (int i = 0; i < inner; i++)
        memcpy(work->interior + ((size_t)element * (size_t)inner + (size_t)i) * (size_t)width,
               matrix + i * columns + inner, (size_t)width * sizeof *matrix);
    return true;
}

/* A spring on one unknown of each separate part of the mesh fixes that part's constant. */
static void add_springs(const Condensation *work, SparseMatrix *system)
{
    int *parent = NEW_ARRAY(int, system->size);
    memcpy(parent, system->unknowns, (size_t)system->size * sizeof *parent);
    for (int k = 0; k < work->snapshot->element_count * work->rim; k++) {
        const int first = sets_root(parent, work->unknown[k - k % work->rim]);
        parent[sets_root(parent, work->unknown[k])] = first;
    }
    for (int k = 0; k < system->size; k++)
        if (parent[k] == k)
            system->entries[system->entry_count++] = (SparseEntry){k, k, 1};
    free(parent);
}

static bool assemble(const Condensation *work, SparseMatrix *system, double *right, Error *error)
{
    const int columns = work->snapshot->nodes + 1;
    for (int element = 0; element < work->snapshot->element_count; element++) {
        if (!condense(work, element))
            return error_input(error, NULL, 0,
                               "element %d has no area, so there is no stream function; plot "
                               "streamlines instead",
                               element + 1);
        const int *unknown = work->unknown + element * work->rim;
        for (int a = 0; a < work->rim; a++) {
            const double *row = work->matrix + (work->inner + a) * columns + work->inner;
            right[unknown[a]] += row[work->rim];
            for (int b = 0; b < work->rim; b++)
                if (unknown[a] <= unknown[b])
                    system->entries[system->entry_count++] =
                        (SparseEntry){unknown[a], unknown[b], row[b]};
        }
    }
    add_springs(work, system);
    return true;
}

static bool solve_rims(const Condensation *work, double *values, Error *error)
{
    const int size = work->unknown_count;
    const size_t each = (size_t)work->rim * (size_t)(work->rim + 1) / 2 + 1;
    SparseMatrix system = {size, 0,
                           NEW_ARRAY(SparseEntry, each * (size_t)work->snapshot->element_count),
                           size, NEW_ARRAY(int, size)};
    for (int k = 0; k < size; k++)
        system.unknowns[k] = k;
    SparseSolver *solver = assemble(work, &system, values, error)
                               ? sparse_solver_create(&COMM_SERIAL, &system, error)
                               : NULL;
    free(system.entries);
    free(system.unknowns);
    if (!solver)
        return false;
    sparse_solve(solver, values);
    sparse_solver_destroy(solver);
    return true;
}

static double *expand(const Condensation *work, const double *rims)
{
    const Snapshot *snapshot = work->snapshot;
    double *all = NEW_ARRAY(double, (size_t)snapshot->element_count *(size_t)snapshot->nodes);
    double *psi = all;
    for (size_t element = 0; element < (size_t)snapshot->element_count; element++) {
        const int *unknown = work->unknown + element * (size_t)work->rim;
        for (int p = 0; p < snapshot->nodes; p++, psi++) {
            if (work->place[p] >= work->inner) {
                *psi = rims[unknown[work->place[p] - work->inner]];
                continue;
            }
            const double *row =
                work->interior +
                (element * (size_t)work->inner + (size_t)work->place[p]) * (size_t)(work->rim + 1);
            *psi = row[work->rim];
            for (int b = 0; b < work->rim; b++)
                *psi -= row[b] * rims[unknown[b]];
        }
    }
    return all;
}

static void set_zero(const Dataset *dataset, double *psi)
{
    const Snapshot *snapshot = dataset->snapshot;
    const int n = snapshot->rule.n;
    const double size = snapshot_size(snapshot);
    double least = INFINITY, zero = 0;
    for (int k = 0; k < 4 * snapshot->element_count; k++) {
        const FaceRef face = {k / 4, k % 4};
        const SideKind kind = dataset_side(dataset, face);
        for (int i = 0; kind != SIDE_INSIDE && i < n; i++) {
            const int node = face_node(n, face.face, i);
            const Vector x = snapshot_node(snapshot, face.element, node);
            const bool preferred = kind == SIDE_WALL || dataset_is_axisymmetric(dataset);
            const double rank = x.x[1] + 1e-5 * x.x[0] + (preferred ? 0 : 2 * size);
            if (rank < least)
                zero = psi[(size_t)face.element * (size_t)snapshot->nodes + (size_t)node];
            least = fmin(least, rank);
        }
    }
    for (size_t k = 0; k < (size_t)snapshot->element_count * (size_t)snapshot->nodes; k++)
        psi[k] -= zero;
}

bool stream_function_solve(Dataset *dataset, Error *error)
{
    Snapshot *snapshot = dataset->snapshot;
    if (snapshot->stream_function)
        return true;
    if (!dataset_find_sides(dataset, error))
        return false;
    const int nodes = snapshot->nodes, rim = 4 * (snapshot->rule.n - 1), inner = nodes - rim;
    const size_t count = (size_t)snapshot->element_count;
    Condensation work = {.snapshot = snapshot,
                         .axisymmetric = dataset_is_axisymmetric(dataset),
                         .inner = inner,
                         .rim = rim,
                         .place = NEW_ARRAY(int, nodes),
                         .matrix = NEW_ARRAY(double, (nodes + 1) * nodes),
                         .interior = NEW_ARRAY(double, (size_t)((rim + 1) * inner) * count),
                         .unknown = NEW_ARRAY(int, (size_t)rim *count)};
    order_nodes(&work);
    number_rims(&work, dataset->topology);
    double *rims = NEW_ARRAY(double, work.unknown_count);
    if (solve_rims(&work, rims, error)) {
        snapshot->stream_function = expand(&work, rims);
        set_zero(dataset, snapshot->stream_function);
    }
    free(rims);
    free(work.place);
    free(work.matrix);
    free(work.interior);
    free(work.unknown);
    return snapshot->stream_function != NULL;
}
