/* The identities on which conservation rests, for random fields on boxes, straight and curved
 * elements in scrambled frames. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "box_mesh.h"
#include "fixture.h"
#include "sem/hydrostatic.h"
#include "sem/mapping.h"
#include "sem/patch.h"
#include "sem/solenoidal.h"
#include "sem/staggered.h"

typedef struct {
    Mesh *mesh;
    Domain *domain;
    Space *space;
    Laplacian *laplacian;
    Coupled momentum;
    Staggered *staggered;
    Vec *u[MAX_COMPONENTS], *work[MAX_COMPONENTS], *pressure;
    uint64_t seed;
} Grid;

static void warp(double x[3], const void *context)
{
    const double shift = 0.04 * sin(5 * x[0] + 3 * x[1] + 4 * x[2]);
    for (int c = 0; c < *(const int *)context; c++)
        x[c] += (c - 1.4) * shift * (c == 1 ? x[1] : 1);
}

static void randomise(Grid *grid, double size)
{
    for (int c = 0; c < grid->space->dim; c++)
        for (size_t k = 0; k < grid->space->size * LANES; k++)
            ((double *)grid->u[c])[k] = size * (box_random(&grid->seed) - 0.5);
    restriction_make_continuous(grid->space->restriction, grid->space->dim, grid->u);
}

/* `form` is 0 for 2-D, 1 for axisymmetric and 2 for 3-D. There is one batch, and it is full. */
static void grid_set_up(Grid *grid, int form, BatchKind kind, int n)
{
    Error error;
    const int dim = form == 2 ? 3 : 2;
    const Box box = {
        dim, {2, LANES / 2, 1}, .map = kind == BATCH_BOX ? NULL : warp, .context = &dim, .seed = 3};
    *grid = (Grid){.mesh = box_mesh_create(box), .seed = n};
    const DomainOptions options = {.axisymmetric = form == 1, .moving = kind == BATCH_CURVED};
    grid->domain = domain_create(&COMM_SERIAL, grid->mesh, options, &error);
    ASSERT_OK(grid->domain, &error);
    Space *space = grid->space = space_create(grid->domain, n);
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        grid->u[c] = space_field(space);
        grid->work[c] = space_field(space);
    }
    randomise(grid, 0.01 / (n * n));
    for (size_t i = 0; space->radius && i < space->size; i++)
        grid->u[1][i] *= space->radius[i];
    if (kind == BATCH_CURVED)
        space_move(space, grid->work, grid->u, NULL, NULL);
    grid->laplacian = laplacian_create(space, NULL);
    grid->momentum = (Coupled){.count = dim, .parts = {{.laplacian = grid->laplacian}}};
    grid->staggered = staggered_create(&grid->momentum, grid->work, false);
    grid->pressure = NEW_ARRAY(Vec, grid->staggered->size);
    randomise(grid, 1);
}

static void grid_release(Grid *grid)
{
    staggered_destroy(grid->staggered);
    laplacian_destroy(grid->laplacian);
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        free(grid->u[c]);
        free(grid->work[c]);
    }
    free(grid->pressure);
    space_destroy(grid->space);
    domain_destroy(grid->domain);
    mesh_destroy(grid->mesh);
}

static void on_all_grids(void (*check)(Grid *grid))
{
    for (int form = 0; form < 3; form++) {
        for (int k = 0; k < BATCH_KINDS * (form == 2 ? 4 : 13); k++) {
            Grid grid;
            grid_set_up(&grid, form, k % BATCH_KINDS, 4 + k / BATCH_KINDS);
            check(&grid);
            grid_release(&grid);
        }
    }
}

/* The integral of f u . n over each element's faces; f may be NULL for 1. */
static Vec outflow(const Grid *grid, const Vec *f)
{
    FaceSet all[LANES];
    for (int slot = 0; slot < LANES; slot++)
        all[slot] = (FaceSet)((1 << 2 * grid->space->dim) - 1);
    Patch *patch = patch_create_from_set(grid->space, all);
    Vec sum = {0};
    for (int k = 0; k < patch->count; k++)
        for (int c = 0, at = patch->index[k]; c < grid->space->dim; c++)
            sum[at % LANES] += patch->area[k] * patch->frame[0][c][k] *
                               ((const double *)grid->u[c])[at] * (f ? ((const double *)f)[at] : 1);
    patch_destroy(patch);
    return sum;
}

