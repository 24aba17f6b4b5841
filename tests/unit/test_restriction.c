/* The identities of the restriction, the inner product and the inverse mass, on skew elements in
 * scrambled frames, with padding in the last batch. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"
#include "helmholtz_box.h"

enum { N = 5 };

static HelmholtzBox *sample(int dim)
{
    return helmholtz_box_create(
        (Box){dim, {3, 3, 2}, .periodic = {true}, .map = helmholtz_box_warp, .seed = 2}, N, false);
}

static void the_inner_product_counts_each_unknown_once(void **state)
{
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        HelmholtzBox *problem = sample(dim);
        const Space *space = problem->space;
        VecF *ones = space_field_single(space);
        for (size_t i = 0; i < space->size; i++)
            ones[i] += 1;
        const int unknowns = 3 * (N - 1) * (3 * (N - 1) + 1) * (dim == 3 ? 2 * (N - 1) + 1 : 1);
        ASSERT_NEAR(inner_product_single(space->product, ones, ones), unknowns, 1e-9);
        free(ones);
        helmholtz_box_destroy(problem);
    }
}

/* With b = Q Q' B u: inv(B) b = u, the norm of b is the root mean square of u, and Q Q' W b = b. */
static void the_inverse_mass_and_the_norm_undo_the_mass(void **state)
{
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        HelmholtzBox *problem = sample(dim);
        const Space *space = problem->space;
        Vec *u = helmholtz_box_noise(problem, 1), *b = space_field(space), *c = space_field(space);
        for (size_t i = 0; i < space->size; i++)
            b[i] = space->mass[i] * u[i];
        restriction_assemble(space->restriction, 1, &b, NULL);
        ASSERT_NEAR(inner_product_norm(space->product, b), space_rms(space, 1, &u), 1e-7);

        restriction_localise(space->restriction, b, c);
        restriction_assemble(space->restriction, 1, &c, NULL);
        ASSERT_NEAR(largest_difference(space->size, b, c), 0, 1e-17);

        InverseMass *inverse = inverse_mass_create(space->restriction, space->mass);
        inverse_mass_apply(inverse, b);
        ASSERT_NEAR(largest_difference(space->size, b, u), 0, 1e-15);
        inverse_mass_destroy(inverse);
        free(u);
        free(b);
        free(c);
        helmholtz_box_destroy(problem);
    }
}

static double periodic_wave(const double x[3])
{
    return sin(2 * M_PI * x[0]) + x[1] * x[2];
}

static void a_continuous_field_is_left_as_it_is(void **state)
{
    (void)state;
    HelmholtzBox *problem = sample(3);
    const Space *space = problem->space;
    Vec *u = helmholtz_box_sample(problem, periodic_wave);
    Vec *mean = memcpy(space_field(space), u, space->size * sizeof(Vec));
    restriction_make_continuous(space->restriction, 1, &mean);
    ASSERT_NEAR(largest_difference(space->size, mean, u), 0, 1e-14);
    free(u);
    free(mean);
    helmholtz_box_destroy(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_inner_product_counts_each_unknown_once),
        cmocka_unit_test(the_inverse_mass_and_the_norm_undo_the_mass),
        cmocka_unit_test(a_continuous_field_is_left_as_it_is)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
