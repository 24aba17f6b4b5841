#include "helmholtz_box.h"

#include <math.h>

#include "base/memory.h"
#include "fixture.h"

HelmholtzBox *helmholtz_box_create(Box box, int n, bool dirichlet)
{
    Error error;
    HelmholtzBox *problem = NEW(HelmholtzBox);
    problem->mesh = box_mesh_create(box);
    const Domain *domain = problem->domain =
        domain_create(&COMM_SERIAL, problem->mesh, (DomainOptions){0}, &error);
    ASSERT_OK(domain, &error);
    problem->space = space_create(domain, n);
    problem->laplacian = laplacian_create(problem->space, NULL);
    problem->faces = NEW_ARRAY(FaceSet, domain->batch_count * LANES);
    for (int slot = 0; dirichlet && slot < domain->element_count; slot++) {
        const FaceLink *links = domain->topology->elements[domain->element[slot]].neighbour;
        for (int face = 0; face < 2 * box.dim; face++)
            problem->faces[slot] |= (links[face].element < 0) << face;
    }
    problem->mask = mask_create(problem->space, problem->faces);
    problem->coupled =
        (Coupled){.count = 1, .parts = {{problem->laplacian, problem->mask, .diffusion = 1}}};
    return problem;
}

void helmholtz_box_destroy(HelmholtzBox *problem)
{
    mask_destroy(problem->mask);
    laplacian_destroy(problem->laplacian);
    space_destroy(problem->space);
    domain_destroy(problem->domain);
    mesh_destroy(problem->mesh);
    free(problem->faces);
    free(problem);
}

void helmholtz_box_warp(double x[3], const void *context)
{
    (void)context;
    const double shift = 0.06 * sin(M_PI * x[0]) * sin(M_PI * x[1]) * cos(x[2]);
    x[0] += shift;
    x[1] -= shift / 2;
}

Vec *helmholtz_box_sample(const HelmholtzBox *problem, Function function)
{
    const Space *space = problem->space;
    Vec *field = space_field(space);
    for (int batch = 0; batch < space->batch_count; batch++) {
        mapping_locate(space->mapping, batch);
        for (int k = 0; k < space->points * LANES; k++) {
            const int index = batch * space->points * LANES + k;
            double x[3] = {0};
            for (int c = 0; c < space->dim; c++)
                x[c] = space->mapping->position[c * space->points + k / LANES][k % LANES];
            ((double *)field)[index] = space_is_node(space, index) ? function(x) : 0;
        }
    }
    return field;
}

Vec *helmholtz_box_noise(const HelmholtzBox *problem, uint64_t seed)
{
    const Space *space = problem->space;
    Vec *field = space_field(space);
    for (size_t k = 0; k < space->size * LANES; k++)
        ((double *)field)[k] = box_random(&seed) - 0.5;
    restriction_make_continuous(space->restriction, 1, &field);
    for (int batch = 0; batch < space->batch_count; batch++)
        mask_clear(problem->mask, batch, field);
    return field;
}

double largest_difference(size_t size, const Vec *a, const Vec *b)
{
    double largest = 0;
    for (size_t k = 0; k < size * LANES; k++) {
        const double gap = fabs(((const double *)a)[k] - (b ? ((const double *)b)[k] : 0));
        largest = gap > largest || isnan(gap) ? gap : largest;
    }
    return largest;
}
