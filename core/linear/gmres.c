/* Both bases are kept in single precision, since reading them is most of the cost. That of the
 * residuals is stored with its weights, and so is of unit length whatever the units. */
#include "linear/gmres.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define BASIS_BYTES 5e8 /* on each rank */

enum { LEAST_DEPTH = 30, MAX_DEPTH = 100, CHUNK = 256 };

struct Gmres {
    const Comm *comm;
    size_t size;
    int depth;                                         /* at which it restarts */
    VecF *residuals[MAX_DEPTH + 1], *steps[MAX_DEPTH]; /* made when first needed */
    Vec *in, *out;
    double hessenberg[MAX_DEPTH][MAX_DEPTH + 1]; /* [column][row], rotated to a triangle */
    double cosine[MAX_DEPTH], sine[MAX_DEPTH], right[MAX_DEPTH + 1];
};

Gmres *gmres_create(const Comm *comm, size_t size)
{
    Gmres *gmres = NEW(Gmres);
    const double room = BASIS_BYTES / (2 * sizeof(VecF) * comm_max_one(comm, (double)size));
    gmres->comm = comm;
    gmres->size = size;
    gmres->depth = (int)fmax(LEAST_DEPTH, fmin(MAX_DEPTH, room));
    gmres->in = NEW_ARRAY(Vec, size);
    gmres->out = NEW_ARRAY(Vec, size);
    return gmres;
}

void gmres_destroy(Gmres *gmres)
{
    if (!gmres)
        return;
    for (int j = 0; j < MAX_DEPTH; j++) {
        free(gmres->residuals[j + 1]);
        free(gmres->steps[j]);
    }
    free(gmres->residuals[0]);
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

/* Returns the length of `out`, and makes its direction residual number j. */
static double append(Gmres *gmres, int j)
{
    Vec sum = {0};
    for (size_t i = 0; i < gmres->size; i++)
        sum += gmres->out[i] * gmres->out[i];
    const double length = sqrt(comm_sum_one(gmres->comm, vec_sum(sum)));
    const double inverse = length > 0 ? 1 / length : 0;
    VecF *residual = room_for(gmres, &gmres->residuals[j]);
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
            const VecF *residual = gmres->residuals[j];
            Vec sum = {0};
            for (size_t i = first, end = chunk_end(gmres, first); i < end; i++)
                sum += gmres->out[i] * vec_widen(residual[i]);
            sums[j] += sum;
        }
    for (int j = 0; j < count; j++)
        products[j] = vec_sum(sums[j]);
    comm_sum(gmres->comm, products, count);
    combine(gmres, count, gmres->residuals, -1, products, gmres->out);
}

static void rotate(const Gmres *gmres, int j, double sign, double *column)
{
    const double upper = column[j], lower = column[j + 1], sine = sign * gmres->sine[j];
    column[j] = gmres->cosine[j] * upper + sine * lower;
    column[j + 1] = gmres->cosine[j] * lower - sine * upper;
}

/* Adds column j. */
static bool extend(Gmres *gmres, const Unsymmetric *system, int j)
{
    for (size_t i = 0; i < gmres->size; i++)
        gmres->out[i] = vec_widen(gmres->residuals[j][i]) * vec_inverse(system->weight[i]);
    if (!system->precondition(system->context, gmres->out, gmres->in))
        return false;
    VecF *step = room_for(gmres, &gmres->steps[j]);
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
    column[j + 1] = append(gmres, j + 1);
    for (int k = 0; k < j; k++)
        rotate(gmres, k, 1, column);
    const double length = hypot(column[j], column[j + 1]);
    if (!(length > 0 && isfinite(length)))
        return false;
    gmres->cosine[j] = column[j] / length;
    gmres->sine[j] = column[j + 1] / length;
    gmres->right[j + 1] = 0;
    rotate(gmres, j, 1, column);
    rotate(gmres, j, 1, gmres->right);
    return true;
}

/* Adds the best combination of `count` steps to x, and leaves its weighted residual in `out`. */
static void conclude(Gmres *gmres, int count, Vec *x)
{
    double *right = gmres->right;
    for (int j = count - 1; j >= 0; j--) {
        right[j] /= gmres->hessenberg[j][j];
        for (int k = 0; k < j; k++)
            right[k] -= gmres->hessenberg[j][k] * right[j];
    }
    combine(gmres, count, gmres->steps, 1, right, x);
    memset(right, 0, count * sizeof *right);
    for (int j = count - 1; j >= 0; j--)
        rotate(gmres, j, -1, right);
    memset(gmres->out, 0, gmres->size * sizeof(Vec));
    combine(gmres, count + 1, gmres->residuals, 1, right, gmres->out);
}

SolveReport gmres_solve(Gmres *gmres, const Unsymmetric *system, double reduction, int limit,
                        const Vec *b, Vec *x)
{
    memset(x, 0, gmres->size * sizeof(Vec));
    for (size_t i = 0; i < gmres->size; i++)
        gmres->out[i] = system->weight[i] * b[i];
    gmres->right[0] = append(gmres, 0);
    SolveReport report = {.first_residual = gmres->right[0], .residual = gmres->right[0]};
    const double target = reduction * report.first_residual;
    bool going = true;
    while (going && report.residual > target && report.iterations < limit) {
        int count = 0;
        while (count < gmres->depth && report.residual > target && report.iterations < limit &&
               (going = extend(gmres, system, count))) {
            report.residual = fabs(gmres->right[++count]);
            report.iterations++;
        }
        conclude(gmres, count, x);
        gmres->right[0] = append(gmres, 0);
    }
    report.converged = report.residual <= target;
    return report;
}
