/* The integrand is a product of three polynomials of degree n - 1. Dealiasing integrates it on
 * m >= (3 n - 2) / 2 Gauss points, which is exact on a box, and keeps the operator skew (Malm et
 * al., J. Sci. Comput. 57, 2013):
 *
 *     out = I' [ w sum over directions d of U_d df/dr_d ],     U_d = cofactor[d] . c.
 *
 * The fine grid is made and used a row at a time, with its geometry. Only a solenoidal U is held
 * for a whole batch.
 */
#include "sem/convection.h"

#include "base/memory.h"
#include "sem/mapping.h"
#include "sem/solenoidal.h"

/* Takes some fields and their derivatives to the fine grid, along t, then s, then r. */
typedef struct {
    Interpolator *interpolator;
    int first, count; /* it takes the fields from `first` to before `count` */
    Vec *stacks;      /* [field][value, d/dt][m][n^2]; in 3-D */
    Vec *rows;        /* [m][d/ds, d/dt, value][field][n] */
    Vec *line;        /* [d/dr, d/ds, d/dt, value][field][m] */
} Sweep;

struct Convection {
    const Space *space;
    int first_convected;
    Sweep fields, corners, nodes; /* the last two are of the positions */
    Solenoidal *solenoidal;       /* or NULL */
    Vec *fluid[MAX_COMPONENTS];   /* the last that it was given */
    Vec *products;                /* [field][m] */
    Vec *returning;               /* [field][m][n] */
};

static Sweep sweep_create(int dim, int count, const Rule *from, const Rule *to)
{
    const int n = from->n, m = to->n;
    return (Sweep){.interpolator = interpolator_create(dim, from, to),
                   .count = count,
                   .stacks = NEW_ARRAY(Vec, dim == 3 ? count * 2 * m * n * n : 0),
                   .rows = NEW_ARRAY(Vec, m * dim * count * n),
                   .line = NEW_ARRAY(Vec, (dim + 1) * count * m)};
}

static void sweep_destroy(Sweep *sweep)
{
    interpolator_destroy(sweep->interpolator);
    free(sweep->stacks);
    free(sweep->rows);
    free(sweep->line);
}

static Vec *stack_plane(const Sweep *sweep, int field, int derivative, int k)
{
    const int n = sweep->interpolator->from.n, m = sweep->interpolator->to.n;
    return sweep->stacks + ((2 * field + derivative) * m + k) * n * n;
}

static void sweep_stacks(const Sweep *sweep, Vec *const *fields)
{
    const Interpolator *interpolator = sweep->interpolator;
    const int plane = interpolator->from.n * interpolator->from.n;
    for (int f = sweep->first; f < sweep->count; f++) {
        contract(&interpolator->value, plane, 1, fields[f], stack_plane(sweep, f, 0, 0), false);
        contract(&interpolator->derivative, plane, 1, fields[f], stack_plane(sweep, f, 1, 0),
                 false);
    }
}

static void sweep_plane(const Sweep *sweep, Vec *const *fields, int k)
{
    const Interpolator *interpolator = sweep->interpolator;
    const int dim = interpolator->dim, n = interpolator->from.n, part = sweep->count * n;
    const Lines columns = {n, n, 1, dim * part, 1};
    for (int f = sweep->first; f < sweep->count; f++) {
        const Vec *plane = dim == 3 ? stack_plane(sweep, f, 0, k) : fields[f];
        Vec *rows = sweep->rows + f * n;
        lines_apply(&interpolator->derivative, &columns, plane, rows, false);
        lines_apply(&interpolator->value, &columns, plane, rows + (dim - 1) * part, false);
        if (dim == 3)
            lines_apply(&interpolator->value, &columns, stack_plane(sweep, f, 1, k), rows + part,
                        false);
    }
}

