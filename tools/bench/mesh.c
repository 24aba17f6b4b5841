#include "tools/bench/mesh.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#include "base/memory.h"

double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

void require(bool ok, const Error *error)
{
    if (ok)
        return;
    fprintf(stderr, "%s\n", error->message);
    exit((int)error->status);
}

Mesh *wavy_mesh(int dim, int across)
{
    Mesh *mesh = mesh_create(dim, integer_power(across, dim));
    for (int e = 0; e < mesh->element_count; e++) {
        for (int k = 0; k < 1 << dim; k++) {
            const int at[3] = {e % across + k % 2, e / across % across + k / 2 % 2,
                               e / across / across + k / 4};
            for (int c = 0; c < 3; c++)
                mesh->elements[e].corner[k][c] =
                    c < dim ? at[c] + 0.1 * sin(at[0] + 2 * at[1] + 3 * at[2] + c) : 0;
        }
    }
    return mesh;
}

Poisson poisson_create(int dim, int across, int n)
{
    Error error;
    Poisson poisson = {.mesh = wavy_mesh(dim, across)};
    const Domain *domain = poisson.domain =
        domain_create(&COMM_SERIAL, poisson.mesh, (DomainOptions){0}, &error);
    require(domain, &error);
    poisson.space = space_create(domain, n);
    poisson.laplacian = laplacian_create(poisson.space, NULL);
    FaceSet *faces = NEW_ARRAY(FaceSet, domain->batch_count * LANES);
    for (int slot = 0; slot < domain->element_count; slot++) {
        const FaceLink *links = domain->topology->elements[domain->element[slot]].neighbour;
        for (int face = 0; face < 2 * dim; face++)
            faces[slot] |= (links[face].element < 0) << face;
    }
    poisson.mask = mask_create(poisson.space, faces);
    poisson.helmholtz = (Helmholtz){poisson.laplacian, poisson.mask, .diffusion = 1};
    free(faces);
    return poisson;
}

void poisson_destroy(Poisson *poisson)
{
    mask_destroy(poisson->mask);
    laplacian_destroy(poisson->laplacian);
    space_destroy(poisson->space);
    domain_destroy(poisson->domain);
    mesh_destroy(poisson->mesh);
}
