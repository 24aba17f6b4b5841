/* Packing a rank's elements into batches. */
#include "box_mesh.h"
#include "fixture.h"

#include "base/memory.h"
#include "mesh/partition.h"
#include "sem/domain.h"

/* Boxes become trapezoids beyond x = 0.4. */
static void flare(double x[3], const void *context)
{
    (void)context;
    x[1] *= x[0] > 0.4 ? x[0] + 0.6 : 1;
}

static bool touches_other_rank(const Domain *domain, int element)
{
    const ElementTopology *all = domain->topology->elements;
    const int corners = 1 << domain->dim;
    for (int other = 0; other < domain->mesh->element_count; other++)
        for (int k = 0; k < corners * corners && domain->slot[other] < 0; k++)
            if (all[element].vertex[k / corners] == all[other].vertex[k % corners])
                return true;
    return false;
}

/* Returns the number of batches that are computed while the messages travel. */
static int check_batches(const Domain *domain)
{
    int *costs =
        packing_costs(&(PackingInput){domain->mesh, domain->topology, .shapes = domain->shapes});
    int owned = 0, inner = 0;
    for (int element = 0; element < domain->mesh->element_count; element++)
        owned += domain->owner[element] == domain->comm.rank;
    assert_int_equal(domain->element_count, owned);
    for (int batch = 0; batch < domain->batch_count; batch++) {
        bool border = false;
        for (int slot = batch * LANES; slot < (batch + 1) * LANES && slot < owned; slot++) {
            const int element = domain->element[slot];
            assert_int_equal(domain->owner[element], domain->comm.rank);
            assert_int_equal(domain->slot[element], slot);
            if (domain->kind[batch] == BATCH_BOX)
                assert_int_equal(costs[element], costs[0]);
            border |= touches_other_rank(domain, element);
        }
        assert_false(border && inner > 0);
        inner += !border;
    }
    free(costs);
    return inner;
}

static void batches_on_the_border_come_first(void **state)
{
    (void)state;
    uint64_t random = 5;
    int inner = 0;
    for (uint64_t seed = 1; seed <= 60; seed++) {
        Box box = {.dim = 2 + (int)(seed % 2), .seed = seed, .map = flare};
        for (int axis = 0; axis < box.dim; axis++)
            box.count[axis] = 3 + box_random_below(&random, box.dim == 3 ? 6 : 18);
        Error error;
        Mesh *mesh = box_mesh_create(box);
        const int ranks = 2 + box_random_below(&random, 3);
        Domain *domain = NEW(Domain);
        *domain = (Domain){.comm = {.rank = box_random_below(&random, ranks), .size = ranks},
                           .dim = box.dim,
                           .mesh = mesh,
                           .topology = topology_create(mesh, &error),
                           .shapes = shapes_create(mesh, &error)};
        domain->owner = partition_elements(domain->topology, NULL, ranks, &error);
        domain_pack(domain, &(DomainOptions){0});
        inner += check_batches(domain);
        domain_destroy(domain);
        mesh_destroy(mesh);
    }
    assert_true(inner > 60);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(batches_on_the_border_come_first)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
