/* Assembly, derivatives, convection and point location on whole meshes, in scrambled frames. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "box_mesh.h"
#include "fixture.h"
#include "sem/basis/element.h"
#include "sem/basis/locator.h"
#include "sem/blending.h"
#include "sem/convection.h"
#include "sem/gradient.h"

typedef struct {
    Mesh *mesh;
    Domain *domain;
    Space *space;
    double *x; /* [dim][point] of one element */
} Grid;

static void warp(double x[3], const void *context)
{
    const double shift = 0.04 * sin(5 * x[0] + 3 * x[1] + 4 * x[2]);
    for (int c = 0; c < *(const int *)context; c++)
        x[c] += (c - 1.4) * shift;
}

static Grid grid_create(Box box, int n)
{
    Error error;
    box.shuffle = true;
    box.context = &box.dim;
    Grid grid = {.mesh = box_mesh_create(box)};
    grid.domain = domain_create(&COMM_SERIAL, grid.mesh, (DomainOptions){0}, &error);
    ASSERT_OK(grid.domain, &error);
    grid.space = space_create(grid.domain, n);
    grid.x = NEW_ARRAY(double, 3 * grid.space->points);
    return grid;
}

static void grid_destroy(Grid *grid)
{
    space_destroy(grid->space);
    domain_destroy(grid->domain);
    mesh_destroy(grid->mesh);
    free(grid->x);
}

static const double *positions(void *context, int slot)
{
    const Grid *grid = context;
    shapes_evaluate(grid->domain->shapes, grid->domain->element[slot], grid->space->n,
                    grid->space->rule.points, grid->x);
    return grid->x;
}

static Vec *random_vectors(size_t count, uint64_t *seed)
{
    Vec *values = NEW_ARRAY(Vec, count);
    for (size_t k = 0; k < count * LANES; k++)
        ((double *)values)[k] = box_random(seed) - 0.5;
    return values;
}

static double dot(size_t count, const Vec *a, const Vec *b)
{
    Vec sum = {0};
    for (size_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    return vec_sum(sum);
}

/* Whole numbers make every order of summation exact, in both precisions. */
static void check_assembly(Box box, int n, uint64_t *seed)
{
    Grid grid = grid_create(box, n);
    const Space *space = grid.space;
    const int points = space->points, nodes = grid.domain->element_count * points;
    Vec *fields[2] = {space_field(space), space_field(space)};
    VecF *single = space_field_single(space);
    int64_t *numbers = NEW_ARRAY(int64_t, nodes);
    double *sums = NEW_ARRAY(double, nodes);
    for (int k = 0; k < nodes; k++) {
        const int at = space_index(space, k / points, k % points);
        const int value = box_random_below(seed, 1000);
        if (k % points == 0)
            topology_number_nodes(grid.domain->topology, grid.domain->element[k / points], n,
                                  numbers + k);
        ((double *)fields[0])[at] = ((float *)single)[at] = (float)value;
        ((double *)fields[1])[at] = -value;
        sums[numbers[k]] += value;
    }
    restriction_assemble(space->restriction, 2, fields, NULL);
    restriction_assemble_single(space->restriction, 1, &single, NULL);
    for (int k = 0; k < nodes; k++) {
        const int at = space_index(space, k / points, k % points);
        ASSERT_NEAR(((double *)fields[0])[at], sums[numbers[k]], 0);
        ASSERT_NEAR(((double *)fields[1])[at], -sums[numbers[k]], 0);
        ASSERT_NEAR(((float *)single)[at], sums[numbers[k]], 0);
    }
    free(fields[0]);
    free(fields[1]);
    free(single);
    free(numbers);
    free(sums);
    grid_destroy(&grid);
}

static void assembly_is_a_sum_by_node_number(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 120; trial++) {
        Box box = {.dim = 2 + trial % 2, .seed = trial % 5};
        for (int c = 0; c < box.dim; c++) {
            box.count[c] = 1 + box_random_below(&seed, box.dim == 2 ? 7 : 4);
            box.periodic[c] = box_random_below(&seed, 3) > 0;
        }
        check_assembly(box, 2 + box_random_below(&seed, box.dim == 2 ? 15 : 6), &seed);
    }
}

