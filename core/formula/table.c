/* The three fits. A spline is the natural cubic one. A periodic table is the Fourier series of the
 * polygon through its rows: with k = 2 pi m / period, a side of slope s adds
 *
 *     [(i y / k + s / k^2) exp(-i k x)] / period,  taken between its ends,
 *
 * to coefficient m. Unlike a discrete transform, that is sound however the rows are spaced. */
#include "formula/table.h"

#include <complex.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"

struct Tabulation {
    int count;
    double *x, *y, *curvature; /* [count + 1] */
    double period;
    int modes;
    double complex *amplitudes; /* [modes] */
};

static double slope(const Tabulation *table, int side)
{
    return (table->y[side + 1] - table->y[side]) / (table->x[side + 1] - table->x[side]);
}

static void fit_spline(Tabulation *table)
{
    const int inner = table->count - 2;
    double *diagonal = NEW_ARRAY(double, 2 * table->count), *beside = diagonal + table->count;
    for (int k = 0; k < inner; k++) {
        diagonal[k] = 2 * (table->x[k + 2] - table->x[k]);
        beside[k] = table->x[k + 2] - table->x[k + 1];
        table->curvature[k + 1] = 6 * (slope(table, k + 1) - slope(table, k));
    }
    if (inner > 0) /* the diagonal dominates, so this cannot fail */
        LAPACKE_dptsv(LAPACK_COL_MAJOR, inner, 1, diagonal, beside, table->curvature + 1, inner);
    free(diagonal);
}

static double complex side_integral(const Tabulation *table, int side, double k)
{
    const double *x = table->x + side, *y = table->y + side;
    if (k == 0)
        return (x[1] - x[0]) * (y[0] + y[1]) / 2;
    const double bend = slope(table, side) / (k * k);
    return (I * y[1] / k + bend) * cexp(-I * k * (x[1] - *table->x)) -
           (I * y[0] / k + bend) * cexp(-I * k * (x[0] - *table->x));
}

static void fit_series(Tabulation *table, int modes, double period)
{
    if (table->x[table->count - 1] - *table->x < period * (1 - 1e-9)) {
        table->x[table->count] = *table->x + period;
        table->y[table->count++] = *table->y;
    }
    table->period = period;
    table->modes = modes;
    table->amplitudes = NEW_ARRAY(double complex, modes);
    for (int m = 0; m < modes; m++)
        for (int side = 0; side + 1 < table->count; side++)
            table->amplitudes[m] +=
                (m ? 2 : 1) * side_integral(table, side, 2 * M_PI * m / period) / period;
}

Tabulation *table_create(const TableRows *rows, TableFit fit, int modes, double period)
{
    Tabulation *table = NEW(Tabulation);
    const size_t count = (size_t)rows->count;
    table->count = rows->count;
    table->x = memcpy(NEW_ARRAY(double, count + 1), rows->x, count * sizeof(double));
    table->y = memcpy(NEW_ARRAY(double, count + 1), rows->y, count * sizeof(double));
    table->curvature = NEW_ARRAY(double, count + 1);
    if (fit == FIT_SPLINE)
        fit_spline(table);
    if (fit == FIT_PERIODIC)
        fit_series(table, modes, period);
    return table;
}

void table_destroy(Tabulation *table)
{
    if (!table)
        return;
    free(table->x);
    free(table->y);
    free(table->curvature);
    free(table->amplitudes);
    free(table);
}

static double series_value(const Tabulation *table, double x)
{
    const double complex turn = cexp(2 * M_PI * I * (x - *table->x) / table->period);
    double complex sum = 0;
    for (int m = table->modes - 1; m >= 0; m--)
        sum = sum * turn + table->amplitudes[m];
    return creal(sum);
}

double table_value(const Tabulation *table, double x)
{
    if (table->amplitudes)
        return series_value(table, x);
    int low = 0, high = table->count - 1;
    if (x <= table->x[low] || x >= table->x[high])
        return table->y[x <= table->x[low] ? low : high];
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        *(table->x[middle] > x ? &high : &low) = middle;
    }
    const double width = table->x[high] - table->x[low];
    const double b = (x - table->x[low]) / width, a = 1 - b;
    return a * table->y[low] + b * table->y[high] -
           a * b * width * width / 6 *
               ((1 + a) * table->curvature[low] + (1 + b) * table->curvature[high]);
}

double table_period(const Tabulation *table)
{
    return table->period;
}
