/* The coarse-grid correction is z += P inv(P' H P) P' r. The coarse matrix is a Galerkin product,
 * where the prolongation P evaluates the coarse functions at the nodes of the last multigrid level.
 * Each batch keeps its coefficients as a small tensor, with as many factors per direction as its
 * highest degree needs.
 *
 * The modes of the coarse space are hierarchical, and suit a direct solve. Algebraic multigrid
 * takes smooth errors to be nearly constant vectors, and fails on thin elements unless it gets the
 * same space in a nodal basis. */
#include "linear/coarse.h"

#include <math.h>
#include <string.h>

#include "base/disjoint_sets.h"
#include "base/memory.h"
#include "base/sort.h"
#include "base/validity.h"
#include "linear/sparse_amg.h"

/* Below this, relative to the largest, a weight or an entry is round-off. */
#define NEGLIGIBLE 1e-14

/* A mode's part in one function on one element. A function's terms follow one another. */
typedef struct {
    int place;    /* among the scalars of the batch's tensor */
    int unknown;  /* in the whole problem at first; then in this rank's list */
    int function; /* among the element's */
    double weight;
} Term;

struct Coarse {
    const Space *space;
    bool iterative;  /* solved by algebraic multigrid, which needs a nodal basis */
    int *width;      /* [batch] of its tensor */
    int *first_term; /* [batch + 1] */
    Term *terms;
    double prolong[MAX_ORDER + 1][MAX_ORDER * MAX_ORDER];     /* [width] -> [node][factor] */
    double restrict_to[MAX_ORDER + 1][MAX_ORDER * MAX_ORDER]; /* the transposes */
    Vec *nodal, *modal, *product, *scratch;
    int unknown_count;
    double *values;       /* [unknown] */
    SparseSolver *solver; /* one of these two */
    SparseAmg *amg;
};

static void set_transfers(Coarse *coarse)
{
    const int n = coarse->space->n;
    for (int width = 2; width <= n; width++)
        for (int i = 0; i < n; i++)
            for (int k = 0; k < width; k++)
                coarse->prolong[width][i * width + k] = coarse->restrict_to[width][k * n + i] =
                    coarse_factor_value(k, coarse->space->rule.points[i]);
}

static void to_nodes(const Coarse *coarse, int width)
{
    plain_tensor(coarse->space->dim, coarse->prolong[width], coarse->space->n, width, coarse->modal,
                 coarse->nodal, coarse->scratch);
}

static void to_modes(const Coarse *coarse, int width, const Vec *nodal)
{
    plain_tensor(coarse->space->dim, coarse->restrict_to[width], width, coarse->space->n, nodal,
                 coarse->modal, coarse->scratch);
}

/* Drops the modes on Dirichlet boundaries, which `free_nodes` marks 0. Returns how many are left.
 */
static int keep_free(const Space *space, const VecF *free_nodes, int lane, int count,
                     CoarseMode *modes)
{
    int kept = 0;
    for (const CoarseMode *mode = modes; mode < modes + count; mode++) {
        int node = 0; /* within the vertex, edge or face */
        for (int d = space->dim - 1; d >= 0; d--)
            node = node * space->n + (mode->factor[d] < 2 ? mode->factor[d] * (space->n - 1) : 1);
        if (free_nodes[node][lane] != 0)
            modes[kept++] = *mode;
    }
    return kept;
}

/* The functions are the modes themselves, unless a nodal basis is wanted and differs from them. */
static void list_element(Coarse *coarse, int batch, int lane, int count, const CoarseMode *modes)
{
    const int dim = coarse->space->dim;
    double *basis = coarse->iterative && coarse->width[batch] > 2 && count > 0
                        ? coarse_nodal_basis(dim, count, modes)
                        : NULL;
    int *next = &coarse->first_term[batch + 1];
    for (int function = 0; function < count; function++) {
        for (int k = basis ? 0 : function; k < (basis ? count : function + 1); k++) {
            const double weight = basis ? basis[function * count + k] : 1;
            if (fabs(weight) < NEGLIGIBLE)
                continue;
            int place = 0;
            for (int d = dim - 1; d >= 0; d--)
                place = place * coarse->width[batch] + modes[k].factor[d];
            coarse->terms = memory_grow(coarse->terms, (size_t)*next, sizeof(Term));
            coarse->terms[(*next)++] = (Term){place * LANES + lane, modes[function].unknown,
                                              function, weight * modes[k].sign};
        }
    }
    free(basis);
}