/* On the first batch, which is full. */
static void check_adjoints(const Space *space, const Rule *rule, uint64_t *seed)
{
    Gradient *gradient = gradient_create(space, rule);
    const size_t dim = space->dim, n = space->points, m = gradient->points;
    Vec *u = random_vectors(3 * n, seed), *v = random_vectors(3 * m, seed);
    Vec *from_u = NEW_ARRAY(Vec, 3 * m), *from_v = NEW_ARRAY(Vec, 3 * n);
    gradient_batch(gradient, 0, u, (Vec *[]){from_u, from_u + m, from_u + 2 * m});
    gradient_transpose_batch(gradient, 0, (Vec *[]){v, v + m, v + 2 * m}, from_v);
    ASSERT_NEAR(dot(dim * m, v, from_u), dot(n, u, from_v), 1e-13);
    divergence_batch(gradient, 0, (Vec *[]){u, u + n, u + 2 * n}, from_u);
    divergence_transpose_batch(gradient, 0, v, (Vec *[]){from_v, from_v + n, from_v + 2 * n});
    ASSERT_NEAR(dot(m, v, from_u), dot(dim * n, u, from_v), 1e-13);
    assert_true(fabs(dot(m, v, from_u)) > 1e-7);
    interpolator_apply(gradient->interpolator, u, from_u);
    interpolator_transpose(gradient->interpolator, v, from_v);
    ASSERT_NEAR(dot(m, v, from_u), dot(n, u, from_v), 1e-11);
    gradient_destroy(gradient);
    free(u);
    free(v);
    free(from_u);
    free(from_v);
}

static void transposes_are_adjoints(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int form = 0; form < 4; form++) {
        for (int n = 4; n <= (form & 1 ? 10 : MAX_ORDER); n++) {
            const Box box = {2 + (form & 1), {4, 2, 1}, .map = form & 2 ? warp : NULL, .seed = 3};
            Grid grid = grid_create(box, n);
            const Rule gauss = rule_gauss(n - 2);
            check_adjoints(grid.space, &gauss, &seed);
            check_adjoints(grid.space, &grid.space->rule, &seed);
            grid_destroy(&grid);
        }
    }
}

/* A sum of powers of the coordinates: factors[axis] x^degree. */
static Vec *power_field(Grid *grid, const double factors[3], int degree)
{
    const Space *space = grid->space;
    Vec *field = space_field(space);
    for (int slot = 0; slot < grid->domain->element_count; slot++) {
        const double *x = positions(grid, slot);
        for (int k = 0; k < space->dim * space->points; k++)
            ((double *)field)[space_index(space, slot, k % space->points)] +=
                factors[k / space->points] * pow(x[k], degree);
    }
    return field;
}

/* The integral of v (c . grad f), with fields = {c..., f}. */
static double convected(const Space *space, bool dealias, Vec *const *fields, const Vec *v)
{
    Convection *convection = convection_create(space, space->dim + 1, false, dealias);
    Vec *local = NEW_ARRAY(Vec, space->points), *parts[4], *out[4] = {NULL};
    out[space->dim] = local;
    double sum = 0;
    for (size_t batch = 0; batch < (size_t)space->batch_count; batch++) {
        for (int k = 0; k <= space->dim; k++)
            parts[k] = fields[k] + batch * space->points;
        convection_batch(convection, (int)batch, parts, out);
        sum += dot(space->points, v + batch * space->points, local);
    }
    convection_destroy(convection);
    free(local);
    return sum;
}

/* With c = (x^N, 0, 0) and v = f = x^N, the integral over the unit box is 1 / 3. */
static void convection_is_exact_on_boxes(void **state)
{
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        for (int n = 3; n <= MAX_ORDER; n++) {
            Grid grid = grid_create((Box){dim, {1, 2, 1}, .seed = n}, n);
            Vec *power = power_field(&grid, (const double[]){1, 0, 0}, n - 1);
            Vec *zero = space_field(grid.space);
            Vec *const fields[] = {power, zero, dim == 2 ? power : zero, power};
            ASSERT_NEAR(convected(grid.space, true, fields, power), 1.0 / 3, 1e-13);
            assert_true(fabs(convected(grid.space, false, fields, power) - 1.0 / 3) > 1e-11);
            free(power);
            free(zero);
            grid_destroy(&grid);
        }
    }
}

