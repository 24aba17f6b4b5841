/* The problem that the benchmarks in C share. */
#ifndef LOBATTO_TOOLS_BENCH_MESH_H
#define LOBATTO_TOOLS_BENCH_MESH_H

#include "sem/helmholtz.h"

/* A square or cube of across^dim elements, all of them deformed. */
Mesh *wavy_mesh(int dim, int across);

/* The Laplacian on such a mesh, prescribed on the whole boundary, on one rank. */
typedef struct {
    Mesh *mesh;
    Domain *domain;
    Space *space;
    Laplacian *laplacian;
    Mask *mask;
    Helmholtz helmholtz;
} Poisson;

Poisson poisson_create(int dim, int across, int n);
void poisson_destroy(Poisson *poisson);

/* Processor time, which other work on the machine disturbs less than wall time. */
double cpu_seconds(void);

/* Ends the program with the error's message unless `ok`. */
void require(bool ok, const Error *error);

#endif
