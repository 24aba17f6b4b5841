/* With the weights W and the preconditioner M, which may change from one call to the next, the
 * Arnoldi process builds an orthonormal basis V:
 *
 *     v_0 = W b / |W b|,     z_j = M inv(W) v_j,     W A Z = V Hbar.
 *
 * Then x = Z y, where y minimises | |W b| e_0 - Hbar y |. Givens rotations keep the Hessenberg
 * matrix Hbar triangular, and give that minimum at every step (Saad, Iterative Methods for
 * Sparse Linear Systems, sections 6.5 and 9.4).
 *
 * V and Z are kept in single precision, since reading them is most of the cost. V includes the
 * weights, and so is of unit length whatever the units. */
#include "linear/gmres.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define BASIS_BYTES 5e8 /* on each rank */

enum { MIN_DEPTH = 30, MAX_DEPTH = 100, CHUNK = 256 };

struct Gmres {
    const Comm *comm;
    size_t size;
    int depth;                             /* at which it restarts */
    VecF *v[MAX_DEPTH + 1], *z[MAX_DEPTH]; /* made when first needed */
    Vec *in, *out;
    double hessenberg[MAX_DEPTH][MAX_DEPTH + 1]; /* [column][row], rotated to a triangle */
    double cosine[MAX_DEPTH], sine[MAX_DEPTH], rhs[MAX_DEPTH + 1];
};

/* For vectors of this many values on a rank. */
static int deepest(double values)
{
    return (int)fmax(MIN_DEPTH, fmin(MAX_DEPTH, BASIS_BYTES / (2 * sizeof(float) * values)));
}

double gmres_basis_bytes(double values, int iterations)
{
    return 2 * sizeof(float) * values * fmin(iterations, deepest(values));
}

Gmres *gmres_create(const Comm *comm, size_t size)
{
    Gmres *gmres = NEW(Gmres);
    gmres->comm = comm;
    gmres->size = size;
    gmres->depth = deepest(LANES * comm_max_one(comm, (double)size));
    gmres->in = NEW_ARRAY(Vec, size);
    gmres->out = NEW_ARRAY(Vec, size);
    return gmres;
}

void gmres_destroy(Gmres *gmres)
{
    if (!gmres)
        return;
    for (int j = 0; j < MAX_DEPTH; j++) {
        free(gmres->v[j + 1]);
        free(gmres->z[j]);
    }
    free(gmres->v[0]);
    free(gmres->in);
    free(gmres->out);
    free(gmres);
}

static VecF *room_for(const Gmres *gmres, VecF **vector)
{
    if (!*vector)
        *vector = NEW_ARRAY(VecF, gmres->size);
    return *vector;
}

/* Returns the length of `out`, and sets v_j = out / length. */
static double normalise_into(Gmres *gmres, int j)
{
    Vec sum = {0};
    for (size_t i = 0; i < gmres->size; i++)
        sum += gmres->out[i] * gmres->out[i];
    const double length = sqrt(comm_sum_one(gmres->comm, vec_sum(sum)));
    const double inverse = length > 0 ? 1 / length : 0;
    VecF *residual = room_for(gmres, &gmres->v[j]);
    for (size_t i = 0; i < gmres->size; i++)
        residual[i] = vec_narrow(inverse * gmres->out[i]);
    return length;
}

static size_t chunk_end(const Gmres *gmres, size_t first)
{
    return first + CHUNK < gmres->size ? first + CHUNK : gmres->size;
}

/* x += sign * the sum of factors[j] basis[j]. */
static void combine(const Gmres *gmres, int count, VecF *const *basis, double sign,
                    const double *factors, Vec *x)
{
    for (size_t first = 0; first < gmres->size; first += CHUNK)
        for (int j = 0; j < count; j++) {
            const double factor = sign * factors[j];
            const VecF *vector = basis[j];
            for (size_t i = first, end = chunk_end(gmres, first); i < end; i++)
                x[i] += factor * vec_widen(vector[i]);
        }
}

