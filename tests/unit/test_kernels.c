/* Every instance of every kernel, in both precisions, against sums made with the plain kernel. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "box_mesh.h"
#include "fixture.h"
#include "sem/basis/interpolator.h"

/* Relative to the largest value. */
#define DOUBLE_TOLERANCE 1e-13
#define SINGLE_TOLERANCE 2e-5

/* The same random numbers in both precisions. */
typedef struct {
    Vec *values;
    VecF *single;
} Array;

static Array array_create(int count, uint64_t *seed)
{
    const Array array = {NEW_ARRAY(Vec, count), NEW_ARRAY(VecF, count)};
    for (int k = 0; k < count; k++)
        for (int lane = 0; lane < LANES; lane++)
            array.values[k][lane] = array.single[k][lane] = (float)(box_random(seed) - 0.3);
    return array;
}

static void arrays_destroy(int count, const Array *arrays)
{
    for (int k = 0; k < count; k++) {
        free(arrays[k].values);
        free(arrays[k].single);
    }
}

/* Either of the array's precisions may be absent. */
static void assert_equal(int count, Array array, const Vec *expected)
{
    Vec size = {0};
    for (int k = 0; k < count; k++)
        size = vec_max(size, vec_abs(expected[k]));
    const double largest = vec_largest(size);
    assert_true(largest > 0);
    for (int k = 0; k < count; k++) {
        for (int lane = 0; lane < LANES; lane++) {
            if (array.values)
                ASSERT_NEAR(array.values[k][lane], expected[k][lane], DOUBLE_TOLERANCE * largest);
            ASSERT_NEAR(array.single[k][lane], expected[k][lane], SINGLE_TOLERANCE * largest);
        }
    }
}

static void the_plain_kernel_multiplies(void **state)
{
    (void)state;
    Vec in[8], out[12];
    for (int k = 0; k < COUNT_OF(in); k++)
        in[k] = vec_all(k + 1);
    plain_contract((const double[]){1, 10, 100, 1000, -1, 0}, 3, 2, 2, 2, in, out);
    const double expected[] = {31, 42, 3100, 4200, -1, -2, 75, 86, 7500, 8600, -5, -6};
    for (int k = 0; k < COUNT_OF(out); k++)
        ASSERT_NEAR(out[k][LANES - 1], expected[k], 0);
}

static void check_lines(int rows, int columns, bool antisymmetric, bool add, uint64_t *seed)
{
    enum { INNER = 2, OUTER = 2 };
    double dense[MAX_POINTS * MAX_POINTS];
    const int entries = rows * columns, count = INNER * OUTER * rows;
    for (int k = 0; k < (entries + 1) / 2; k++) {
        dense[k] = antisymmetric && 2 * k + 1 == entries ? 0 : box_random(seed);
        dense[entries - 1 - k] = antisymmetric ? -dense[k] : dense[k];
    }
    LineMatrix matrix;
    line_matrix_set(&matrix, dense, rows, columns, antisymmetric, false);
    const Array in = array_create(INNER * OUTER * columns, seed), out = array_create(count, seed);
    Vec expected[INNER * OUTER * MAX_POINTS];
    plain_contract(dense, rows, columns, INNER, OUTER, in.values, expected);
    for (int k = 0; add && k < count; k++)
        expected[k] += out.values[k];
    contract(&matrix, INNER, OUTER, in.values, out.values, add);
    contract_single(&matrix, INNER, OUTER, in.single, out.single, add);
    assert_equal(count, out, expected);
    arrays_destroy(2, (Array[]){in, out});
}

static void lines_of_every_shape(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int rows = 2; rows <= MAX_POINTS; rows++)
        for (int columns = 2; columns <= MAX_POINTS; columns++)
            for (int form = 0; form < 4; form++)
                check_lines(rows, columns, form & 1, form & 2, &seed);
}

static void along(int dim, int n, int direction, const double *matrix, const Vec *in, Vec *out)
{
    plain_contract(matrix, n, n, integer_power(n, direction), integer_power(n, dim - 1 - direction),
                   in, out);
}

static void transpose(int n, const double *matrix, double *out)
{
    for (int k = 0; k < n * n; k++)
        out[k] = matrix[k % n * n + k / n];
}

static LaplacianMatrices matrices_for(int dim, const Rule *rule, const double *derivative)
{
    const int n = rule->n;
    LaplacianMatrices matrices = {.dim = dim, .n = n};
    double stiffness[MAX_ORDER * MAX_ORDER] = {0};
    for (int i = 0; i < n; i++) {
        matrices.weights_single[i] = (float)(matrices.weights[i] = rule->weights[i]);
        for (int j = 0; j < n; j++)
            for (int k = 0; k < n; k++)
                stiffness[i * n + j] += derivative[k * n + i] * rule->weights[k] *
                                        derivative[k * n + j] / rule->weights[i];
    }
    line_matrix_set(&matrices.derivative, derivative, n, n, true, false);
    line_matrix_set(&matrices.derivative_transpose, derivative, n, n, true, true);
    line_matrix_set(&matrices.stiffness, stiffness, n, n, false, false);
    return matrices;
}

/* The place of G[a][b] among a point's factors. */
static int factor_index(int a, int b)
{
    return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
}