static Vec power_of(const Grid *grid, Vec *const *force)
{
    Vec sum = {0};
    for (int c = 0; c < grid->space->dim; c++)
        for (int p = 0; p < grid->space->points; p++)
            sum += force[c][p] * grid->u[c][p];
    return sum;
}

static void check_net_flux(Grid *grid)
{
    Vec sum = {0};
    staggered_divergence(grid->staggered, 1, grid->u, grid->pressure);
    for (int q = 0; q < grid->staggered->points; q++)
        sum += grid->pressure[q];
    assert_true(vec_sum(vec_abs(sum)) > 1e-4);
    ASSERT_NEAR(vec_sum(vec_abs(sum - outflow(grid, NULL))), 0, 1e-13);
}

static void the_divergence_sums_to_each_elements_net_flux(void **state)
{
    (void)state;
    on_all_grids(check_net_flux);
}

static void check_uniform_flow(Grid *grid)
{
    for (int k = 0; k < grid->space->dim * grid->space->points; k++) {
        const int c = k / grid->space->points;
        grid->u[c][k % grid->space->points] = vec_all(c > 0 && grid->space->radius ? 0 : 1 + c);
    }
    staggered_divergence(grid->staggered, 1, grid->u, grid->pressure);
    for (int q = 0; q < grid->staggered->points; q++)
        ASSERT_NEAR(vec_sum(vec_abs(grid->pressure[q])), 0, 1e-14);
}

static void a_uniform_flow_has_none(void **state)
{
    (void)state;
    on_all_grids(check_uniform_flow);
}

static void check_transpose(Grid *grid)
{
    Vec square = {0};
    staggered_divergence(grid->staggered, 1, grid->u, grid->pressure);
    for (int q = 0; q < grid->staggered->points; q++)
        square += grid->pressure[q] * grid->pressure[q];
    staggered_force_batch(grid->staggered, 0, grid->pressure, grid->work);
    ASSERT_NEAR(vec_sum(power_of(grid, grid->work)) / vec_sum(square), 1, 1e-12);
}

static void the_pressure_force_is_its_transpose(void **state)
{
    (void)state;
    on_all_grids(check_transpose);
}

/* The power of gravity, grad phi, is that of phi on the faces, less that of a pressure. What D
 * takes off for the sake of a uniform flow is left over, here and in the solenoidal velocity. */
static void check_gravity(Grid *grid)
{
    const Space *space = grid->space;
    const double gravity[3] = {0.3, -1, 0.5};
    Hydrostatic *hydrostatic = hydrostatic_create(space);
    Vec *const *force = hydrostatic_begin(hydrostatic), *potential = space_field(space);
    mapping_locate(space->mapping, 0);
    for (int k = 0; k < space->dim * space->points; k++) {
        const int c = k / space->points % 3, p = k % space->points;
        potential[p] += gravity[c] * space->mapping->position[k];
        force[c][p] = gravity[c] * space->mass[p];
    }
    Interpolator *projection =
        interpolator_create_projecting(space->dim, &space->rule, &grid->staggered->to_nodes->from);
    interpolator_apply(projection, potential, grid->pressure);
    staggered_force_batch(grid->staggered, 0, grid->pressure, grid->work);
    hydrostatic_add(hydrostatic, 0, grid->work);
    ASSERT_NEAR(vec_sum(vec_abs(power_of(grid, grid->work) - outflow(grid, potential))), 0,
                grid->staggered->defects[0] ? 1e-7 : 1e-12);
    interpolator_destroy(projection);
    hydrostatic_destroy(hydrostatic);
    free(potential);
}

static void a_pressure_balances_gravity_on_any_element(void **state)
{
    (void)state;
    on_all_grids(check_gravity);
}

/* So a drag, taken at R u, has the power -|R u|^2. */
static void check_reconstruction(Grid *grid)
{
    const Space *space = grid->space;
    Hydrostatic *hydrostatic = hydrostatic_create(space);
    Vec *const *force = hydrostatic_begin(hydrostatic), square = {0};
    for (int c = 0; c < space->dim; c++)
        memcpy(grid->work[c], grid->u[c], space->size * sizeof(Vec));
    hydrostatic_reconstruct(hydrostatic, 0, grid->work);
    for (int c = 0; c < space->dim; c++) {
        for (int p = 0; p < space->points; p++) {
            force[c][p] = space->mass[p] * grid->work[c][p];
            square += force[c][p] * grid->work[c][p];
            grid->work[c][p] = (Vec){0};
        }
    }
    hydrostatic_add(hydrostatic, 0, grid->work);
    ASSERT_NEAR(vec_sum(power_of(grid, grid->work)) / vec_sum(square), 1, 1e-12);
    hydrostatic_destroy(hydrostatic);
}

