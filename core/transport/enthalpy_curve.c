/* Each side of the datum is covered by stretches that double in length. A stretch is sampled
 * evenly, and halved into cells until a parabola fits all the samples of each. */
#include "transport/enthalpy_curve.h"

#include <math.h>

#include "base/memory.h"

#define FIRST_STRETCH 1e-3 /* of the datum, or of 1 */
#define FIT 1e-9
#define FARTHEST 1e30

/* A cell of three samples is halved further, as at a jump, while the stretch has spare cells. */
enum { SAMPLES = 1 << 15, FURTHER_HALVINGS = 24, SPARE_CELLS = 1 << 15 };
enum { BELOW, ABOVE, SIDES };

typedef struct {
    double start, width; /* as distances from the datum */
    double integral;     /* up to its start */
    double capacity[3];  /* at its start, middle and end */
} Cell;

typedef struct {
    double sign;
    size_t count, latest;             /* the cell last asked for */
    Cell *cells;                      /* [count], outwards */
    double reach, integral, capacity; /* at the end of the last */
} Side;

struct EnthalpyCurve {
    const Formula *formula;
    int variable;
    double datum, level; /* the integral up to the datum */
    Side sides[SIDES];
    int spare;
};

/* Replaces values[count], which are temperatures, by the capacities. */
static void sample(const EnthalpyCurve *curve, double stand_in, int count, double *values)
{
    FormulaInput input = {0};
    input.array[curve->variable] = values;
    formula_evaluate(curve->formula, &input, (size_t)count, values);
    for (int k = 0; k < count; k++)
        stand_in = values[k] = values[k] > 0 && isfinite(values[k]) ? values[k] : stand_in;
}

EnthalpyCurve *enthalpy_curve_create(const Formula *formula, int variable, double datum)
{
    static const double points[] = GAUSS_POINTS, weights[] = GAUSS_WEIGHTS;
    EnthalpyCurve *curve = NEW(EnthalpyCurve);
    *curve = (EnthalpyCurve){.formula = formula, .variable = variable, .datum = datum};
    double values[] = {datum, datum * points[2], datum * points[1], datum * points[0]};
    sample(curve, 1, COUNT_OF(values), values);
    for (int k = 0; k < COUNT_OF(weights); k++)
        curve->level += datum * weights[k] * values[1 + k];
    curve->sides[BELOW] = (Side){.sign = -1, .capacity = values[0]};
    curve->sides[ABOVE] = (Side){.sign = 1, .capacity = values[0]};
    return curve;
}

void enthalpy_curve_destroy(EnthalpyCurve *curve)
{
    for (int side = 0; curve && side < SIDES; side++)
        free(curve->sides[side].cells);
    free(curve);
}

/* The parabola through c[0], c[1] and c[2] at 0, 1/2 and 1; and its integral from 0. */
static double parabola(const double *c, double x)
{
    return c[0] + x * (4 * c[1] - 3 * c[0] - c[2] + 2 * x * (c[0] - 2 * c[1] + c[2]));
}

static double area_below(const double *c, double x)
{
    return x *
           (c[0] + x * ((4 * c[1] - 3 * c[0] - c[2]) / 2 + 2 * x * (c[0] - 2 * c[1] + c[2]) / 3));
}

/* Adds the cells of values[0 to count], which lie `spacing` apart from the side's reach on. */
/* NOLINTNEXTLINE(misc-no-recursion): it halves, to a fixed depth */
static void add_cells(EnthalpyCurve *curve, Side *side, const double *values, int count,
                      double spacing, int depth)
{
    const double c[3] = {values[0], values[count / 2], values[count]};
    if (count == 2 && depth < FURTHER_HALVINGS && curve->spare-- > 0) {
        double finer[2];
        for (int k = 0; k < 2; k++)
            finer[k] = curve->datum + side->sign * (side->reach + (k + 0.5) * spacing);
        sample(curve, c[0], 2, finer);
        add_cells(curve, side, (double[]){c[0], finer[0], c[1], finer[1], c[2]}, 4, spacing / 2,
                  depth + 1);
        return;
    }
    bool fits = true;
    for (int k = 1; fits && count > 2 && k < count; k++)
        fits = fabs(parabola(c, (double)k / count) - values[k]) <= FIT * values[k];
    if (!fits) {
        add_cells(curve, side, values, count / 2, spacing, depth);
        add_cells(curve, side, values + count / 2, count / 2, spacing, depth);
        return;
    }
    Cell cell = {side->reach, count * spacing, side->integral, {c[0], c[1], c[2]}};
    /* A parabola across a jump would turn negative. */
    if (count == 2)
        cell.capacity[1] = (c[0] + c[2]) / 2;
    side->cells = memory_grow(side->cells, side->count, sizeof cell);
    side->cells[side->count++] = cell;
    side->reach += cell.width;
    side->integral += cell.width * area_below(cell.capacity, 1);
    side->capacity = c[2];
}

static void add_stretch(EnthalpyCurve *curve, Side *side)
{
    const double first = FIRST_STRETCH * (curve->datum != 0 ? fabs(curve->datum) : 1);
    const double spacing = fmax(side->reach, first) / SAMPLES;
    double *values = NEW_ARRAY(double, SAMPLES + 1);
    for (int k = 0; k <= SAMPLES; k++)
        values[k] = curve->datum + side->sign * (side->reach + k * spacing);
    sample(curve, side->capacity, SAMPLES + 1, values);
    curve->spare = SPARE_CELLS;
    add_cells(curve, side, values, SAMPLES, spacing, 0);
    free(values);
}

static const Cell *find_cell(Side *side, double distance)
{
    const Cell *latest = &side->cells[side->latest];
    if (distance >= latest->start && distance < latest->start + latest->width)
        return latest;
    size_t low = 0, high = side->count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(side->cells[middle].start <= distance ? &low : &high) = middle;
    }
    return &side->cells[side->latest = low];
}

double enthalpy_curve_at(EnthalpyCurve *curve, double temperature, double *capacity)
{
    Side *side = &curve->sides[temperature >= curve->datum];
    const double distance = fabs(temperature - curve->datum);
    if (!(distance < FARTHEST))
        return *capacity = NAN;
    while (distance >= side->reach)
        add_stretch(curve, side);
    const Cell *cell = find_cell(side, distance);
    const double x = (distance - cell->start) / cell->width;
    *capacity = parabola(cell->capacity, x);
    return curve->level +
           side->sign * (cell->integral + cell->width * area_below(cell->capacity, x));
}