/* The same kernel in single precision, with different numbers in every lane of both halves. */
static void paired_convection_agrees_with_double(void **state)
{
    (void)state;
    for (int k = 0; k < 2 * (MAX_ORDER - 1); k++) {
        const int dim = 2 + k % 2, n = 2 + k / 2, points = integer_power(n, dim);
        const int inputs = points + dim * integer_power(DEALIASED_POINTS(n), dim);
        Grid grid = grid_create((Box){dim, {1, 1, 1}, .seed = n}, n);
        Convection *convection = convection_create(grid.space, dim + 1, false, true);
        const ConvectionMatrices *matrices = convection_matrices(convection);
        const int size = inputs + points + convection_scratch_size(n);
        VecPair *pairs = NEW_ARRAY(VecPair, size);
        Vec *values = NEW_ARRAY(Vec, size);
        for (int i = 0; i < inputs * 2 * LANES; i++)
            pairs[i / (2 * LANES)][i % (2 * LANES)] = (float)(i % 1009 * i % 1013) / 1013;
        convect_dealiased_paired(matrices, pairs + points, pairs, pairs + inputs,
                                 pairs + inputs + points);
        for (int half = 0; half < 2; half++) {
            for (int i = 0; i < inputs * LANES; i++)
                values[i / LANES][i % LANES] = pairs[i / LANES][half * LANES + i % LANES];
            convect_dealiased(matrices, values + points, values, values + inputs,
                              values + inputs + points);
            for (int i = inputs * LANES; i < (inputs + points) * LANES; i++)
                ASSERT_NEAR(pairs[i / LANES][half * LANES + i % LANES],
                            values[i / LANES][i % LANES], 1e-6);
        }
        free(pairs);
        free(values);
        convection_destroy(convection);
        grid_destroy(&grid);
    }
}

/* With c = (1, 1, 1) and f = x + 2 y + 4 z, the integral of c . grad f is 3 or 7 volumes. */
static void convection_is_exact_for_linear_fields_on_any_element(void **state)
{
    (void)state;
    for (int form = 0; form < 4; form++) {
        const int dim = 2 + (form & 1);
        Grid grid = grid_create((Box){dim, {3, 3, 2}, .map = warp, .seed = 4}, 5);
        Vec *one = power_field(&grid, (const double[]){1, 0, 0}, 0);
        Vec *f = power_field(&grid, (const double[]){1, 2, 4}, 1);
        ASSERT_NEAR(
            convected(grid.space, form & 2, (Vec *[]){one, one, dim == 2 ? f : one, f}, one),
            (dim == 2 ? 3 : 7) * grid.space->volume, 1e-12);
        free(one);
        free(f);
        grid_destroy(&grid);
    }
}

/* c = (y^N, 0, 0) has no divergence and crosses no boundary of a box that is periodic in x. */
static void dealiased_convection_is_skew(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int dim = 2; dim <= 3; dim++) {
        for (int n = 3; n <= 11; n += 2) {
            Grid grid = grid_create((Box){dim, {4, 2, 1}, .periodic = {true}, .seed = 6}, n);
            const Space *space = grid.space;
            Vec *c = power_field(&grid, (const double[]){0, 1, 0}, n - 1),
                *zero = space_field(space);
            Vec *u = random_vectors(space->size, &seed), *v = random_vectors(space->size, &seed);
            restriction_make_continuous(space->restriction, 2, (Vec *[]){u, v});
            const double one =
                convected(space, true, (Vec *[]){c, zero, dim == 2 ? u : zero, u}, v);
            assert_true(fabs(one) > 1e-6);
            ASSERT_NEAR(convected(space, true, (Vec *[]){c, zero, dim == 2 ? v : zero, v}, u), -one,
                        1e-14);
            free(c);
            free(zero);
            free(u);
            free(v);
            grid_destroy(&grid);
        }
    }
}

