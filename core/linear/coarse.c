/* The coarse matrix is the Galerkin product P' H P, where P evaluates the coarse functions at the
 * nodes of the last multigrid level. Each batch keeps its coefficients as a small tensor, with as
 * many factors per direction as its highest degree needs. */
#include "linear/coarse.h"

#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "linear/sparse.h"

/* One function on one element. */
typedef struct {
    int place;   /* among the scalars of the batch's tensor */
    int unknown; /* in the whole problem at first; then in this rank's list */
    double sign;
} Term;

struct Coarse {
    const Space *space;
    int *width;      /* [batch] of its tensor */
    int *first_term; /* [batch + 1] */
    Term *terms;
    double prolong[MAX_ORDER + 1][MAX_ORDER * MAX_ORDER]; /* [width] -> [node][factor] */
    double collect[MAX_ORDER + 1][MAX_ORDER * MAX_ORDER]; /* the transposes */
    Vec *nodal, *modal, *product, *scratch;
    int unknown_count;
    double *values; /* [unknown] */
    SparseSolver *solver;
};

static void set_transfers(Coarse *coarse)
{
    const int n = coarse->space->n;
    for (int width = 2; width <= n; width++)
        for (int i = 0; i < n; i++)
            for (int k = 0; k < width; k++)
                coarse->prolong[width][i * width + k] = coarse->collect[width][k * n + i] =
                    coarse_factor_value(k, coarse->space->rule.points[i]);
}

static void to_nodes(const Coarse *coarse, int width)
{
    plain_tensor(coarse->space->dim, coarse->prolong[width], coarse->space->n, width, coarse->modal,
                 coarse->nodal, coarse->scratch);
}

static void to_modes(const Coarse *coarse, int width, const Vec *nodal)
{
    plain_tensor(coarse->space->dim, coarse->collect[width], width, coarse->space->n, nodal,
                 coarse->modal, coarse->scratch);
}

/* Lists the functions of a batch, but for those on prescribed parts, which `free_nodes` marks 0. */
static void list_terms(Coarse *coarse, const CoarseSpace *coarse_space, int batch,
                       const VecF *free_nodes, CoarseMode *modes)
{
    const Space *space = coarse->space;
    int count[LANES] = {0}, width = 2, next = coarse->first_term[batch];
    for (int lane = 0; lane < LANES; lane++) {
        const int element = space->domain->element[batch * LANES + lane];
        CoarseMode *mine = modes + lane * space->points;
        count[lane] = element < 0 ? 0 : coarse_space_modes(coarse_space, element, mine);
        for (int k = 0; k < count[lane] * space->dim; k++) {
            const int factor = mine[k / space->dim].factor[k % space->dim];
            width = factor >= width ? factor + 1 : width;
        }
    }
    for (int lane = 0; lane < LANES; lane++) {
        for (int k = 0; k < count[lane]; k++) {
            const CoarseMode *mode = &modes[lane * space->points + k];
            int place = 0, node = 0; /* a node within the vertex, edge or face */
            for (int d = space->dim - 1; d >= 0; d--) {
                place = place * width + mode->factor[d];
                node =
                    node * space->n + (mode->factor[d] < 2 ? mode->factor[d] * (space->n - 1) : 1);
            }
            if (free_nodes[(size_t)batch * space->points + node][lane] == 0)
                continue;
            coarse->terms = memory_grow(coarse->terms, (size_t)next, sizeof(Term));
            coarse->terms[next++] = (Term){place * LANES + lane, mode->unknown, mode->sign};
        }
    }
    coarse->width[batch] = width;
    coarse->first_term[batch + 1] = next;
}

static void list_all_terms(Coarse *coarse, const CoarseSpace *coarse_space, const Mask *mask)
{
    const Space *space = coarse->space;
    VecF *free_nodes = memcpy(space_field_single(space), space->share, space->size * sizeof(VecF));
    CoarseMode *modes = NEW_ARRAY(CoarseMode, LANES * space->points);
    for (int batch = 0; batch < space->batch_count; batch++) {
        mask_clear_single(mask, batch, free_nodes);
        list_terms(coarse, coarse_space, batch, free_nodes, modes);
    }
    free(modes);
    free(free_nodes);
}

