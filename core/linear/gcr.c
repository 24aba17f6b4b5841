/* Eisenstat, Elman and Schultz, SIAM J. Numer. Anal. 20 (1983). With M the preconditioner:
 *
 *     z_j = M r,   q_j = A z_j made orthogonal to the earlier q,   r -= alpha_j q_j,
 *
 * so that A Z = Q H with H unit upper triangular, and x gains Z inv(H) alpha.
 *
 * All vectors are stored in single precision, but A z is computed in double. Rounding then costs
 * 1e-7 of the first residual, however ill-conditioned A is; a longer solve restarts from the
 * residual in double precision. */
#include "linear/gcr.h"

#include <math.h>

#include "base/memory.h"

enum {
    CYCLE = 20,
    MAX_ITERATIONS = 2000,
    CHUNK = 128 /* vectors: stays in the first-level cache, and short enough to sum in single */
};

struct Gcr {
    size_t size;
    VecF *residual;
    Vec *product, *change;
    VecF *z[CYCLE];
    VecF *q[CYCLE + 1]; /* q[0] is a uniform source, which a singular system must ignore */
    double square[CYCLE + 1], alpha[CYCLE + 1];
    double h[CYCLE + 1][CYCLE + 1]; /* [column][row] */
};

Gcr *gcr_create(size_t size)
{
    Gcr *gcr = NEW(Gcr);
    gcr->size = size;
    gcr->residual = NEW_ARRAY(VecF, size);
    gcr->product = NEW_ARRAY(Vec, size);
    return gcr;
}

void gcr_destroy(Gcr *gcr)
{
    if (!gcr)
        return;
    for (int j = 0; j < CYCLE; j++) {
        free(gcr->z[j]);
        free(gcr->q[j + 1]);
    }
    free(gcr->q[0]);
    free(gcr->residual);
    free(gcr->product);
    free(gcr->change);
    free(gcr);
}

static int chunk_length(const Gcr *gcr, size_t first)
{
    return gcr->size - first < CHUNK ? (int)(gcr->size - first) : CHUNK;
}

static Vec chunk_dot(int length, const VecF *a, const VecF *b)
{
    VecF even = {0}, odd = {0};
    int i = 0;
    for (; i + 1 < length; i += 2) {
        even += a[i] * b[i];
        odd += a[i + 1] * b[i + 1];
    }
    return vec_widen(i < length ? even + odd + a[i] * b[i] : even + odd);
}

static void add_uniform_source(Gcr *gcr, const System *system)
{
    Vec sum = {0};
    gcr->q[0] = NEW_ARRAY(VecF, gcr->size);
    for (size_t i = 0; i < gcr->size; i++) {
        gcr->q[0][i] = vec_quotient_single(system->share[i], system->norm_weight[i]);
        sum += vec_widen(gcr->q[0][i] * system->share[i]);
    }
    gcr->square[0] = comm_sum_one(system->comm, vec_sum(sum));
}

/* Stores the product as q[j]; dots[i] becomes its inner product with q[i] for i <= j, and
 * dots[j + 1] that with the residual. */
static void measure(Gcr *gcr, const System *system, int j, double *dots)
{
    Vec sums[CYCLE + 2] = {{0}};
    const double per_scale = 1 / system->scale;
    for (size_t first = 0; first < gcr->size; first += CHUNK) {
        const int length = chunk_length(gcr, first);
        VecF weighted[CHUNK], *q = gcr->q[j] + first;
        for (int i = 0; i < length; i++) {
            q[i] = vec_narrow(gcr->product[first + i] * per_scale);
            weighted[i] = q[i] * system->norm_weight[first + i];
        }
        for (int k = !system->singular; k <= j; k++)
            sums[k] += chunk_dot(length, weighted, gcr->q[k] + first);
        sums[j + 1] += chunk_dot(length, weighted, gcr->residual + first);
    }
    for (int k = 0; k <= j + 1; k++)
        dots[k] = vec_sum(sums[k]);
    comm_sum(system->comm, dots, j + 2);
}