/* Only the first `values` fields get their values, and those only if the sweep takes them. */
static void sweep_row(const Sweep *sweep, int j, int values)
{
    const Interpolator *interpolator = sweep->interpolator;
    const int dim = interpolator->dim, n = interpolator->from.n, m = interpolator->to.n,
              count = sweep->count;
    const Vec *row = sweep->rows + j * dim * count * n;
    const int first = sweep->first;
    for (int d = 0; first > 0 && d < dim; d++)
        lines_apply(d ? &interpolator->value : &interpolator->derivative,
                    &(Lines){count - first, 1, n, 1, m},
                    row + ((d + dim - 1) % dim * count + first) * n,
                    sweep->line + (d * count + first) * m, false);
    if (first > 0)
        return;
    lines_apply(&interpolator->derivative, &(Lines){count, 1, n, 1, m}, row + (dim - 1) * count * n,
                sweep->line, false);
    lines_apply(&interpolator->value, &(Lines){(dim - 1) * count + values, 1, n, 1, m}, row,
                sweep->line + count * m, false);
}

Convection *convection_create(const Space *space, int field_count, bool self_convected,
                              bool dealias)
{
    Convection *convection = NEW(Convection);
    const Rule corners = rule_gll(2);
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

void convection_make_solenoidal(Convection *convection)
{
    const Interpolator *interpolator = convection->fields.interpolator;
    if (!interpolator->collocated)
        convection->solenoidal = solenoidal_create(convection->space, &interpolator->to);
}

void convection_destroy(Convection *convection)
{
    if (!convection)
        return;
    sweep_destroy(&convection->fields);
    sweep_destroy(&convection->corners);
    sweep_destroy(&convection->nodes);
    solenoidal_destroy(convection->solenoidal);
    free(convection->products);
    free(convection->returning);
    free(convection);
}

/* Where U comes from: as it is, or from c and the positions, or from c and a box's cofactors. */
typedef struct {
    const Vec *fluxes; /* [direction][grid point], or NULL */
    const Sweep *shape;
    Vec box[9];
} ConvectingField;

enum { FROM_FLUXES, FROM_SHAPE, FROM_BOX };

ALWAYS_INLINE void find_speed(int dim, int source, const Convection *convection,
                              const ConvectingField *convecting, int row, int i, Vec *speed)
{
    const Interpolator *interpolator = convection->fields.interpolator;
    const int m = interpolator->to.n;
    if (source == FROM_FLUXES) {
        UNROLL
        for (int d = 0; d < dim; d++)
            speed[d] = convecting->fluxes[d * interpolator->to_points + row * m + i];
        return;
    }
    const Vec *velocity = convection->fields.line + dim * convection->fields.count * m;
    Vec jacobian[9], cofactor[9];
    UNROLL
    for (int k = 0; k < dim * dim; k++)
        cofactor[k] = jacobian[k] = source == FROM_SHAPE
                                        ? convecting->shape->line[(k % dim * dim + k / dim) * m + i]
                                        : convecting->box[k];
    if (source == FROM_SHAPE)
        point_cofactors(dim, jacobian, 1, cofactor);
    UNROLL
    for (int d = 0; d < dim; d++) {
        speed[d] = cofactor[d * dim] * velocity[i];
        UNROLL
        for (int c = 1; c < dim; c++)
            speed[d] += cofactor[d * dim + c] * velocity[c * m + i];
    }
}

/* The integrand along one row of the grid. */
ALWAYS_INLINE void multiply_from(int dim, int source, const Convection *convection,
                                 const ConvectingField *convecting, int row, double row_weight)
{
    const Rule *grid = &convection->fields.interpolator->to;
    const int m = grid->n, count = convection->fields.count, first = convection->first_convected;
    const Vec *line = convection->fields.line;
    Vec *restrict products = convection->products;
    for (int i = 0; i < m; i++) {
        Vec speed[3];
        find_speed(dim, source, convection, convecting, row, i, speed);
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

ALWAYS_INLINE void multiply_row(int dim, const Convection *convection,
                                const ConvectingField *convecting, int row, double row_weight)
{
    if (convecting->fluxes)
        multiply_from(dim, FROM_FLUXES, convection, convecting, row, row_weight);
    else if (convecting->shape)
        multiply_from(dim, FROM_SHAPE, convection, convecting, row, row_weight);
    else
        multiply_from(dim, FROM_BOX, convection, convecting, row, row_weight);
}

static void convect_plane(const Convection *convection, const ConvectingField *convecting, int k)
{
    const Interpolator *interpolator = convection->fields.interpolator;
    const int dim = interpolator->dim, n = interpolator->from.n, m = interpolator->to.n;
    const int first = convection->first_convected;
    const Lines results = {convection->fields.count - first, 1, m, 1, m * n};
    for (int j = 0; j < m; j++) {
        const double weight =
            interpolator->to.weights[j] * (dim == 3 ? interpolator->to.weights[k] : 1);
        sweep_row(&convection->fields, j, convecting->fluxes ? 0 : dim);
        if (convecting->shape)
            sweep_row(convecting->shape, j, 0);
        if (dim == 2)
            multiply_row(2, convection, convecting, j, weight);
        else
            multiply_row(3, convection, convecting, k * m + j, weight);
        lines_apply(&interpolator->value_transpose, &results, convection->products + first * m,
                    convection->returning + (first * m + j) * n, false);
    }
}

/* `fluxes` are those of a solenoidal c, or NULL. */
static void convect(Convection *convection, int batch, const Vec *fluxes, Vec *const *fields,
                    Vec *const *out)
{
    const Space *space = convection->space;
    const Sweep *sweep = &convection->fields;
    const LineMatrix *back = &sweep->interpolator->value_transpose;
    const int dim = space->dim, n = space->n, m = sweep->interpolator->to.n;
    const BatchKind kind = space->domain->kind[batch];
    ConvectingField convecting = {.fluxes = fluxes};
    if (!fluxes && kind == BATCH_BOX)
        box_cofactors(&space->geometry, batch, convecting.box);
    else if (!fluxes)
        convecting.shape = kind == BATCH_CURVED ? &convection->nodes : &convection->corners;
    convection->fields.first = convecting.fluxes ? convection->first_convected : 0;
    const Sweep *shape = convecting.shape;
    Vec *positions[3] = {NULL};
    for (int c = 0; shape && c < dim; c++)
        positions[c] = space->geometry.shape[batch] + c * shape->interpolator->from_points;

    if (dim == 3)
        sweep_stacks(sweep, fields);
    if (dim == 3 && shape)
        sweep_stacks(shape, positions);
    for (int k = 0; k < (dim == 3 ? m : 1); k++) {
        sweep_plane(sweep, fields, k);
        if (shape)
            sweep_plane(shape, positions, k);
        convect_plane(convection, &convecting, k);
        /* In 3-D the result takes the place of the plane that it came from. */
        for (int f = convection->first_convected; f < sweep->count; f++)
            contract(back, n, 1, convection->returning + f * m * n,
                     dim == 3 ? stack_plane(sweep, f, 0, k) : out[f], false);
    }
    for (int f = convection->first_convected; dim == 3 && f < sweep->count; f++)
        contract(back, n * n, 1, stack_plane(sweep, f, 0, 0), out[f], false);
}

static const Vec *find_fluxes(Convection *convection, int batch, Vec *const *c, Vec *const *fluid)
{
    if (!convection->solenoidal)
        return NULL;
    for (int axis = 0; axis < convection->space->dim; axis++)
        convection->fluid[axis] = fluid[axis];
    return solenoidal_fluxes(convection->solenoidal, batch, c, fluid);
}

void convection_batch(Convection *convection, int batch, Vec *const *fields, Vec *const *out)
{
    convect(convection, batch, find_fluxes(convection, batch, fields, fields), fields, out);
}

void convection_batch_relative(Convection *convection, int batch, Vec *const *fluid,
                               Vec *const *fields, Vec *const *out)
{
    convect(convection, batch, fluid ? find_fluxes(convection, batch, fields, fluid) : NULL, fields,
            out);
}

void convection_add_grad_div(Convection *convection, int batch, double step, double frequency,
                             Vec *const *out)
{
    if (convection->solenoidal)
        solenoidal_add_grad_div(convection->solenoidal, batch, convection->fluid, step, frequency,
                                out);
}
