/* The integrand is a product of three polynomials of degree n - 1. Dealiasing integrates it on
 * m >= (3 n - 2) / 2 Gauss points, which is exact on a box, and keeps the operator skew (Malm et
 * al., J. Sci. Comput. 57, 2013):
 *
 *     out = I' [ w sum over directions d of U_d df/dr_d ],     U_d = cofactor[d] . c.
 *
 * The fine grid is never stored, not even its geometry: it is made and used a row at a time.
 */
#include "sem/convection.h"

#include "base/memory.h"
#include "sem/mapping.h"

/* Takes some fields and their slopes to the fine grid, along t, then s, then r. */
typedef struct {
    Sampler *sampler;
    int count;
    Vec *stacks; /* [field][value, d/dt][m][n^2]; in 3-D */
    Vec *rows;   /* [m][d/ds, d/dt, value][field][n] */
    Vec *line;   /* [d/dr, d/ds, d/dt, value][field][m] */
} Sweep;

struct Convection {
    const Space *space;
    int first_convected;
    Sweep fields, corners, nodes; /* the last two are of the positions */
    Vec *products;                /* [field][m] */
    Vec *returning;               /* [field][m][n] */
};

static Sweep sweep_create(int dim, int count, const Rule *from, const Rule *to)
{
    const int n = from->n, m = to->n;
    return (Sweep){.sampler = sampler_create(dim, from, to),
                   .count = count,
                   .stacks = NEW_ARRAY(Vec, dim == 3 ? count * 2 * m * n * n : 0),
                   .rows = NEW_ARRAY(Vec, m * dim * count * n),
                   .line = NEW_ARRAY(Vec, (dim + 1) * count * m)};
}

static void sweep_destroy(Sweep *sweep)
{
    sampler_destroy(sweep->sampler);
    free(sweep->stacks);
    free(sweep->rows);
    free(sweep->line);
}

static Vec *stack_plane(const Sweep *sweep, int field, int slope, int k)
{
    const int n = sweep->sampler->from.n, m = sweep->sampler->to.n;
    return sweep->stacks + ((2 * field + slope) * m + k) * n * n;
}

static void sweep_stacks(const Sweep *sweep, Vec *const *fields)
{
    const Sampler *sampler = sweep->sampler;
    const int plane = sampler->from.n * sampler->from.n;
    for (int f = 0; f < sweep->count; f++) {
        contract(&sampler->value, plane, 1, fields[f], stack_plane(sweep, f, 0, 0), false);
        contract(&sampler->slope, plane, 1, fields[f], stack_plane(sweep, f, 1, 0), false);
    }
}

static void sweep_plane(const Sweep *sweep, Vec *const *fields, int k)
{
    const Sampler *sampler = sweep->sampler;
    const int dim = sampler->dim, n = sampler->from.n, part = sweep->count * n;
    const Lines columns = {n, n, 1, dim * part, 1};
    for (int f = 0; f < sweep->count; f++) {
        const Vec *plane = dim == 3 ? stack_plane(sweep, f, 0, k) : fields[f];
        Vec *rows = sweep->rows + f * n;
        lines_apply(&sampler->slope, &columns, plane, rows, false);
        lines_apply(&sampler->value, &columns, plane, rows + (dim - 1) * part, false);
        if (dim == 3)
            lines_apply(&sampler->value, &columns, stack_plane(sweep, f, 1, k), rows + part, false);
    }
}

/* Only the first `values` fields get their values. */
static void sweep_row(const Sweep *sweep, int j, int values)
{
    const Sampler *sampler = sweep->sampler;
    const int dim = sampler->dim, n = sampler->from.n, m = sampler->to.n, count = sweep->count;
    const Vec *row = sweep->rows + j * dim * count * n;
    lines_apply(&sampler->slope, &(Lines){count, 1, n, 1, m}, row + (dim - 1) * count * n,
                sweep->line, false);
    lines_apply(&sampler->value, &(Lines){(dim - 1) * count + values, 1, n, 1, m}, row,
                sweep->line + count * m, false);
}

Convection *convection_create(const Space *space, int field_count, bool self_convected,
                              bool dealias)
{
    Convection *convection = NEW(Convection);
    const Rule corners = rule_lobatto(2);
    const Rule grid = dealias ? rule_gauss((3 * space->n - 1) / 2) : space->rule;
    const int dim = space->dim;
    *convection = (Convection){.space = space,
                               .first_convected = self_convected ? 0 : dim,
                               .fields = sweep_create(dim, field_count, &space->rule, &grid),
                               .corners = sweep_create(dim, dim, &corners, &grid),
                               .nodes = sweep_create(dim, dim, &space->rule, &grid),
                               .products = NEW_ARRAY(Vec, field_count * grid.n),
                               .returning = NEW_ARRAY(Vec, field_count * grid.n * space->n)};
    return convection;
}

