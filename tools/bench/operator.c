/* Measures the Helmholtz operator and a conjugate-gradient iteration against this machine's limits.
 *
 * The problem is CEED's BP5: the 3-D Laplacian on deformed elements, integrated on the nodes, with
 * six stored factors per node, and a diagonal preconditioner. Rates count stored points, n^3 to an
 * element. The roofline is the lesser of peak / flops and bandwidth / bytes, where a point costs
 * 12 n + 15 flops and, at the least, its factors, its value and its result: 8 numbers. On a shared
 * machine both limits drift, so they are measured anew beside each row. */
#include <math.h>
#include <stdio.h>

#include "base/memory.h"
#include "linear/jacobi_cg.h"
#include "tools/bench/mesh.h"

enum { TRIALS = 5, ITERATIONS = 10, CHAINS = 12, STREAMS = 4 };

static const double sizes[] = {2e4, 1e6, 12e6}; /* points: second-level cache, third, memory */
static const int orders[] = {4, 5, 6, 7, 8, 10, 12, 16};

static double measure_peak(void)
{
    enum { ROUNDS = 10000000 };
    Vec chain[CHAINS], factor = vec_all(0.999);
    double best = INFINITY;
    for (int trial = 0; trial < TRIALS; trial++) {
        for (int k = 0; k < CHAINS; k++)
            chain[k] = vec_all(k + trial);
        const double start = cpu_seconds();
        for (int round = 0; round < ROUNDS; round++) {
            UNROLL
            for (int k = 0; k < CHAINS; k++)
                chain[k] = chain[k] * factor + factor;
        }
        Vec sum = {0};
        UNROLL
        for (int k = 0; k < CHAINS; k++)
            sum += chain[k];
        volatile double kept = vec_sum(sum);
        (void)kept;
        best = fmin(best, cpu_seconds() - start);
    }
    return 2.0 * LANES * CHAINS * ROUNDS / best;
}

/* Reads several streams at once, over as much memory as the largest problem takes. */
static double measure_bandwidth(void)
{
    const size_t length = (size_t)(8 * sizes[COUNT_OF(sizes) - 1]) / LANES / STREAMS;
    Vec *data = NEW_ARRAY(Vec, STREAMS * length);
    for (size_t i = 0; i < STREAMS * length; i++)
        data[i] = vec_all(2); /* pages never written are all one page, which stays in cache */
    double best = INFINITY;
    for (int trial = 0; trial < TRIALS; trial++) {
        data[trial] = vec_all(1);
        const double start = cpu_seconds();
        Vec sum = {0};
        for (const Vec *at = data; at < data + length; at++) {
            UNROLL
            for (size_t k = 0; k < STREAMS; k++)
                prefetch(at + k * length + 32);
            sum += at[0] * at[length] + at[2 * length] * at[3 * length];
        }
        volatile double kept = vec_sum(sum);
        (void)kept;
        best = fmin(best, cpu_seconds() - start);
    }
    free(data);
    return (double)(STREAMS * length * sizeof(Vec)) / best;
}

static double time_operator(const Helmholtz *helmholtz, const Vec *u, Vec *out, int repeats)
{
    double best = INFINITY;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double start = cpu_seconds();
        for (int k = 0; k < repeats; k++)
            helmholtz_apply(helmholtz, u, NULL, out);
        best = fmin(best, (cpu_seconds() - start) / repeats);
    }
    return best;
}

static double time_iteration(const Helmholtz *helmholtz, Vec *residual)
{
    const Coupled coupled = {.count = 1, .parts = {*helmholtz}};
    JacobiCg *cg = jacobi_cg_create(&coupled);
    jacobi_cg_update(cg);
    double best = INFINITY;
    for (int trial = 0; trial < TRIALS; trial++) {
        double reduction = 0;
        const double start = cpu_seconds();
        const int count = jacobi_cg_iterate(cg, &residual, 1, ITERATIONS, &reduction);
        best = fmin(best, (cpu_seconds() - start) / count);
    }
    jacobi_cg_destroy(cg);
    return best;
}

static void measure_size(double size, int n)
{
    Poisson poisson = poisson_create(3, 2 * (int)fmax(1, round(cbrt(size) / n / 2)), n);
    const Space *space = poisson.space;
    const int elements = poisson.mesh->element_count;
    Vec *out = space_field(space), *u = space_field(space);
    for (size_t i = 0; i < space->size; i++)
        u[i] = space->mass[i];
    const double points = (double)elements * space->points;
    const double peak = measure_peak(), bandwidth = measure_bandwidth();
    const double rate = points / time_operator(&poisson.helmholtz, u, out, (int)ceil(3e6 / points));
    const double roofline = fmin(peak / (12 * n + 15), bandwidth / (8 * sizeof(double)));
    printf("| %d | %d | %.0f | %.0f | %.1f | %.0f | %.0f | %.0f |\n", n, elements, points,
           peak / 1e9, bandwidth / 1e9, rate / 1e6, 100 * rate / roofline,
           points / time_iteration(&poisson.helmholtz, out) / 1e6);
    (void)fflush(stdout);
    free(u);
    free(out);
    poisson_destroy(&poisson);
}

/* The arguments, if any, are the values of NORDER to measure. */
int main(int count, char **arguments)
{
    puts(
        "| NORDER | Elements | Points | Peak, GFLOP/s | Reading, GB/s | Operator, Mpoints/s | % of "
        "roofline from memory | CG iteration, Mpoints/s |\n|---|---|---|---|---|---|---|---|");
    for (int k = 0; k < (count > 1 ? count - 1 : COUNT_OF(orders)); k++) {
        const long n = count > 1 ? strtol(arguments[k + 1], NULL, 10) : orders[k];
        if (n < 2 || n > MAX_ORDER) {
            fprintf(stderr, "NORDER must be from 2 to %d\n", MAX_ORDER);
            return STATUS_BAD_INPUT;
        }
        for (int size = 0; size < COUNT_OF(sizes); size++)
            measure_size(sizes[size], (int)n);
    }
    return STATUS_OK;
}
