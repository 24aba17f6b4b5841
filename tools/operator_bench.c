/* Measures the Helmholtz operator and a conjugate-gradient iteration against this machine's limits.
 *
 * The problem is CEED's BP5: the 3-D Laplacian on deformed elements, integrated on the nodes, with
 * six stored factors per node, and a diagonal preconditioner. Rates count stored points, n^3 to an
 * element. The roofline is the lesser of peak / flops and bandwidth / bytes, where a point costs
 * 12 n + 15 flops and, at the least, its factors, its value and its result: 8 numbers. */
#include <math.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/memory.h"
#include "linear/jacobi_cg.h"

enum { TRIALS = 5, ITERATIONS = 10, CHAINS = 12, STREAMS = 4 };

static const double sizes[] = {2e4, 1e6, 12e6}; /* points: second-level cache, third, memory */
static const int orders[] = {4, 5, 6, 7, 8, 10, 12, 16};

typedef struct {
    double flops, bytes; /* per second */
} Machine;

static double measure_peak(void)
{
    enum { ROUNDS = 10000000 };
    Vec chain[CHAINS], factor = vec_all(0.999);
    double best = INFINITY;
    for (int trial = 0; trial < TRIALS; trial++) {
        for (int k = 0; k < CHAINS; k++)
            chain[k] = vec_all(k + trial);
        const double start = clock_seconds();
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
        best = fmin(best, clock_seconds() - start);
    }
    return 2.0 * LANES * CHAINS * ROUNDS / best;
}

/* Reads several streams at once, over as much memory as the largest problem takes. */
static double measure_bandwidth(void)
{
    const size_t length = (size_t)(8 * sizes[COUNT_OF(sizes) - 1]) / LANES / STREAMS;
    Vec *data = NEW_ARRAY(Vec, STREAMS * length);
    double best = INFINITY;
    for (int trial = 0; trial < TRIALS; trial++) {
        data[trial] = vec_all(1);
        const double start = clock_seconds();
        Vec sum = {0};
        for (const Vec *at = data; at < data + length; at++) {
            UNROLL
            for (size_t k = 0; k < STREAMS; k++)
                prefetch(at + k * length + 32);
            sum += at[0] * at[length] + at[2 * length] * at[3 * length];
        }
        volatile double kept = vec_sum(sum);
        (void)kept;
        best = fmin(best, clock_seconds() - start);
    }
    free(data);
    return (double)(STREAMS * length * sizeof(Vec)) / best;
}

static Mesh *wavy_cube(int across)
{
    Mesh *mesh = mesh_create(3, across * across * across);
    for (int e = 0; e < mesh->element_count; e++) {
        for (int k = 0; k < MAX_CORNERS; k++) {
            const int at[3] = {e % across + k % 2, e / across % across + k / 2 % 2,
                               e / across / across + k / 4};
            for (int c = 0; c < 3; c++)
                mesh->elements[e].corner[k][c] =
                    at[c] + 0.1 * sin(at[0] + 2 * at[1] + 3 * at[2] + c);
        }
    }
    return mesh;
}

static double time_operator(const Helmholtz *helmholtz, const Vec *u, Vec *out, int repeats)
{
    double best = INFINITY;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double start = clock_seconds();
        for (int k = 0; k < repeats; k++)
            helmholtz_apply(helmholtz, u, NULL, out);
        best = fmin(best, (clock_seconds() - start) / repeats);
    }
    return best;
}

static double time_iteration(const Helmholtz *helmholtz, Vec *residual)
{
    const Coupled coupled = {1, {*helmholtz}, NULL, NULL};
    JacobiCg *cg = jacobi_cg_create(&coupled);
    jacobi_cg_update(cg);
    double best = INFINITY;
    for (int trial = 0; trial < TRIALS; trial++) {
        double reduction = 0;
        const double start = clock_seconds();
        const int count = jacobi_cg_iterate(cg, &residual, 1, ITERATIONS, &reduction);
        best = fmin(best, (clock_seconds() - start) / count);
    }
    jacobi_cg_destroy(cg);
    return best;
}

static void measure_domain(const Machine *machine, const Domain *domain, int n)
{
    Space *space = space_create(domain, n);
    Laplacian *laplacian = laplacian_create(space, NULL);
    FaceSet *faces = NEW_ARRAY(FaceSet, space->batch_count * LANES);
    for (int slot = 0; slot < domain->element_count; slot++)
        for (int face = 0; face < MAX_FACES; face++)
            faces[slot] |=
                (domain->topology->elements[domain->element[slot]].neighbour[face].element < 0)
                << face;
    Mask *mask = mask_create(space, faces);
    const Helmholtz helmholtz = {laplacian, mask, .diffusion = 1};
    Vec *out = space_field(space), *u = space_field(space);
    space_invert_mass(space, space->mass, u);

    const double points = (double)domain->element_count * space->points;
    const double rate = points / time_operator(&helmholtz, u, out, (int)ceil(3e6 / points));
    const double roofline =
        fmin(machine->flops / (12 * n + 15), machine->bytes / (8 * sizeof(double)));
    printf("| %d | %d | %.0f | %.0f | %.0f | %.0f |\n", n, domain->element_count, points,
           rate / 1e6, 100 * rate / roofline, points / time_iteration(&helmholtz, out) / 1e6);
    (void)fflush(stdout);
    free(u);
    free(out);
    free(faces);
    mask_destroy(mask);
    laplacian_destroy(laplacian);
    space_destroy(space);
}

/* The arguments, if any, are the values of NORDER to measure. */
int main(int count, char **arguments)
{
    const Machine machine = {measure_peak(), measure_bandwidth()};
    printf("One core: peak %.0f GFLOP/s, reading from memory %.1f GB/s.\n\n", machine.flops / 1e9,
           machine.bytes / 1e9);
    puts("| NORDER | Elements | Points | Operator, Mpoints/s | % of roofline from memory | CG "
         "iteration, Mpoints/s |\n|---|---|---|---|---|---|");
    for (int k = 0; k < (count > 1 ? count - 1 : COUNT_OF(orders)); k++) {
        const long n = count > 1 ? strtol(arguments[k + 1], NULL, 10) : orders[k];
        if (n < 2 || n > MAX_ORDER) {
            fprintf(stderr, "NORDER must be from 2 to %d\n", MAX_ORDER);
            return STATUS_BAD_INPUT;
        }
        for (int size = 0; size < COUNT_OF(sizes); size++) {
            Error error;
            Mesh *mesh = wavy_cube(2 * (int)fmax(1, round(cbrt(sizes[size]) / (double)n / 2)));
            Domain *domain = domain_create(&COMM_SERIAL, mesh, (DomainOptions){0}, &error);
            if (!domain) {
                fprintf(stderr, "%s\n", error.message);
                return STATUS_FAILED;
            }
            measure_domain(&machine, domain, (int)n);
            domain_destroy(domain);
            mesh_destroy(mesh);
        }
    }
    return STATUS_OK;
}
