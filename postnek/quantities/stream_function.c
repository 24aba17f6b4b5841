/* psi is the continuous field whose gradient is nearest, in the mean square, to g = m (-v, u), with
 * m = 1 in the plane and m = y, the radius, about an axis:
 *
 *   (grad psi, grad phi) = (g, grad phi)   for all phi.
 *
 * This is a Poisson problem with Neumann conditions only, so the constant value of psi on each
 * obstacle is part of the solution. It is solved by static condensation, with an element to a
 * block. psi is 0 on the axis, or else at the lowest point of the walls. */
#include "postnek/quantities/stream_function.h"

#include "base/disjoint_sets.h"
#include "base/memory.h"
#include "linear/condensed.h"
#include "postnek/data/sides.h"

/* place[node]: its unknown in the block, where the `inner` interior nodes come first. */
static int *order_nodes(int n, int inner)
{
    int *place = NEW_ARRAY(int, n *n);
    for (int p = 0, interior = 0, boundary = inner; p < n * n; p++) {
        const bool inside = p % n > 0 && p % n < n - 1 && p / n > 0 && p / n < n - 1;
        place[p] = inside ? interior++ : boundary++;
    }
    return place;
}

/* Numbers the nodes on the elements' edges, which are the shared unknowns. */
static void tie_blocks(const Dataset *dataset, const int *place, Condensed *system)
{
    const Snapshot *snapshot = dataset->snapshot;
    int64_t *numbers = NEW_ARRAY(int64_t, snapshot->nodes);
    int *shared =
        NEW_ARRAY(int, (size_t)snapshot->element_count *(size_t)snapshot->nodes); /* from 1 */
    for (int element = 0; element < snapshot->element_count; element++) {
        const Block *block = &system->blocks[element];
        topology_number_nodes(dataset->topology, element, snapshot->rule.n, numbers);
        for (int p = 0; p < snapshot->nodes; p++) {
            if (place[p] < block->inner)
                continue;
            if (shared[numbers[p]] == 0)
                shared[numbers[p]] = ++system->shared_count;
            block->ties[place[p] - block->inner] = (Tie){shared[numbers[p]] - 1, 1, {1}};
        }
    }
    free(shared);
    free(numbers);
}

/* Adds one GLL point's terms of the two integrals. Only the 2 n basis functions of its two grid
 * lines have a gradient there. */
static void add_node(const Dataset *dataset, const int *place, int element, int p,
                     const Block *block)
{
    const Snapshot *snapshot = dataset->snapshot;
    const int n = snapshot->rule.n, at[2] = {p % n, p / n};
    const double weight =
        snapshot->rule.weights[at[0]] * snapshot->rule.weights[at[1]] * fabs(snapshot->jacobian[p]);
    const double m =
        dataset_is_axisymmetric(dataset) ? snapshot_node(snapshot, element, p).x[1] : 1;
    const Vector g = {{-m * snapshot_values(snapshot, STORED_VELOCITY, 1, element)[p],
                       m * snapshot_values(snapshot, STORED_VELOCITY, 0, element)[p]}};
    Vector gradient[2 * MAX_RULE_POINTS];
    int unknown[2 * MAX_RULE_POINTS];
    for (int k = 0; k < 2 * n; k++) {
        const int d = k / n, j = k % n;
        gradient[k] =
            vector_scaled(snapshot->derivative[at[d] * n + j], snapshot_metric(snapshot, d, p));
        unknown[k] = place[p + (j - at[d]) * node_stride(n, d)];
    }
    for (int a = 0; a < 2 * n; a++) {
        double *column = block->matrix + unknown[a] * block->size;
        for (int b = 0; b < 2 * n; b++)
            column[unknown[b]] += weight * vector_dot(gradient[a], gradient[b]);
        block->values[unknown[a]] += weight * vector_dot(gradient[a], g);
    }
}

static bool assemble(const Dataset *dataset, const int *place, Condensed *system, Error *error)
{
    for (int element = 0; element < system->block_count; element++) {
        const Block *block = &system->blocks[element];
        snapshot_enter(dataset->snapshot, element);
        for (int p = 0; p < block->size; p++)
            add_node(dataset, place, element, p, block);
        for (int k = 0; k < block->size; k++)
            if (!isnormal(block->matrix[k * block->size + k]))
                return error_input(error, NULL, 0,
                                   "element %d has no area, so there is no stream function; plot "
                                   "streamlines instead",
                                   element + 1);
    }
    return true;
}

/* A constant on each connected part of the mesh is in the null space. Adding 1 to the diagonal of
 * one unknown of the part makes that unknown 0, since the part's right-hand sides sum to 0. */
static void remove_null_space(const Condensed *system)
{
    int *parts = sets_create(system->shared_count);
    for (const Block *block = system->blocks; block < system->blocks + system->block_count; block++)
        for (int k = 1; k < block->size - block->inner; k++)
            sets_join(parts, block->ties[0].first, block->ties[k].first);
    bool *pinned = NEW_ARRAY(bool, system->shared_count);
    for (const Block *block = system->blocks; block < system->blocks + system->block_count;
         block++) {
        const int part = sets_root(parts, block->ties[0].first);
        if (!pinned[part])
            block->matrix[block->inner * block->size + block->inner] += 1;
        pinned[part] = true;
    }
    free(pinned);
    free(parts);
}

/* Returns psi[element][node], or NULL. */
static double *solve(Condensed *system, const int *place, Error *error)
{
    remove_null_space(system);
    if (!condensed_factor(system)) {
        factor_report(system->status, "the stream function's matrix", error);
        return NULL;
    }
    condensed_solve(system);
    const size_t nodes = (size_t)system->blocks[0].size;
    double *psi = NEW_ARRAY(double, (size_t)system->block_count *nodes);
    for (size_t k = 0; k < (size_t)system->block_count * nodes; k++)
        psi[k] = system->blocks[k / nodes].values[place[k % nodes]];
    return psi;
}

static void set_zero(const Dataset *dataset, double *psi)
{
    const Snapshot *snapshot = dataset->snapshot;
    const int n = snapshot->rule.n;
    const double size = snapshot_size(snapshot);
    double minimum = INFINITY, zero = 0;
    for (int k = 0; k < 4 * snapshot->element_count; k++) {
        const FaceRef face = {k / 4, k % 4};
        const SideKind kind = dataset_side(dataset, face);
        for (int i = 0; kind != SIDE_INSIDE && i < n; i++) {
            const int node = face_node(n, face.face, i);
            const Vector x = snapshot_node(snapshot, face.element, node);
            const bool preferred = kind == SIDE_WALL || dataset_is_axisymmetric(dataset);
            const double rank = x.x[1] + 1e-5 * x.x[0] + (preferred ? 0 : 2 * size);
            if (rank < minimum)
                zero = psi[(size_t)face.element * (size_t)snapshot->nodes + (size_t)node];
            minimum = fmin(minimum, rank);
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
    const int n = snapshot->rule.n, inner = (n - 2) * (n - 2);
    int *place = order_nodes(n, inner);
    Condensed *system = condensed_create(&COMM_SERIAL, snapshot->element_count);
    system->definite = true;
    for (int element = 0; element < snapshot->element_count; element++)
        condensed_shape(&system->blocks[element], snapshot->nodes, inner);
    tie_blocks(dataset, place, system);
    if (assemble(dataset, place, system, error))
        snapshot->stream_function = solve(system, place, error);
    if (snapshot->stream_function)
        set_zero(dataset, snapshot->stream_function);
    condensed_destroy(system);
    free(place);
    return snapshot->stream_function != NULL;
}
