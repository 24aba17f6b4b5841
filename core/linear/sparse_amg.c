/* hypre's BoomerAMG. Each rank holds only its own rows, and no vector is whole anywhere. */
#include "linear/sparse_amg.h"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

#include "base/memory.h"
#include "base/sort.h"
#include "linear/sparse_rows.h"

struct SparseAmg {
    MPI_Comm handle; /* borrowed */
    SparseRows *rows;
    int *unknown;         /* [own row] */
    HYPRE_Complex *owned; /* [own row] */
    HYPRE_IJMatrix matrix;
    HYPRE_IJVector rhs, solution;
    HYPRE_Solver solver;
    void *solver_matrix, *solver_rhs, *solver_solution; /* the same in ParCSR form; borrowed */
};

typedef struct {
    int column;
    double value;
} Link;

/* Both triangles as links[first[unknown]...], in this rank's numbering and not yet added up. */
static Link *sort_into_rows(const SparseMatrix *matrix, size_t *first)
{
    const int count = matrix->unknown_count;
    int(*ends)[2] = memory_zeroed((size_t)matrix->entry_count, sizeof *ends);
    for (int k = 0; k < matrix->entry_count; k++) {
        ends[k][0] = sorted_place(matrix->unknowns, count, matrix->entries[k].row);
        ends[k][1] = sorted_place(matrix->unknowns, count, matrix->entries[k].column);
        first[ends[k][0]]++;
        first[ends[k][1]] += ends[k][0] != ends[k][1];
    }
    for (int unknown = 0; unknown < count; unknown++)
        first[unknown + 1] += first[unknown];
    Link *links = NEW_ARRAY(Link, first[count]);
    for (int k = 0; k < matrix->entry_count; k++)
        for (int end = 0; end <= (ends[k][0] != ends[k][1]); end++)
            links[--first[ends[k][end]]] = (Link){ends[k][!end], matrix->entries[k].value};
    free(ends);
    return links;
}

/* hypre sends on the rows of other ranks, but does not add up repeats within one call. */
static void fill_matrix(const SparseAmg *amg, const SparseMatrix *matrix)
{
    const int count = matrix->unknown_count;
    size_t *first = NEW_ARRAY(size_t, count + 1);
    Link *links = sort_into_rows(matrix, first);
    int *place = NEW_ARRAY(int, count); /* of a column in the row in hand, if it is there */
    HYPRE_BigInt *columns = NEW_ARRAY(HYPRE_BigInt, count);
    HYPRE_Complex *values = NEW_ARRAY(HYPRE_Complex, count);
    for (int unknown = 0; unknown < count; unknown++) {
        const HYPRE_BigInt row = amg->rows->row[unknown];
        HYPRE_Int length = 0;
        for (const Link *link = links + first[unknown]; link < links + first[unknown + 1]; link++) {
            int *at = &place[link->column];
            if (*at >= length || columns[*at] != amg->rows->row[link->column]) {
                *at = (int)length++;
                columns[*at] = amg->rows->row[link->column];
                values[*at] = 0;
            }
            values[*at] += link->value;
        }
        HYPRE_IJMatrixAddToValues(amg->matrix, 1, &length, &row, columns, values);
    }
    free(first);
    free(links);
    free(place);
    free(columns);
    free(values);
}

static void *make_vector(const SparseAmg *amg, HYPRE_IJVector *vector)
{
    const SparseRows *rows = amg->rows;
    void *object = NULL;
    HYPRE_IJVectorCreate(amg->handle, rows->first, rows->first + rows->count - 1, vector);
    HYPRE_IJVectorSetObjectType(*vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(*vector);
    HYPRE_IJVectorAssemble(*vector);
    HYPRE_IJVectorGetObject(*vector, &object);
    return object;
}

static void make_matrix(SparseAmg *amg, const SparseMatrix *matrix)
{
    const int first = amg->rows->first, last = first + amg->rows->count - 1;
    HYPRE_IJMatrixCreate(amg->handle, first, last, first, last, &amg->matrix);
    HYPRE_IJMatrixSetObjectType(amg->matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixInitialize(amg->matrix);
    fill_matrix(amg, matrix);
    HYPRE_IJMatrixAssemble(amg->matrix);
    HYPRE_IJMatrixGetObject(amg->matrix, &amg->solver_matrix);
}

/* hypre's defaults are HMIS coarsening, extended interpolation, and Gauss-Seidel forward on the way
 * down and backward on the way up. */
static void make_solver(SparseAmg *amg)
{
    HYPRE_BoomerAMGCreate(&amg->solver);
    HYPRE_BoomerAMGSetMaxIter(amg->solver, 1);
    HYPRE_BoomerAMGSetTol(amg->solver, 0);
    HYPRE_BoomerAMGSetStrongThreshold(amg->solver, 0.5);
    HYPRE_BoomerAMGSetup(amg->solver, amg->solver_matrix, amg->solver_rhs, amg->solver_solution);
}

SparseAmg *sparse_amg_create(const Comm *comm, const SparseMatrix *matrix, Error *error)
{
    SparseAmg *amg = NEW(SparseAmg);
    SparseRows *rows = amg->rows =
        sparse_rows_create(comm, matrix->size, matrix->unknown_count, matrix->unknowns);
    amg->unknown = NEW_ARRAY(int, rows->count);
    amg->owned = NEW_ARRAY(HYPRE_Complex, rows->count);
    for (int k = 0; k < matrix->unknown_count; k++)
        if (sparse_rows_owns(rows, k))
            amg->unknown[rows->row[k] - rows->first] = k;
    amg->handle = comm_mpi_handle(comm);
    HYPRE_Init();
    HYPRE_ClearAllErrors();
    make_matrix(amg, matrix);
    amg->solver_rhs = make_vector(amg, &amg->rhs);
    amg->solver_solution = make_vector(amg, &amg->solution);
    make_solver(amg);
    const bool ok = HYPRE_GetError() == 0 ||
                    error_failure(error,
                                  "hypre could not set up the coarse problem of %d unknowns (error "
                                  "%d); check for negative coefficients and for badly distorted "
                                  "elements",
                                  matrix->size, (int)HYPRE_GetError());
    if (comm_agree(comm, ok, error))
        return amg;
    sparse_amg_destroy(amg);
    return NULL;
}

void sparse_amg_destroy(SparseAmg *amg)
{
    if (!amg)
        return;
    HYPRE_BoomerAMGDestroy(amg->solver);
    HYPRE_IJVectorDestroy(amg->rhs);
    HYPRE_IJVectorDestroy(amg->solution);
    HYPRE_IJMatrixDestroy(amg->matrix);
    sparse_rows_destroy(amg->rows);
    free(amg->unknown);
    free(amg->owned);
    free(amg);
}

void sparse_amg_cycle(SparseAmg *amg, double *values)
{
    const int count = amg->rows->count;
    sparse_rows_collect(amg->rows, 1, values);
    for (int k = 0; k < count; k++)
        amg->owned[k] = values[amg->unknown[k]];
    HYPRE_IJVectorSetValues(amg->rhs, count, NULL, amg->owned);
    HYPRE_ParVectorSetConstantValues(amg->solver_solution, 0);
    HYPRE_BoomerAMGSolve(amg->solver, amg->solver_matrix, amg->solver_rhs, amg->solver_solution);
    HYPRE_IJVectorGetValues(amg->solution, count, NULL, amg->owned);
    for (int k = 0; k < count; k++)
        values[amg->unknown[k]] = amg->owned[k];
    sparse_rows_spread(amg->rows, 1, values);
}