/* Makes q[j] orthogonal and steps along it. Returns the square of the residual. */
static double advance(Gcr *gcr, const System *system, int j)
{
    Vec q_sum = {0}, r_sum = {0};
    const float alpha = (float)gcr->alpha[j];
    for (size_t first = 0; first < gcr->size; first += CHUNK) {
        const int length = chunk_length(gcr, first);
        VecF *restrict q = gcr->q[j] + first, *r = gcr->residual + first, qq = {0}, rr = {0};
        for (int k = !system->singular; k < j; k++) {
            const float h = (float)gcr->h[j][k];
            const VecF *earlier = gcr->q[k] + first;
            for (int i = 0; i < length; i++)
                q[i] -= h * earlier[i];
        }
        for (int i = 0; i < length; i++) {
            const VecF weight = system->norm_weight[first + i];
            r[i] -= alpha * q[i];
            qq += weight * q[i] * q[i];
            rr += weight * r[i] * r[i];
        }
        q_sum += vec_widen(qq);
        r_sum += vec_widen(rr);
    }
    double sums[2] = {vec_sum(q_sum), vec_sum(r_sum)};
    comm_sum(system->comm, sums, 2);
    gcr->square[j] = sums[0];
    return sums[1];
}

/* Iterates until the residual, of square 1 at first, has the square `goal`. Returns the count. */
static int run_cycle(Gcr *gcr, const System *system, double goal, double *square)
{
    int j = 0;
    for (*square = 1; j < CYCLE && *square > goal; j++) {
        if (!gcr->z[j]) {
            gcr->z[j] = NEW_ARRAY(VecF, gcr->size);
            gcr->q[j + 1] = NEW_ARRAY(VecF, gcr->size);
        }
        system->precondition(system->context, gcr->residual, gcr->z[j]);
        system->apply(system->context, NULL, gcr->z[j], gcr->product);
        double dots[CYCLE + 2];
        measure(gcr, system, j + 1, dots);
        double remaining = dots[j + 1];
        for (int k = !system->singular; k <= j; k++) {
            /* Rounded as they will be applied. */
            gcr->h[j + 1][k] = (float)(dots[k] / gcr->square[k]);
            remaining -= gcr->h[j + 1][k] * dots[k];
        }
        if (!(remaining > 1e-6 * dots[j + 1]))
            break; /* no new direction */
        gcr->alpha[j + 1] = (float)(dots[j + 2] / remaining);
        *square = advance(gcr, system, j + 1);
    }
    return j;
}

/* x += factor Z inv(H) alpha; `change`, if given, gets the same amount. */
static void update(Gcr *gcr, int count, double factor, Vec *x, Vec *change)
{
    double y[CYCLE + 1];
    for (int j = count; j >= 1; j--) {
        y[j] = factor * gcr->alpha[j];
        for (int k = j + 1; k <= count; k++)
            y[j] -= gcr->h[k][j] * y[k];
    }
    for (size_t first = 0; first < gcr->size; first += CHUNK) {
        const int length = chunk_length(gcr, first);
        Vec sum[CHUNK];
        for (int i = 0; i < length; i++)
            sum[i] = y[1] * vec_widen(gcr->z[0][first + i]);
        for (int j = 1; j < count; j++)
            for (int i = 0; i < length; i++)
                sum[i] += y[j + 1] * vec_widen(gcr->z[j][first + i]);
        for (int i = 0; i < length; i++) {
            x[first + i] += sum[i];
            if (change)
                change[first + i] = sum[i];
        }
    }
}

SolveReport gcr_solve(Gcr *gcr, const System *system, Accuracy accuracy, Vec *r, Vec *x)
{
    SolveReport report = {.first_residual = system_residual_norm(system, r)};
    const double target = accuracy_target(accuracy, report.first_residual);
    if (system->singular && !gcr->q[0])
        add_uniform_source(gcr, system);
    report.residual = report.first_residual;
    while (report.residual > target && report.iterations < MAX_ITERATIONS) {
        const double unit = report.residual / system->norm_factor, per_unit = 1 / unit;
        const double reduction = fmax(target / report.residual, SINGLE_REDUCTION);
        for (size_t i = 0; i < gcr->size; i++)
            gcr->residual[i] = vec_narrow(r[i] * per_unit);
        double square = 0;
        const int count = run_cycle(gcr, system, reduction * reduction, &square);
        if (count == 0)
            break;
        report.iterations += count;
        report.residual *= sqrt(square);
        if (report.residual <= target && reduction > SINGLE_REDUCTION) {
            update(gcr, count, unit / system->scale, x, NULL);
            for (size_t i = 0; i < gcr->size; i++)
                r[i] = unit * vec_widen(gcr->residual[i]);
            break;
        }
        if (!gcr->change)
            gcr->change = NEW_ARRAY(Vec, gcr->size);
        update(gcr, count, unit / system->scale, x, gcr->change);
        system->apply(system->context, gcr->change, NULL, gcr->product);
        for (size_t i = 0; i < gcr->size; i++)
            r[i] -= gcr->product[i];
        report.residual = system_residual_norm(system, r);
    }
    report.converged = report.residual <= target && isfinite(report.residual);
    return report;
}
