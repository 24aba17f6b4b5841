/* Block vectors, and bordering for any number of scalar unknowns. */
#include <math.h>

#include "base/memory.h"
#include "fixture.h"
#include "helmholtz_box.h"
#include "linear/bordering.h"

/* A vector field and a scalar one on 9 elements, and `count` scalars. */
static BlockLayout layout_create(const Space *space, int count)
{
    BlockLayout layout = {.comm = &space->domain->comm};
    for (int components = 2; components > 0; components--)
        block_layout_add_field(&layout, (FieldBlock){space->restriction, space->mass, space->volume,
                                                     components, .points = space->points});
    block_layout_add_scalars(&layout, count);
    return layout;
}

static void blocks_are_measured_one_by_one(void **state)
{
    (void)state;
    HelmholtzBox *box = helmholtz_box_create((Box){2, {3, 3}, .high = {2, 3}}, 4, false);
    const Space *space = box->space;
    BlockLayout layout = layout_create(space, 1);
    const BlockVector x = block_vector_create(&layout), f = block_vector_create(&layout);
    static const double levels[] = {3, 4, -7};
    for (int k = 0; k < 3; k++) {
        Vec *u = block_vector_field(x, k / 2, k % 2), *source = block_vector_field(f, k / 2, k % 2);
        for (size_t i = 0; i < space->size; i++) {
            u[i] = vec_all(levels[k]);
            source[i] = levels[k] * space->mass[i];
        }
        restriction_assemble(space->restriction, 1, &source, NULL);
    }
    x.scalars[0] = f.scalars[0] = 100;
    double sizes[2], norms[2];
    block_vector_sizes(x, sizes);
    block_vector_norms(f, norms);
    for (int b = 0; b < 2; b++) {
        ASSERT_NEAR(sizes[b], b ? 7 : 5, 1e-13);
        ASSERT_NEAR(norms[b], b ? 7 : 5, 1e-6);
    }
    block_vector_destroy(x);
    block_vector_destroy(f);
    block_layout_clear(&layout);
    helmholtz_box_destroy(box);
}

static void a_damaged_vector_is_caught(void **state)
{
    (void)state;
    HelmholtzBox *box = helmholtz_box_create((Box){2, .count = {3, 3}}, 4, false);
    BlockLayout layout = layout_create(box->space, LANES + 1);
    BlockVector x = block_vector_create(&layout);
    ASSERT_CATCHES(block_vector_is_valid(x), x.scalars[LANES + 1], 1);
    ASSERT_CATCHES(block_vector_is_valid(x), x.scalars, x.scalars + 1);
    ASSERT_CATCHES(block_vector_is_valid(x), layout.scalar_count, LANES);
    ASSERT_CATCHES(block_vector_is_valid(x), layout.blocks[1].first, 0);
    ASSERT_CATCHES(block_vector_is_valid(x), layout.blocks[0].components, 1);
    block_vector_destroy(x);
    block_layout_clear(&layout);
    helmholtz_box_destroy(box);
}

/* A is diagonal, and G and C are dense and unrelated. With a context, column 1 of G is 0. */
static double entry_of_a(size_t i)
{
    return 2 + sin((double)i);
}

static double entry_of_g(size_t i, int k)
{
    return cos(0.1 * (double)i * (k + 1));
}

static double entry_of_c(int k, size_t i)
{
    return entry_of_g(i, k) + 0.5 * entry_of_g(i, k + 1);
}

static bool solve(void *context, BlockVector f, BlockVector x, Error *error)
{
    (void)context;
    (void)error;
    block_vector_zero(x);
    for (size_t i = 0; i < x.layout->field_size * LANES; i++)
        ((double *)x.values)[i] = ((const double *)f.values)[i] / entry_of_a(i);
    return true;
}

static void column(void *context, int k, BlockVector f)
{
    for (size_t i = 0; i < f.layout->field_size * LANES; i++)
        ((double *)f.values)[i] = context && k == 1 ? 0 : entry_of_g(i, k);
}

static void rows(void *context, BlockVector x, double *values)
{
    (void)context;
    for (int k = 0; k < x.layout->scalar_count; k++) {
        values[k] = 0;
        for (size_t i = 0; i < x.layout->field_size * LANES; i++)
            values[k] += entry_of_c(k, i) * ((const double *)x.values)[i];
    }
}

static void check_bordering(const Space *space, int count)
{
    BlockLayout layout = layout_create(space, count);
    const BlockVector exact = block_vector_create(&layout), rhs = block_vector_create(&layout),
                      x = block_vector_create(&layout);
    uint64_t seed = 1;
    for (size_t i = 0; i < layout.field_size * LANES + count; i++)
        ((double *)exact.values)[i] = box_random(&seed) - 0.5;
    for (size_t i = 0; i < layout.field_size * LANES; i++) {
        ((double *)rhs.values)[i] = entry_of_a(i) * ((double *)exact.values)[i];
        for (int k = 0; k < count; k++)
            ((double *)rhs.values)[i] -= entry_of_g(i, k) * exact.scalars[k];
    }
    rows(NULL, exact, rhs.scalars);
    Error error;
    Bordering *bordering = bordering_create(&layout, (BorderedSystem){NULL, solve, column, rows});
    ASSERT_OK(bordering_update(bordering, &error) && bordering_solve(bordering, rhs, x, &error),
              &error);
    ASSERT_NEAR(largest_difference(layout.size, x.values, exact.values), 0, 1e-13);
    assert_true(block_vector_is_valid(x));
    bordering_destroy(bordering);

    bordering = bordering_create(&layout, (BorderedSystem){&layout, solve, column, rows});
    assert_int_equal(bordering_update(bordering, &error), count < 2);
    bordering_destroy(bordering);
    block_vector_destroy(exact);
    block_vector_destroy(rhs);
    block_vector_destroy(x);
    block_layout_clear(&layout);
}

static void bordering_is_exact_for_any_number_of_scalars(void **state)
{
    (void)state;
    HelmholtzBox *box = helmholtz_box_create((Box){2, .count = {3, 3}}, 4, false);
    for (int count = 0; count <= LANES + 2; count++)
        check_bordering(box->space, count);
    helmholtz_box_destroy(box);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_are_measured_one_by_one),
        cmocka_unit_test(a_damaged_vector_is_caught),
        cmocka_unit_test(bordering_is_exact_for_any_number_of_scalars)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