static void the_reconstruction_is_the_adjoint_of_that_balance(void **state)
{
    (void)state;
    on_all_grids(check_reconstruction);
}

/* What divergence is left, at any point of the grid, is that in the pressure space. */
static void check_solenoidal(Grid *grid)
{
    const Space *space = grid->space;
    const Rule fine = rule_gauss(space->n + 2), *gauss = &grid->staggered->to_nodes->from;
    Solenoidal *solenoidal = solenoidal_create(space, &fine);
    Interpolator *on_fine = interpolator_create(space->dim, &fine, &fine);
    Interpolator *from_gauss = interpolator_create(space->dim, gauss, &fine);
    Mapping *mapping = mapping_create(&space->geometry, &fine);
    const int points = mapping->points;
    Vec *left = NEW_ARRAY(Vec, (size_t)2 * points), *flux = left + points, size = {0};
    staggered_divergence(grid->staggered, -1, grid->u, grid->pressure);
    for (int q = 0; q < grid->staggered->points; q++)
        grid->pressure[q] /= grid->staggered->mapping->weights[q];
    interpolator_apply(from_gauss, grid->pressure, left);
    const Vec *fluxes = solenoidal_fluxes(solenoidal, 0, grid->u, grid->u);
    mapping_locate(mapping, 0);
    for (int d = 0; d < space->dim; d++) {
        for (int p = 0; p < points; p++)
            flux[p] = fluxes[d * points + p] *
                      (space->radius ? mapping->position[points + p] : vec_all(1));
        contract(&on_fine->derivative, integer_power(fine.n, d),
                 integer_power(fine.n, space->dim - 1 - d), flux, left, true);
    }
    for (int p = 0; p < points; p++)
        size = vec_max(size, vec_abs(left[p]));
    ASSERT_NEAR(vec_largest(size), 0, grid->staggered->defects[0] ? 1e-5 : 1e-11);
    free(left);
    mapping_destroy(mapping);
    interpolator_destroy(from_gauss);
    interpolator_destroy(on_fine);
    solenoidal_destroy(solenoidal);
}

static void the_solenoidal_velocity_has_no_other_divergence(void **state)
{
    (void)state;
    on_all_grids(check_solenoidal);
}

/* By the power method: no mode of the explicit term decays faster than the step allows. */
static void check_grad_div(Grid *grid)
{
    const Space *space = grid->space;
    const double step = 1e6;
    const Rule fine = rule_gauss(space->n + 1);
    Solenoidal *solenoidal = solenoidal_create(space, &fine);
    Vec *carrier[MAX_COMPONENTS] = {space_field(space), NULL, NULL}, decay = {0};
    carrier[1] = carrier[2] = carrier[0];
    for (int p = 0; p < space->points; p++)
        carrier[0][p] = vec_all(1);
    for (int round = 0; round < 30; round++) {
        for (int k = 0; k < space->dim * space->points; k++)
            grid->work[k / space->points][k % space->points] = (Vec){0};
        solenoidal_fluxes(solenoidal, 0, carrier, grid->u);
        solenoidal_add_grad_div(solenoidal, 0, grid->u, step, 0, grid->work);
        Vec energy = {0}, power = {0};
        for (int k = 0; k < space->dim * space->points; k++) {
            const int p = k % space->points;
            Vec *u = &grid->u[k / space->points][p], force = grid->work[k / space->points][p];
            force *= step * (space->radius ? space->radius[p] : vec_all(1));
            energy += space->mass[p] * *u * *u;
            power += force * *u;
            *u = force * vec_inverse(space->mass[p]);
        }
        decay = power / energy;
    }
    assert_true(vec_largest(decay) > 0.35 && vec_largest(decay) < 0.5);
    free(carrier[0]);
    solenoidal_destroy(solenoidal);
}

static void grad_div_is_stable_at_any_step(void **state)
{
    (void)state;
    on_all_grids(check_grad_div);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_divergence_sums_to_each_elements_net_flux),
        cmocka_unit_test(a_uniform_flow_has_none),
        cmocka_unit_test(the_pressure_force_is_its_transpose),
        cmocka_unit_test(a_pressure_balances_gravity_on_any_element),
        cmocka_unit_test(the_reconstruction_is_the_adjoint_of_that_balance),
        cmocka_unit_test(the_solenoidal_velocity_has_no_other_divergence),
        cmocka_unit_test(grad_div_is_stable_at_any_step)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
