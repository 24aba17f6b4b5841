/* Sound structures pass their validity checks, and each kind of damage is caught. */
#include "fixture.h"
#include "helmholtz_box.h"
#include "linear/sparse.h"

/* 9 or 18 elements, so that the last batch has padding. */
static HelmholtzBox *sample(int dim)
{
    return helmholtz_box_create((Box){dim, {3, 3, 2}, .periodic = {true}, .seed = 5}, 4, true);
}

static void a_damaged_mesh(void **state)
{
    (void)state;
    Mesh *mesh = box_mesh_create((Box){2, {2, 2}, .periodic = {true}});
    mesh_add_curve(mesh, (Curve){.element = 3, .side = 1, .kind = CURVE_CIRCLE, .c = {5}});
    ASSERT_CATCHES(mesh_is_valid(mesh), mesh->dim, 1);
    ASSERT_CATCHES(mesh_is_valid(mesh), mesh->element_count, 3);
    ASSERT_CATCHES(mesh_is_valid(mesh), mesh->curves[0].side, MAX_EDGES);
    ASSERT_CATCHES(mesh_is_valid(mesh), mesh->periodic[1].side[1].face, 4);
    ASSERT_CATCHES(mesh_is_valid(mesh), mesh->periodic[0].side[0].element, -1);
    mesh_destroy(mesh);
}

static void a_damaged_topology(void **state)
{
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        HelmholtzBox *problem = sample(dim);
        Topology *topology = problem->domain->topology;
        ElementTopology *middle = &topology->elements[4];
        FaceLink *link = middle->neighbour;
        while (link->element < 0)
            link++;
        ASSERT_CATCHES(topology_is_valid(topology), link->element, 4);
        ASSERT_CATCHES(topology_is_valid(topology), link->element, -1);
        ASSERT_CATCHES(topology_is_valid(topology), link->orientation,
                       link->orientation ^ ORIENT_FLIP_A);
        ASSERT_CATCHES(topology_is_valid(topology), link->periodic, true);
        ASSERT_CATCHES(topology_is_valid(topology), middle->vertex[0], middle->vertex[1]);
        ASSERT_CATCHES(topology_is_valid(topology), topology->face_count, topology->face_count - 1);
        helmholtz_box_destroy(problem);
    }
}

static void a_damaged_domain(void **state)
{
    (void)state;
    HelmholtzBox *problem = sample(2);
    Domain *domain = problem->domain;
    ASSERT_CATCHES(domain_is_valid(domain), domain->element[0], domain->element[1]);
    ASSERT_CATCHES(domain_is_valid(domain), domain->element[domain->element_count], 0);
    ASSERT_CATCHES(domain_is_valid(domain), domain->slot[2], -1);
    ASSERT_CATCHES(domain_is_valid(domain), domain->owner[2], 1);
    ASSERT_CATCHES(domain_is_valid(domain), domain->element_count, 8);
    ASSERT_CATCHES(domain_is_valid(domain), domain->kind[0], BATCH_KINDS);
    ASSERT_CATCHES(domain_is_valid(domain), domain->topology->vertex_count, 1);
    Domain *fluid = domain_create_fluid(domain, (const bool[9]){false});
    assert_true(domain_is_valid(fluid));
    domain_destroy(fluid);
    helmholtz_box_destroy(problem);
}

static void a_damaged_space_or_restriction(void **state)
{
    (void)state;
    HelmholtzBox *problem = sample(3);
    Space *space = problem->space;
    double *mass = (double *)space->mass;
    const int padding = space_index(space, space->domain->element_count, 0);
    ASSERT_CATCHES(space_is_valid(space), space->points, 16);
    ASSERT_CATCHES(space_is_valid(space), mass[5], 2 * mass[5]);
    ASSERT_CATCHES(space_is_valid(space), mass[padding], 1e-30);
    ASSERT_CATCHES(space_is_valid(space), space->volume, 1.001);
    Restriction *restriction = space->restriction;
    float *weights = (float *)restriction->product.inverse_multiplicity;
    ASSERT_CATCHES(restriction_is_valid(restriction), weights[0], 1.5F * weights[0]);
    ASSERT_CATCHES(restriction_is_valid(restriction), weights[padding], 1);
    ASSERT_CATCHES(space_is_valid(space), restriction->gather_scatter, NULL);
    helmholtz_box_destroy(problem);
}

static void a_damaged_mask(void **state)
{
    (void)state;
    HelmholtzBox *problem = sample(2);
    const Space *space = problem->space;
    Mask *mask = problem->mask;
    ASSERT_CATCHES(mask_is_valid(mask, space), mask->indices[1], mask->indices[0]);
    ASSERT_CATCHES(mask_is_valid(mask, space), mask->first[1], mask->first[1] - 1);
    ASSERT_CATCHES(mask_is_valid(mask, space), mask->faces[space->domain->slot[4]], 1);
    /* One copy of a node alone, which no assembled field could respect. */
    int index = space_index(space, space->domain->slot[4], 0), first[] = {0, 0, 0, 0, 0};
    for (int batch = index / LANES / space->points; batch < space->batch_count; batch++)
        first[batch + 1] = 1;
    const Mask lone = {(FaceSet[9]){0}, .count = 1, .indices = &index, .first = first};
    assert_false(mask_is_valid(&lone, space));
    helmholtz_box_destroy(problem);
}

static void a_damaged_sparse_matrix(void **state)
{
    (void)state;
    SparseEntry entries[] = {{0, 0, 2}, {0, 3, -1}, {3, 3, 2}};
    int unknowns[] = {0, 3};
    SparseMatrix matrix = {5, 3, entries, 2, unknowns};
    ASSERT_CATCHES(sparse_matrix_is_valid(&matrix), matrix.size, 3);
    ASSERT_CATCHES(sparse_matrix_is_valid(&matrix), entries[1].column, 2);
    ASSERT_CATCHES(sparse_matrix_is_valid(&matrix), entries[2].column, 0);
    ASSERT_CATCHES(sparse_matrix_is_valid(&matrix), unknowns[0], 3);
    Triplets triplets = triplets_gather(&COMM_SERIAL, entries, 3, 0, true);
    ASSERT_CATCHES(triplets_are_valid(&triplets, 4), triplets.rows[1], -1);
    ASSERT_CATCHES(triplets_are_valid(&triplets, 4), triplets.columns[2], 4);
    triplets_destroy(&triplets);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_damaged_mesh),   cmocka_unit_test(a_damaged_topology),
        cmocka_unit_test(a_damaged_domain), cmocka_unit_test(a_damaged_space_or_restriction),
        cmocka_unit_test(a_damaged_mask),   cmocka_unit_test(a_damaged_sparse_matrix)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
