#include "transport/enthalpy.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define PANEL_SHARE (1 / 16.0) /* of the variation */
#define LEAST_VARIATION 1e-2   /* of the datum */

enum { MOST_PANELS = 256 };

Enthalpy *enthalpy_create(Property *capacity, int variable)
{
    if (!(capacity->variables & VARIABLE_BIT(variable)))
        return NULL;
    Enthalpy *enthalpy = NEW(Enthalpy);
    *enthalpy = (Enthalpy){.capacity = capacity,
                           .variable = variable,
                           .tabulated = capacity->variables == VARIABLE_BIT(variable),
                           .curves = NEW_ARRAY(EnthalpyCurve *, capacity->count),
                           .local = NEW_ARRAY(Vec, capacity->space->points)};
    if (!enthalpy->tabulated)
        enthalpy->trial = space_field(capacity->space);
    return enthalpy;
}

void enthalpy_destroy(Enthalpy *enthalpy)
{
    if (!enthalpy)
        return;
    for (int k = 0; k < enthalpy->capacity->count; k++)
        enthalpy_curve_destroy(enthalpy->curves[k]);
    free(enthalpy->curves);
    free(enthalpy->trial);
    free(enthalpy->local);
    free(enthalpy);
}

void enthalpy_anchor(Enthalpy *enthalpy, double datum)
{
    const Property *capacity = enthalpy->capacity;
    if (enthalpy->anchored && datum == enthalpy->datum)
        return;
    enthalpy->anchored = true;
    enthalpy->datum = datum;
    for (int k = 0; enthalpy->tabulated && k < capacity->count; k++) {
        enthalpy_curve_destroy(enthalpy->curves[k]);
        enthalpy->curves[k] =
            enthalpy_curve_create(capacity->statements[k].formula, enthalpy->variable, datum);
    }
}

/* A power of 2 seldom changes, so that successive steps mostly meet the same panels. */
static double power_below(double width)
{
    return width > 0 && isfinite(width) ? exp2(floor(log2(width))) : 0;
}

void enthalpy_follow(Enthalpy *enthalpy, double variation)
{
    enthalpy->panel =
        power_below(PANEL_SHARE * fmax(variation, LEAST_VARIATION * fabs(enthalpy->datum)));
}

double enthalpy_at(const Enthalpy *enthalpy, int index, double value, double *capacity)
{
    const Property *property = enthalpy->capacity;
    return enthalpy_curve_at(
        enthalpy->curves[property_statement_at(property, index) - property->statements], value,
        capacity);
}

static void look_up(const Enthalpy *enthalpy, int batch, const Vec *from, const Vec *to, Vec *rise,
                    Vec *capacity)
{
    const Space *space = enthalpy->capacity->space;
    const size_t first = (size_t)batch * space->points;
    for (int lane = 0; lane < LANES; lane++) {
        EnthalpyCurve *curve = enthalpy->curves[enthalpy->capacity->choice[batch * LANES + lane]];
        const bool present = space_present(space, first)[lane] != 0;
        for (int p = 0; p < space->points; p++) {
            double slope = 0;
            const double start =
                present && from ? enthalpy_curve_at(curve, from[first + p][lane], &slope) : 0;
            rise[p][lane] =
                present ? enthalpy_curve_at(curve, to[first + p][lane], &slope) - start : 0;
            if (capacity)
                capacity[p][lane] = slope;
        }
    }
}

/* Leaves in `local` the capacity at a batch of trial values; 0 where it is no positive number. */
static void try_values(Enthalpy *enthalpy, const State *state, int batch)
{
    Property *property = enthalpy->capacity;
    State trial = *state;
    state_replace(&trial, enthalpy->variable, enthalpy->trial);
    property_on_batch(property, &trial, batch, false, enthalpy->local);
    for (int p = 0; p < property->space->points; p++)
        enthalpy->local[p] = vec_select(enthalpy->local[p] > 0, enthalpy->local[p], (Vec){0});
}

/* Adds the integrals from low[point] to high[point], by Gauss's rule. */
static void add_panel(Enthalpy *enthalpy, const State *state, int batch, const Vec *low,
                      const Vec *high, Vec *rise)
{
    static const double places[] = GAUSS_POINTS, weights[] = GAUSS_WEIGHTS;
    const int points = enthalpy->capacity->space->points;
    Vec *trial = enthalpy->trial + (size_t)batch * points;
    for (int k = 0; k < COUNT_OF(places); k++) {
        for (int p = 0; p < points; p++)
            trial[p] = low[p] + places[k] * (high[p] - low[p]);
        try_values(enthalpy, state, batch);
        for (int p = 0; p < points; p++)
            rise[p] += weights[k] * (high[p] - low[p]) * enthalpy->local[p];
    }
}

/* Walks from low[point], which it spoils, to to[point]. Whole panels and then a part of one make
 * the result continuous in `to`. */
static void add_panels(Enthalpy *enthalpy, const State *state, int batch, Vec *low, const Vec *to,
                       Vec *rise)
{
    const Space *space = enthalpy->capacity->space;
    const VecBits present = domain_lanes(space->domain, batch);
    Vec *high = NEW_ARRAY(Vec, space->points), farthest = {0};
    for (int p = 0; p < space->points; p++)
        farthest = vec_max(farthest,
                           vec_select(present, vec_max(to[p] - low[p], low[p] - to[p]), (Vec){0}));
    const double distance = vec_largest(farthest);
    const double width = fmax(enthalpy->panel, power_below(2 * distance / MOST_PANELS));
    for (int panel = 0; width > 0 && panel < MOST_PANELS && panel * width < distance; panel++) {
        for (int p = 0; p < space->points; p++)
            high[p] = vec_max(low[p] - width, -vec_max(-to[p], -low[p] - width));
        add_panel(enthalpy, state, batch, low, high, rise);
        memcpy(low, high, space->points * sizeof(Vec));
    }
    free(high);
}

void enthalpy_rise(Enthalpy *enthalpy, const State *state, int batch, const Vec *from,
                   const Vec *to, Vec *rise, Vec *capacity)
{
    if (enthalpy->tabulated) {
        look_up(enthalpy, batch, from, to, rise, capacity);
        return;
    }
    const int points = enthalpy->capacity->space->points;
    const size_t first = (size_t)batch * points, bytes = points * sizeof(Vec);
    Vec *low = NEW_ARRAY(Vec, 2 * points), *zero = low + points;
    for (int p = 0; p < points; p++)
        low[p] = from ? from[first + p] : vec_all(enthalpy->datum);
    memset(rise, 0, bytes);
    if (!from)
        add_panel(enthalpy, state, batch, zero, low, rise);
    add_panels(enthalpy, state, batch, low, to + first, rise);
    free(low);
    if (!capacity)
        return;
    memcpy(enthalpy->trial + first, to + first, bytes);
    try_values(enthalpy, state, batch);
    memcpy(capacity, enthalpy->local, bytes);
}
