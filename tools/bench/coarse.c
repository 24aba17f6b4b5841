/* Times the two coarse solvers on one rank, to choose the size at which one gives way to the other.
 * The times include the transfers to and from a level with three points per direction. */
#include <math.h>
#include <stdio.h>

#include "base/memory.h"
#include "linear/coarse.h"
#include "tools/bench/mesh.h"

enum { TRIALS = 5 };

static void measure(const Poisson *poisson, const CoarseSpace *coarse_space, const char *amg_from)
{
    Error error;
    setenv("LOBATTO_AMG_FROM", amg_from, 1);
    double start = cpu_seconds(), best = INFINITY;
    Coarse *coarse = coarse_create(&poisson->helmholtz, coarse_space, &error);
    require(coarse, &error);
    printf(" %.3f |", cpu_seconds() - start);
    VecF *z = space_field_single(poisson->space), *r = space_field_single(poisson->space);
    for (size_t i = 0; i < poisson->space->size; i++)
        r[i] = vec_narrow(poisson->space->mass[i]);
    for (int trial = 0; trial < TRIALS; trial++) {
        start = cpu_seconds();
        coarse_correct(coarse, r, z);
        best = fmin(best, cpu_seconds() - start);
    }
    printf(" %.2f |", 1e3 * best);
    free(z);
    free(r);
    coarse_destroy(coarse);
}

int main(void)
{
    static const int meshes[][2] = {{2, 32}, {2, 100}, {2, 316}, {2, 640}, {3, 9},
                                    {3, 14}, {3, 21},  {3, 31},  {3, 46}};
    MPI_Init(NULL, NULL);
    puts("| Dimension | Unknowns | Direct: set-up, s | solve, ms | AMG: set-up, s | cycle, ms |\n"
         "|---|---|---|---|---|---|");
    for (int k = 0; k < COUNT_OF(meshes); k++) {
        Poisson poisson = poisson_create(meshes[k][0], meshes[k][1], 3);
        CoarseSpace *coarse_space = coarse_space_create(poisson.domain, 1);
        printf("| %d | %d |", meshes[k][0], coarse_space->size);
        measure(&poisson, coarse_space, "1e99");
        measure(&poisson, coarse_space, "0");
        putchar('\n');
        (void)fflush(stdout);
        coarse_space_destroy(coarse_space);
        poisson_destroy(&poisson);
    }
    MPI_Finalize();
    return STATUS_OK;
}