static void add_entry(SparseMatrix *matrix, int row, int column, double value)
{
    matrix->entries =
        memory_grow(matrix->entries, (size_t)matrix->entry_count, sizeof(SparseEntry));
    matrix->entries[matrix->entry_count++] = (SparseEntry){row, column, value};
}

/* Applies the operator to the first function of every lane at once, then the second, and so on. */
static void add_batch(const Coarse *coarse, const Helmholtz *helmholtz, int batch,
                      SparseMatrix *matrix)
{
    const Term *first = coarse->terms + coarse->first_term[batch];
    const Term *end = coarse->terms + coarse->first_term[batch + 1];
    const int width = coarse->width[batch];
    const double per_scale = 1 / helmholtz_scale(helmholtz);
    double *modal = (double *)coarse->modal;
    for (int round = 0, active = 1; active; round++) {
        const Term *column[LANES] = {NULL};
        int seen[LANES] = {0};
        memset(modal, 0, integer_power(width, coarse->space->dim) * sizeof(Vec));
        active = 0;
        for (const Term *term = first; term < end; term++) {
            if (seen[term->place % LANES]++ == round) {
                column[term->place % LANES] = term;
                modal[term->place] = term->sign * per_scale;
                active = 1;
            }
        }
        to_nodes(coarse, width);
        helmholtz_batch(helmholtz, batch, coarse->nodal, coarse->product);
        to_modes(coarse, width, coarse->product);
        for (const Term *term = first; term < end; term++) {
            const Term *other = column[term->place % LANES];
            if (other && term->unknown <= other->unknown)
                add_entry(matrix, term->unknown, other->unknown, term->sign * modal[term->place]);
        }
    }
}

static int root_of(int *parent, int vertex)
{
    while (parent[vertex] != vertex)
        vertex = parent[vertex] = parent[parent[vertex]];
    return vertex;
}

static bool is_anchored(const Helmholtz *helmholtz, int slot)
{
    const Space *space = helmholtz->laplacian->space;
    bool anchored = helmholtz->reaction > 0 || helmholtz->mask->faces[slot];
    for (int p = 0; helmholtz->extra && !anchored && p < space->points; p++)
        anchored = ((const double *)helmholtz->extra)[space_index(space, slot, p)] > 0;
    return anchored;
}

/* Makes the matrix regular, on rank 0, with ones on the diagonal: for the unknowns that no element
 * uses, and for a vertex in each connected part where nothing fixes the constant. The solution of
 * a consistent problem is then one of the singular matrix's. */
static void regularise(const Helmholtz *helmholtz, SparseMatrix *matrix)
{
    const Domain *domain = helmholtz->laplacian->space->domain;
    const Topology *topology = domain->topology;
    int *parent = NEW_ARRAY(int, topology->vertex_count);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        parent[vertex] = vertex;
    for (int e = 0; e < topology->element_count; e++)
        for (int k = 1; k < 1 << domain->dim && domain->owner[e] >= 0; k++)
            parent[root_of(parent, topology->elements[e].vertex[k])] =
                root_of(parent, topology->elements[e].vertex[0]);

    enum { UNUSED, USED, ANCHORED };
    double *state = NEW_ARRAY(double, matrix->size);
    for (int k = 0; k < matrix->unknown_count; k++)
        state[matrix->unknowns[k]] = USED;
    double *part = NEW_ARRAY(double, topology->vertex_count);
    for (int slot = 0; slot < domain->element_count; slot++)
        if (is_anchored(helmholtz, slot))
            part[root_of(parent, topology->elements[domain->element[slot]].vertex[0])] = ANCHORED;
    comm_max(&domain->comm, state, matrix->size);
    comm_max(&domain->comm, part, topology->vertex_count);
    for (int k = 0; domain->comm.rank == 0 && k < matrix->size; k++)
        if (state[k] == UNUSED ||
            (k < topology->vertex_count && parent[k] == k && part[k] != ANCHORED))
            add_entry(matrix, k, k, 1);
    free(parent);
    free(state);
    free(part);
}

