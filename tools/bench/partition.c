/* Partitions a cube for many ranks, and plans the exchange of some of them as a run would, all in
 * one process. Gives the messages of one assembly, and the cost of what every rank holds whole. */
#include <math.h>
#include <stdio.h>
#include <sys/resource.h>

#include "base/memory.h"
#include "mesh/partition.h"
#include "sem/restriction.h"

#include "tools/bench/mesh.h"

enum { NORDER = 8, SAMPLES = 24 };

static void measure_exchange(Domain *domain, int rank, double *sum, double *most)
{
    domain->comm.rank = rank;
    domain->element_count = 0;
    domain_pack(domain, &(DomainOptions){0});
    int counts[2];
    restriction_traffic(domain, NORDER, &counts[0], &counts[1]);
    for (int k = 0; k < 2; k++) {
        sum[k] += counts[k];
        most[k] = fmax(most[k], counts[k]);
    }
    free(domain->slot);
    free(domain->element);
    free(domain->kind);
}

static void measure(int across, int ranks)
{
    Error error;
    Mesh *mesh = wavy_mesh(3, across);
    const double start = cpu_seconds();
    Domain domain = {.comm.size = ranks, .dim = 3, .mesh = mesh};
    require((domain.topology = topology_create(mesh, &error)), &error);
    require((domain.shapes = shapes_create(mesh, &error)), &error);
    const double connected = cpu_seconds();
    require((domain.owner = partition_elements(domain.topology, NULL, ranks, &error)), &error);
    const double partitioned = cpu_seconds();
    double sum[2] = {0}, most[2] = {0};
    for (int k = 0; k < SAMPLES; k++)
        measure_exchange(&domain, k * ranks / SAMPLES, sum, most);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("| %d | %d | %.0f (%.0f) | %.0f (%.0f) | %.2f | %.2f | %ld |\n", mesh->element_count,
           ranks, sum[0] / SAMPLES, most[0], sum[1] / SAMPLES, most[1], connected - start,
           partitioned - connected, usage.ru_maxrss / 1024);
    (void)fflush(stdout);
    free(domain.owner);
    shapes_destroy(domain.shapes);
    topology_destroy(domain.topology);
    mesh_destroy(mesh);
}

int main(void)
{
    static const int cases[][2] = {{12, 16},    {22, 100},   {46, 100},   {46, 1000},
                                   {46, 10000}, {100, 1000}, {100, 10000}};
    printf("NORDER %d. Means (and maxima) are over %d ranks.\n\n", NORDER, SAMPLES);
    puts(
        "| Elements | Ranks | Neighbours | Values sent | Connecting, s | Partitioning, s | Peak MB "
        "|\n|---|---|---|---|---|---|---|");
    for (int k = 0; k < COUNT_OF(cases); k++)
        measure(cases[k][0], cases[k][1]);
    return STATUS_OK;
}
