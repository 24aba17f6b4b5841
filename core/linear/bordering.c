#include "linear/bordering.h"

#include <lapacke.h>

#include "base/memory.h"

struct Bordering {
    const BlockLayout *layout;
    BorderedSystem system;
    int count;
    BlockVector *vectors; /* [scalar] the columns of Z */
    double *schur;        /* [column][row] C Z, and then its LU factors */
    lapack_int *pivots;
};

Bordering *bordering_create(const BlockLayout *layout, BorderedSystem system)
{
    Bordering *bordering = NEW(Bordering);
    const int count = layout->scalar_count;
    *bordering = (Bordering){layout,
                             system,
                             count,
                             NEW_ARRAY(BlockVector, count),
                             NEW_ARRAY(double, count *count),
                             NEW_ARRAY(lapack_int, count)};
    for (int k = 0; k < count; k++)
        bordering->vectors[k] = block_vector_create(layout);
    return bordering;
}

void bordering_destroy(Bordering *bordering)
{
    if (!bordering)
        return;
    for (int k = 0; k < bordering->count; k++)
        block_vector_destroy(bordering->vectors[k]);
    free(bordering->vectors);
    free(bordering->schur);
    free(bordering->pivots);
    free(bordering);
}

static bool find_vector(const Bordering *bordering, int k, Error *error)
{
    const BorderedSystem *system = &bordering->system;
    const BlockVector column = block_vector_create(bordering->layout);
    system->column(system->context, k, column);
    const bool ok = system->solve(system->context, column, bordering->vectors[k], error);
    block_vector_destroy(column);
    return ok;
}

bool bordering_update(Bordering *bordering, Error *error)
{
    const BorderedSystem *system = &bordering->system;
    const int count = bordering->count;
    for (int k = 0; k < count; k++) {
        if (!find_vector(bordering, k, error))
            return false;
        system->rows(system->context, bordering->vectors[k], bordering->schur + k * count);
    }
    return count == 0 ||
           LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, count, count, bordering->schur, count,
                               bordering->pivots) == 0 ||
           error_failure(error, "the constraints, such as a flow rate, do not fix their unknowns; "
                                "check that none repeats another");
}

bool bordering_solve(Bordering *bordering, BlockVector rhs, BlockVector x, Error *error)
{
    const BorderedSystem *system = &bordering->system;
    const int count = bordering->count;
    if (!system->solve(system->context, rhs, x, error))
        return false;
    if (count == 0)
        return true;
    double *y = x.scalars;
    system->rows(system->context, x, y);
    for (int k = 0; k < count; k++)
        y[k] = rhs.scalars[k] - y[k];
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', count, 1, bordering->schur, count, bordering->pivots,
                        y, count);
    for (int k = 0; k < count; k++) {
        const double factor = y[k];
        for (size_t i = 0; i < x.layout->field_size; i++)
            x.values[i] += factor * bordering->vectors[k].values[i];
    }
    return true;
}