/* Lists this rank's unknowns, and points the terms into that list. */
static void localise(Coarse *coarse, SparseMatrix *matrix)
{
    KeyedList list = {0};
    for (int k = 0; k < coarse->first_term[coarse->space->batch_count]; k++)
        keyed_add(&list, coarse->terms[k].unknown, k);
    keyed_sort(&list);
    matrix->unknowns = NEW_ARRAY(int, list.count);
    for (size_t k = 0; k < list.count; k++) {
        if (k == 0 || list.items[k].key != list.items[k - 1].key)
            matrix->unknowns[matrix->unknown_count++] = (int)list.items[k].key;
        coarse->terms[list.items[k].value].unknown = matrix->unknown_count - 1;
    }
    coarse->unknown_count = matrix->unknown_count;
    coarse->values = NEW_ARRAY(double, matrix->unknown_count);
    free(list.items);
}

Coarse *coarse_create(const Helmholtz *helmholtz, const CoarseSpace *coarse_space, Error *error)
{
    const Space *space = helmholtz->laplacian->space;
    Coarse *coarse = NEW(Coarse);
    coarse->space = space;
    coarse->width = NEW_ARRAY(int, space->batch_count);
    coarse->first_term = NEW_ARRAY(int, space->batch_count + 1);
    coarse->nodal = NEW_ARRAY(Vec, 5 * space->points);
    coarse->modal = coarse->nodal + space->points;
    coarse->product = coarse->modal + space->points;
    coarse->scratch = coarse->product + space->points;
    set_transfers(coarse);
    list_all_terms(coarse, coarse_space, helmholtz->mask);

    SparseMatrix matrix = {.size = coarse_space->size};
    for (int batch = 0; batch < space->batch_count; batch++)
        add_batch(coarse, helmholtz, batch, &matrix);
    localise(coarse, &matrix);
    regularise(helmholtz, &matrix);
    coarse->solver = sparse_solver_create(&space->domain->comm, &matrix, error);
    free(matrix.entries);
    free(matrix.unknowns);
    if (coarse->solver)
        return coarse;
    coarse_destroy(coarse);
    return NULL;
}

void coarse_destroy(Coarse *coarse)
{
    if (!coarse)
        return;
    sparse_solver_destroy(coarse->solver);
    free(coarse->width);
    free(coarse->first_term);
    free(coarse->terms);
    free(coarse->nodal);
    free(coarse->values);
    free(coarse);
}

void coarse_correct(Coarse *coarse, const VecF *r, VecF *z)
{
    const Space *space = coarse->space;
    const VecF *share = space->share;
    double *modal = (double *)coarse->modal;
    memset(coarse->values, 0, coarse->unknown_count * sizeof(double));
    for (int batch = 0; batch < space->batch_count; batch++) {
        for (int p = 0; p < space->points; p++)
            coarse->nodal[p] = vec_widen(*share++ * *r++);
        to_modes(coarse, coarse->width[batch], coarse->nodal);
        for (int k = coarse->first_term[batch]; k < coarse->first_term[batch + 1]; k++) {
            const Term *term = &coarse->terms[k];
            coarse->values[term->unknown] += term->sign * modal[term->place];
        }
    }
    sparse_solve(coarse->solver, coarse->values);
    for (int batch = 0; batch < space->batch_count; batch++) {
        memset(modal, 0, integer_power(coarse->width[batch], space->dim) * sizeof(Vec));
        for (int k = coarse->first_term[batch]; k < coarse->first_term[batch + 1]; k++) {
            const Term *term = &coarse->terms[k];
            modal[term->place] = term->sign * coarse->values[term->unknown];
        }
        to_nodes(coarse, coarse->width[batch]);
        for (int p = 0; p < space->points; p++)
            *z++ += vec_narrow(coarse->nodal[p]);
    }
}