/* Returns 2 D' G D u + reaction B u, followed by the lanes' products of that with u. */
static Vec *plain_helmholtz(int dim, int n, const double *derivative, const Vec *factors,
                            const Vec *mass, double reaction, const Vec *u)
{
    const int points = integer_power(n, dim);
    double back[MAX_ORDER * MAX_ORDER];
    transpose(n, derivative, back);
    Vec *out = NEW_ARRAY(Vec, 3 * points + 1), *part = out + points + 1, *flux = part + points;
    for (int k = 0; k < dim * dim; k++) {
        along(dim, n, k % dim, derivative, u, flux);
        for (int p = 0; p < points; p++)
            flux[p] *= 2 * factors[factor_index(k % dim, k / dim) * points + p];
        along(dim, n, k / dim, back, flux, part);
        for (int p = 0; p < points; p++)
            out[p] += part[p];
    }
    for (int p = 0; p < points; p++) {
        out[p] += reaction * mass[p] * u[p];
        out[points] += u[p] * out[p];
    }
    return out;
}

/* Replaces the factors and the mass by those that a box's few numbers stand for. */
static void spread_box(int dim, const Rule *rule, const Vec *box, Vec *factors, Vec *mass)
{
    const int points = integer_power(rule->n, dim), per_point = dim * (dim + 1) / 2;
    double *weights = rule_tensor_weights(rule, dim);
    memset(factors, 0, (size_t)points * per_point * sizeof(Vec));
    for (int p = 0; p < points; p++) {
        mass[p] = weights[p] * box[dim];
        for (int d = 0; d < dim; d++)
            factors[factor_index(d, d) * points + p] = weights[p] * box[d];
    }
    free(weights);
}

static void check_helmholtz(int dim, int n, bool is_box, float reaction, uint64_t *seed)
{
    const Rule rule = rule_gll(n);
    const int points = integer_power(n, dim);
    double values[MAX_ORDER * MAX_ORDER], derivative[MAX_ORDER * MAX_ORDER];
    rule_matrices(&rule, &rule, values, derivative);
    const LaplacianMatrices matrices = matrices_for(dim, &rule, derivative);
    const Array g = array_create(points * dim * (dim + 1) / 2, seed), box = array_create(4, seed);
    const Array mass = array_create(points, seed), u = array_create(points, seed);
    const Array out = array_create(points, seed),
                scratch = array_create(points + n * (n + 1), seed);
    Vec energy;
    VecF energy_single;
    if (is_box) {
        spread_box(dim, &rule, box.values, g.values, mass.values);
        energy = helmholtz_box(&matrices, box.values, 2, reaction, u.values, out.values);
        energy_single =
            helmholtz_box_single(&matrices, box.single, 2, reaction, u.single, out.single);
    } else {
        energy = helmholtz_deformed(&matrices, g.values, points, mass.values, 2, reaction, u.values,
                                    out.values, scratch.values);
        energy_single = helmholtz_deformed_single(&matrices, g.single, points, mass.single, 2,
                                                  reaction, u.single, out.single, scratch.single);
    }
    Vec *expected = plain_helmholtz(dim, n, derivative, g.values, mass.values, reaction, u.values);
    assert_equal(points, out, expected);
    assert_equal(1, (Array){&energy, &energy_single}, expected + points);
    free(expected);
    arrays_destroy(6, (Array[]){g, box, mass, u, out, scratch});
}

static void helmholtz_at_every_order(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int dim = 2; dim <= 3; dim++)
        for (int n = 2; n <= MAX_ORDER; n++)
            for (int form = 0; form < 4; form++)
                check_helmholtz(dim, n, form & 1, form & 2 ? 30 : 0, &seed);
}

/* Applies one lane's S, or S', in every direction, to all lanes of u. */
static void plain_transform(int dim, int n, const Vec *modes, int lane, bool transposed, Vec *u)
{
    const int points = integer_power(n, dim);
    for (int d = 0; d < dim; d++) {
        double matrix[MAX_ORDER * MAX_ORDER];
        for (int k = 0; k < n * n; k++)
            matrix[k] = modes[d * (n + 1) * n + (transposed ? k % n * n + k / n : k)][lane];
        along(dim, n, d, matrix, u, u + points);
        memcpy(u, u + points, (size_t)points * sizeof *u);
    }
}

static void check_diagonalised(int dim, int n, uint64_t *seed)
{
    const int points = integer_power(n, dim);
    const Array modes = array_create(dim * (n + 1) * n, seed), u = array_create(points, seed);
    Vec *work = NEW_ARRAY(Vec, 3 * points), *expected = work + 2 * points;
    for (int lane = 0; lane < LANES; lane++) {
        memcpy(work, u.values, (size_t)points * sizeof *work);
        plain_transform(dim, n, modes.values, lane, true, work);
        for (int p = 0; p < points; p++) {
            Vec sum = {0};
            for (int d = 0, rest = p; d < dim; d++, rest /= n)
                sum += modes.values[d * (n + 1) * n + n * n + rest % n];
            work[p] /= 2 * sum + 3;
        }
        plain_transform(dim, n, modes.values, lane, false, work);
        for (int p = 0; p < points; p++)
            expected[p][lane] = work[p][lane];
    }
    diagonalised_solve(dim, n, modes.single, 2, 3, u.single);
    assert_equal(points, (Array){NULL, u.single}, expected);
    free(work);
    arrays_destroy(2, (Array[]){modes, u});
}

static void fast_diagonalisation_at_every_order(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int dim = 2; dim <= 3; dim++)
        for (int n = 2; n <= MAX_ORDER; n++)
            check_diagonalised(dim, n, &seed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_plain_kernel_multiplies),
                                       cmocka_unit_test(lines_of_every_shape),
                                       cmocka_unit_test(helmholtz_at_every_order),
                                       cmocka_unit_test(fast_diagonalisation_at_every_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