void convection_destroy(Convection *convection)
{
    if (!convection)
        return;
    sweep_destroy(&convection->fields);
    sweep_destroy(&convection->corners);
    sweep_destroy(&convection->nodes);
    free(convection->products);
    free(convection->returning);
    free(convection);
}

/* The integrand along one row. The geometry is a row of `shape`, or else a box's cofactors. */
ALWAYS_INLINE void multiply_row(int dim, const Convection *convection, const Sweep *shape,
                                const Vec *box, double row_weight)
{
    const Rule *grid = &convection->fields.sampler->to;
    const int m = grid->n, count = convection->fields.count, first = convection->first_convected;
    const Vec *line = convection->fields.line, *velocity = line + dim * count * m;
    Vec *restrict products = convection->products;
    for (int i = 0; i < m; i++) {
        Vec jacobian[9], cofactor[9], speed[3];
        UNROLL
        for (int k = 0; k < dim * dim; k++)
            cofactor[k] = jacobian[k] =
                shape ? shape->line[(k % dim * dim + k / dim) * m + i] : box[k];
        if (shape)
            point_cofactors(dim, jacobian, 1, cofactor);
        UNROLL
        for (int d = 0; d < dim; d++) {
            speed[d] = cofactor[d * dim] * velocity[i];
            UNROLL
            for (int c = 1; c < dim; c++)
                speed[d] += cofactor[d * dim + c] * velocity[c * m + i];
        }
        const double weight = row_weight * grid->weights[i];
        for (int f = first; f < count; f++) {
            Vec sum = speed[0] * line[f * m + i];
            UNROLL
            for (int d = 1; d < dim; d++)
                sum += speed[d] * line[(d * count + f) * m + i];
            products[f * m + i] = weight * sum;
        }
    }
}

static void convect_plane(const Convection *convection, const Sweep *shape, const Vec *box, int k)
{
    const Sampler *sampler = convection->fields.sampler;
    const int dim = sampler->dim, n = sampler->from.n, m = sampler->to.n;
    const int first = convection->first_convected;
    const Lines results = {convection->fields.count - first, 1, m, 1, m * n};
    for (int j = 0; j < m; j++) {
        const double weight = sampler->to.weights[j] * (dim == 3 ? sampler->to.weights[k] : 1);
        sweep_row(&convection->fields, j, dim);
        if (shape)
            sweep_row(shape, j, 0);
        if (dim == 2 && shape)
            multiply_row(2, convection, shape, NULL, weight);
        else if (dim == 2)
            multiply_row(2, convection, NULL, box, weight);
        else if (shape)
            multiply_row(3, convection, shape, NULL, weight);
        else
            multiply_row(3, convection, NULL, box, weight);
        lines_apply(&sampler->value_transpose, &results, convection->products + first * m,
                    convection->returning + (first * m + j) * n, false);
    }
}

void convection_batch(Convection *convection, int batch, Vec *const *fields, Vec *const *out)
{
    const Space *space = convection->space;
    const Sweep *sweep = &convection->fields, *shape = NULL;
    const LineMatrix *back = &sweep->sampler->value_transpose;
    const int dim = space->dim, n = space->n, m = sweep->sampler->to.n;
    const BatchKind kind = space->domain->kind[batch];
    Vec box[9] = {{0}}, *positions[3] = {NULL};
    if (kind == BATCH_BOX)
        box_cofactors(space, batch, box);
    else
        shape = kind == BATCH_CURVED ? &convection->nodes : &convection->corners;
    for (int c = 0; shape && c < dim; c++)
        positions[c] = space->shape[batch] + c * shape->sampler->from_points;

    if (dim == 3)
        sweep_stacks(sweep, fields);
    if (dim == 3 && shape)
        sweep_stacks(shape, positions);
    for (int k = 0; k < (dim == 3 ? m : 1); k++) {
        sweep_plane(sweep, fields, k);
        if (shape)
            sweep_plane(shape, positions, k);
        convect_plane(convection, shape, box, k);
        /* In 3-D the result takes the place of the plane that it came from. */
        for (int f = convection->first_convected; f < sweep->count; f++)
            contract(back, n, 1, convection->returning + f * m * n,
                     dim == 3 ? stack_plane(sweep, f, 0, k) : out[f], false);
    }
    for (int f = convection->first_convected; dim == 3 && f < sweep->count; f++)
        contract(back, n * n, 1, stack_plane(sweep, f, 0, 0), out[f], false);
}