/* Classical Gram-Schmidt, on `out`. */
static void orthogonalise(Gmres *gmres, int count, double *products)
{
    Vec sums[MAX_DEPTH] = {{0}};
    for (size_t first = 0; first < gmres->size; first += CHUNK)
        for (int j = 0; j < count; j++) {
            const VecF *residual = gmres->v[j];
            Vec sum = {0};
            for (size_t i = first, end = chunk_end(gmres, first); i < end; i++)
                sum += gmres->out[i] * vec_widen(residual[i]);
            sums[j] += sum;
        }
    for (int j = 0; j < count; j++)
        products[j] = vec_sum(sums[j]);
    comm_sum(gmres->comm, products, count);
    combine(gmres, count, gmres->v, -1, products, gmres->out);
}

static void rotate(const Gmres *gmres, int j, double sign, double *column)
{
    const double upper = column[j], lower = column[j + 1], sine = sign * gmres->sine[j];
    column[j] = gmres->cosine[j] * upper + sine * lower;
    column[j + 1] = gmres->cosine[j] * lower - sine * upper;
}

/* Adds z_j, v_(j+1) and column j of Hbar. */
static bool arnoldi_step(Gmres *gmres, const Unsymmetric *system, int j)
{
    for (size_t i = 0; i < gmres->size; i++)
        gmres->out[i] = vec_widen(gmres->v[j][i]) * vec_inverse(system->weight[i]);
    if (!system->precondition(system->context, gmres->out, gmres->in))
        return false;
    VecF *step = room_for(gmres, &gmres->z[j]);
    for (size_t i = 0; i < gmres->size; i++) {
        step[i] = vec_narrow(gmres->in[i]);
        gmres->in[i] = vec_widen(step[i]);
    }
    if (!system->apply(system->context, gmres->in, gmres->out))
        return false;
    for (size_t i = 0; i < gmres->size; i++)
        gmres->out[i] *= system->weight[i];
    double *column = gmres->hessenberg[j];
    orthogonalise(gmres, j + 1, column);
    column[j + 1] = normalise_into(gmres, j + 1);
    for (int k = 0; k < j; k++)
        rotate(gmres, k, 1, column);
    const double length = hypot(column[j], column[j + 1]);
    if (!(length > 0 && isfinite(length)))
        return false;
    gmres->cosine[j] = column[j] / length;
    gmres->sine[j] = column[j + 1] / length;
    gmres->rhs[j + 1] = 0;
    rotate(gmres, j, 1, column);
    rotate(gmres, j, 1, gmres->rhs);
    return true;
}

/* x += Z y for the first `count` columns. Leaves W (b - A x) in `out`. */
static void update_solution(Gmres *gmres, int count, Vec *x)
{
    double *rhs = gmres->rhs;
    for (int j = count - 1; j >= 0; j--) {
        rhs[j] /= gmres->hessenberg[j][j];
        for (int k = 0; k < j; k++)
            rhs[k] -= gmres->hessenberg[j][k] * rhs[j];
    }
    combine(gmres, count, gmres->z, 1, rhs, x);
    memset(rhs, 0, count * sizeof *rhs);
    for (int j = count - 1; j >= 0; j--)
        rotate(gmres, j, -1, rhs);
    memset(gmres->out, 0, gmres->size * sizeof(Vec));
    combine(gmres, count + 1, gmres->v, 1, rhs, gmres->out);
}

SolveReport gmres_solve(Gmres *gmres, const Unsymmetric *system, double reduction, int limit,
                        const Vec *b, Vec *x)
{
    memset(x, 0, gmres->size * sizeof(Vec));
    for (size_t i = 0; i < gmres->size; i++)
        gmres->out[i] = system->weight[i] * b[i];
    gmres->rhs[0] = normalise_into(gmres, 0);
    SolveReport report = {.first_residual = gmres->rhs[0], .residual = gmres->rhs[0]};
    const double target = reduction * report.first_residual;
    bool going = true;
    while (going && report.residual > target && report.iterations < limit) {
        int count = 0;
        while (count < gmres->depth && report.residual > target && report.iterations < limit &&
               (going = arnoldi_step(gmres, system, count))) {
            report.residual = fabs(gmres->rhs[++count]);
            report.iterations++;
        }
        update_solution(gmres, count, x);
        gmres->rhs[0] = normalise_into(gmres, 0);
    }
    report.converged = report.residual <= target;
    return report;
}