static void list_terms(Coarse *coarse, const CoarseSpace *coarse_space, int batch,
                       const VecF *free_nodes, CoarseMode *modes)
{
    const Space *space = coarse->space;
    int count[LANES] = {0}, width = 2;
    for (int lane = 0; lane < LANES; lane++) {
        const int element = space->domain->element[batch * LANES + lane];
        CoarseMode *mine = modes + lane * space->points;
        count[lane] = element < 0 ? 0 : coarse_space_modes(coarse_space, element, mine);
        count[lane] =
            keep_free(space, free_nodes + (size_t)batch * space->points, lane, count[lane], mine);
        for (int k = 0; k < count[lane] * space->dim; k++) {
            const int factor = mine[k / space->dim].factor[k % space->dim];
            width = factor >= width ? factor + 1 : width;
        }
    }
    coarse->width[batch] = width;
    coarse->first_term[batch + 1] = coarse->first_term[batch];
    for (int lane = 0; lane < LANES; lane++)
        list_element(coarse, batch, lane, count[lane], modes + lane * space->points);
}

static void list_all_terms(Coarse *coarse, const CoarseSpace *coarse_space, const Mask *mask)
{
    const Space *space = coarse->space;
    VecF *free_nodes = space_field_single(space);
    for (size_t i = 0; i < space->size; i++)
        free_nodes[i] += 1;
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

/* Adds the products of every function with the modes' images, as a column for each lane. */
static void add_columns(const Coarse *coarse, int batch, const Term *const *column,
                        SparseMatrix *matrix)
{
    const Term *end = coarse->terms + coarse->first_term[batch + 1];
    const double *modal = (const double *)coarse->modal;
    Vec largest = {0};
    for (int k = 0; k < integer_power(coarse->width[batch], coarse->space->dim); k++)
        largest = vec_max(largest, vec_abs(coarse->modal[k]));
    for (const Term *term = coarse->terms + coarse->first_term[batch]; term < end;) {
        const Term *row = term;
        const int lane = row->place % LANES;
        double sum = 0;
        for (; term < end && term->function == row->function && term->place % LANES == lane; term++)
            sum += term->weight * modal[term->place];
        if (column[lane] && row->unknown <= column[lane]->unknown &&
            (row->function == column[lane]->function || fabs(sum) > NEGLIGIBLE * largest[lane]))
            add_entry(matrix, row->unknown, column[lane]->unknown, sum);
    }
}

/* Applies the operator to the first function of every lane at once, then the second, and so on. */
static void add_batch(const Coarse *coarse, const Helmholtz *helmholtz, int batch,
                      SparseMatrix *matrix)
{
    const int width = coarse->width[batch];
    const double per_scale = 1 / helmholtz_scale(helmholtz);
    double *modal = (double *)coarse->modal;
    for (int function = 0;; function++) {
        const Term *column[LANES] = {NULL};
        bool any = false;
        memset(modal, 0, integer_power(width, coarse->space->dim) * sizeof(Vec));
        for (int k = coarse->first_term[batch]; k < coarse->first_term[batch + 1]; k++) {
            const Term *term = &coarse->terms[k];
            if (term->function == function) {
                column[term->place % LANES] = term;
                modal[term->place] = term->weight * per_scale;
                any = true;
            }
        }
        if (!any)
            return;
        to_nodes(coarse, width);
        helmholtz_batch(helmholtz, batch, coarse->nodal, coarse->product);
        to_modes(coarse, width, coarse->product);
        add_columns(coarse, batch, column, matrix);
    }
}

static bool fixes_constant(const Helmholtz *helmholtz, int slot)
{
    const Space *space = helmholtz->laplacian->space;
    bool fixed = helmholtz->reaction > 0 || helmholtz->mask->faces[slot];
    for (int p = 0; helmholtz->extra && !fixed && p < space->points; p++)
        fixed = ((const double *)helmholtz->extra)[space_index(space, slot, p)] > 0;
    return fixed;
}

/* Makes the matrix regular, by adding one to the diagonal at a vertex of each connected part where
 * nothing fixes the constant. The solution of a consistent problem is then one of the singular
 * matrix's. */
static void regularise(const Helmholtz *helmholtz, SparseMatrix *matrix)
{
    const Domain *domain = helmholtz->laplacian->space->domain;
    const Topology *topology = domain->topology;
    int *part = sets_create(topology->vertex_count);
    for (int e = 0; e < topology->element_count; e++)
        for (int k = 1; k < 1 << domain->dim && domain->owner[e] >= 0; k++)
            sets_join(part, topology->elements[e].vertex[k], topology->elements[e].vertex[0]);
    const int part_count = sets_number(part, topology->vertex_count);
    double *fixed = NEW_ARRAY(double, part_count);
    for (int slot = 0; slot < domain->element_count; slot++)
        if (fixes_constant(helmholtz, slot))
            fixed[part[topology->elements[domain->element[slot]].vertex[0]]] = 1;
    comm_max(&domain->comm, fixed, part_count);
    for (int e = 0; e < topology->element_count; e++) {
        const int vertex = topology->elements[e].vertex[0];
        if (fixed[part[vertex]] == 0 && domain->slot[e] >= 0)
            add_entry(matrix, vertex, vertex, 1);
        if (domain->owner[e] >= 0)
            fixed[part[vertex]] = 1;
    }
    free(part);
    free(fixed);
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

/* Every rank does all of a direct solve, and only its part of a cycle. So the size at which a
 * cycle wins falls with the ranks, until the delay of its messages sets a floor. The figures come
 * from `make bench-coarse`. */
static double amg_threshold(const Domain *domain)
{
    static const double on_one_rank[] = {[2] = 4e5, [3] = 1e5}, smallest[] = {[2] = 1e4, [3] = 5e3};
    const char *text = getenv("LOBATTO_AMG_FROM");
    char *end = NULL;
    const double given = text ? strtod(text, &end) : 0;
    const double threshold =
        end != text ? given
                    : fmax(on_one_rank[domain->dim] / domain->comm.size, smallest[domain->dim]);
    return comm_max_one(&domain->comm, threshold); /* a launcher need not pass it to every rank */
}

Coarse *coarse_create(const Helmholtz *helmholtz, const CoarseSpace *coarse_space, Error *error)
{
    const Space *space = helmholtz->laplacian->space;
    Coarse *coarse = NEW(Coarse);
    coarse->space = space;
    coarse->iterative =
        coarse_space->size >= amg_threshold(space->domain) && comm_offers_mpi(&space->domain->comm);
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
    ASSERT_VALID(sparse_matrix_is_valid(&matrix));
    if (coarse->iterative)
        coarse->amg = sparse_amg_create(&space->domain->comm, &matrix, error);
    else
        coarse->solver = sparse_solver_create(&space->domain->comm, &matrix, error);
    free(matrix.entries);
    free(matrix.unknowns);
    if (coarse->solver || coarse->amg)
        return coarse;
    coarse_destroy(coarse);
    return NULL;
}

void coarse_destroy(Coarse *coarse)
{
    if (!coarse)
        return;
    sparse_solver_destroy(coarse->solver);
    sparse_amg_destroy(coarse->amg);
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
    const Restriction *restriction = space->restriction;
    double *modal = (double *)coarse->modal;
    memset(coarse->values, 0, coarse->unknown_count * sizeof(double));
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        for (int p = 0; p < space->points; p++)
            coarse->nodal[p] =
                vec_widen(restriction_local_part_single(restriction, first + p, r[first + p]));
        to_modes(coarse, coarse->width[batch], coarse->nodal);
        for (int k = coarse->first_term[batch]; k < coarse->first_term[batch + 1]; k++) {
            const Term *term = &coarse->terms[k];
            coarse->values[term->unknown] += term->weight * modal[term->place];
        }
    }
    if (coarse->amg)
        sparse_amg_cycle(coarse->amg, coarse->values);
    else
        sparse_solve(coarse->solver, coarse->values);
    for (int batch = 0; batch < space->batch_count; batch++) {
        memset(modal, 0, integer_power(coarse->width[batch], space->dim) * sizeof(Vec));
        for (int k = coarse->first_term[batch]; k < coarse->first_term[batch + 1]; k++) {
            const Term *term = &coarse->terms[k];
            modal[term->place] += term->weight * coarse->values[term->unknown];
        }
        to_nodes(coarse, coarse->width[batch]);
        for (int p = 0; p < space->points; p++)
            *z++ += vec_narrow(coarse->nodal[p]);
    }
}