static void the_locator_finds_every_point_again(void **state)
{
    (void)state;
    uint64_t seed = 7;
    for (int dim = 2; dim <= 3; dim++) {
        Grid grid = grid_create((Box){dim, {5, 4, 3}, .map = warp, .seed = 8}, 4);
        const Space *space = grid.space;
        const int count = grid.domain->element_count;
        Locator *locator = locator_create(dim, &space->rule, count, positions, &grid);
        for (int trial = 0; trial < 300; trial++) {
            double r[3] = {0}, x[3] = {0};
            for (int d = 0; d < dim; d++)
                r[d] = 1.999 * (box_random(&seed) - 0.5);
            PointBasis basis;
            point_basis_set(&basis, dim, &space->rule, r);
            const double *nodes = positions(&grid, trial % count);
            for (int c = 0; c < dim; c++)
                x[c] = point_basis_apply(&basis, VALUE_ITSELF, nodes + c * space->points, 1);
            const Location found = locator_find(locator, x);
            assert_int_equal(found.element, trial % count);
            for (int d = 0; d < dim; d++)
                ASSERT_NEAR(found.r[d], r[d], 1e-10);
        }
        assert_true(locator_find(locator, (const double[]){1.1, 0.5, 0}).miss > LOCATION_SLACK);
        locator_destroy(locator);
        grid_destroy(&grid);
    }
}

/* Blends a continuous field inward from the given faces. */
static Vec *blended(const Space *space, const Mask *mask, const Vec *field)
{
    Vec *result = memcpy(space_field(space), field, space->size * sizeof(Vec));
    Vec *scratch = NEW_ARRAY(Vec, space->points);
    for (int batch = 0; batch < space->batch_count; batch++)
        blend_inward(space, mask, batch, result + batch * space->points, scratch);
    free(scratch);
    return result;
}

static void blends_are_continuous_and_keep_the_given_nodes(void **state)
{
    (void)state;
    uint64_t seed = 11;
    for (int dim = 2; dim <= 3; dim++) {
        Grid grid = grid_create((Box){.dim = dim, .count = {3, 3, 3}, .seed = 5}, 5);
        const Space *space = grid.space;
        FaceSet *faces = NEW_ARRAY(FaceSet, space->batch_count * LANES);
        for (int slot = 0; slot < grid.domain->element_count; slot += 4)
            faces[slot] = (FaceSet)(1 << box_random_below(&seed, 2 * dim));
        Mask *mask = mask_create(space, faces);
        Vec *field = random_vectors(space->size, &seed);
        restriction_make_continuous(space->restriction, 1, &field);
        Vec *blend = blended(space, mask, field), *mean = blended(space, mask, blend);
        restriction_make_continuous(space->restriction, 1, &mean);
        for (int k = 0; k < mask->count; k++)
            ASSERT_NEAR(((double *)blend)[mask->indices[k]], ((double *)field)[mask->indices[k]],
                        1e-14);
        int reached = 0;
        for (size_t k = 0; k < space->size * LANES; k++) {
            ASSERT_NEAR(((double *)blend)[k], ((double *)mean)[k], 1e-14);
            reached += ((double *)blend)[k] != 0;
        }
        assert_true(reached > 2 * mask->count);
        free(mean);
        free(blend);
        free(field);
        mask_destroy(mask);
        free(faces);
        grid_destroy(&grid);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(assembly_is_a_sum_by_node_number),
        cmocka_unit_test(transposes_are_adjoints),
        cmocka_unit_test(convection_is_exact_on_boxes),
        cmocka_unit_test(paired_convection_agrees_with_double),
        cmocka_unit_test(convection_is_exact_for_linear_fields_on_any_element),
        cmocka_unit_test(dealiased_convection_is_skew),
        cmocka_unit_test(blends_are_continuous_and_keep_the_given_nodes),
        cmocka_unit_test(the_locator_finds_every_point_again)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
