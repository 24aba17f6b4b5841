/* Sharing elements among ranks: even, compact and repeatable. */
#include "box_mesh.h"
#include "fixture.h"

#include "base/memory.h"
#include "mesh/partition.h"

/* Checks the shares, and returns the number of faces between ranks. */
static int cut_of(const Mesh *mesh, const int *costs, int rank_count)
{
    Error error;
    Topology *topology = topology_create(mesh, &error);
    ASSERT_OK(topology, &error);
    const int count = mesh->element_count;
    int *ranks = partition_elements(topology, costs, rank_count, &error);
    int *again = partition_elements(topology, costs, rank_count, &error);
    assert_memory_equal(ranks, again, (size_t)count * sizeof *ranks);
    int *shares = NEW_ARRAY(int, rank_count);
    int cut = 0, total = 0, dearest = 1;
    for (int element = 0; element < count; element++) {
        assert_in_range(ranks[element], 0, rank_count - 1);
        const int cost = costs ? costs[element] : 1;
        shares[ranks[element]] += cost;
        total += cost;
        dearest = cost > dearest ? cost : dearest;
        for (int face = 0; face < 2 * mesh->dim; face++) {
            const int other = topology->elements[element].neighbour[face].element;
            cut += other > element && ranks[other] != ranks[element];
        }
    }
    const int fair = (total + rank_count - 1) / rank_count;
    for (int rank = 0; rank < rank_count; rank++)
        assert_in_range(shares[rank], rank < count, fair + fair / 200 + dearest - 1);
    free(shares);
    free(again);
    free(ranks);
    topology_destroy(topology);
    return cut;
}

static void shares_are_even_on_any_mesh(void **state)
{
    (void)state;
    uint64_t random = 3;
    for (uint64_t seed = 1; seed <= 200; seed++) {
        Box box = {.dim = 2 + (int)(seed % 2), .seed = seed, .shuffle = true};
        for (int axis = 0; axis < box.dim; axis++) {
            box.count[axis] = 1 + box_random_below(&random, box.dim == 3 ? 6 : 14);
            box.periodic[axis] = seed % 3 == 0;
        }
        Mesh *mesh = box_mesh_create(box);
        if (seed % 3 == 1) /* keeping some of the shuffled elements leaves islands */
            mesh->element_count = 1 + box_random_below(&random, mesh->element_count);
        cut_of(mesh, NULL, 1 + box_random_below(&random, 20));
        int *costs = NEW_ARRAY(int, mesh->element_count);
        for (int element = 0; element < mesh->element_count; element++)
            costs[element] = mesh->elements[element].corner[0][0] < 0.4 ? 4 : 3;
        cut_of(mesh, costs, 1 + box_random_below(&random, 1 + mesh->element_count / 8));
        free(costs);
        mesh_destroy(mesh);
    }
}

static void cuts_are_near_the_best(void **state)
{
    (void)state;
    Mesh *mesh = box_mesh_create((Box){.dim = 3, .count = {24, 6, 6}, .seed = 1, .shuffle = true});
    for (int ranks = 2; ranks <= 4; ranks++)
        assert_in_range(cut_of(mesh, NULL, ranks), 36 * (ranks - 1), 45 * (ranks - 1));
    mesh_destroy(mesh);
}

static void large_shares_hold_their_part_of_either_kind(void **state)
{
    (void)state;
    enum { RANKS = 3, DEAR = 4 };
    Error error;
    Mesh *mesh = box_mesh_create((Box){.dim = 3, .count = {7, 7, 36}});
    Topology *topology = topology_create(mesh, &error);
    ASSERT_OK(topology, &error);
    int *costs = NEW_ARRAY(int, mesh->element_count), held[RANKS][2] = {{0}}, all[2] = {0};
    for (int element = 0; element < mesh->element_count; element++)
        costs[element] = element < mesh->element_count / 3 ? DEAR : DEAR - 1;
    int *ranks = partition_elements(topology, costs, RANKS, &error);
    for (int element = 0; element < mesh->element_count; element++) {
        held[ranks[element]][costs[element] == DEAR]++;
        all[costs[element] == DEAR]++;
    }
    for (int k = 0; k < 2 * RANKS; k++)
        assert_in_range(100 * RANKS * held[k / 2][k % 2], 95 * all[k % 2], 105 * all[k % 2]);
    free(ranks);
    free(costs);
    topology_destroy(topology);
    mesh_destroy(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(large_shares_hold_their_part_of_either_kind),
        cmocka_unit_test(shares_are_even_on_any_mesh), cmocka_unit_test(cuts_are_near_the_best)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
