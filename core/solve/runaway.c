/* Explicit convection is stable up to a CFL (Courant) number of about 0.6, and diffusion can raise
 * that a long way. So a large CFL number is no fault in itself; growth along with it is. */
#include "solve/runaway.h"

#include <math.h>

#define STABLE_COURANT 0.6
#define WILD_COURANT 10.0
#define LEAST_COURANT 1e-3
#define COLLAPSE 1e-6

enum { INSPECTION_STEPS = 10, INSPECTION_GROWTH = 4, INSPECTIONS = 3, WILD_DECADES = 6 };

const char *watch_velocity(Watch *watch, double cfl_rate, double step)
{
    /* A start from rest slows down from step to step; a blow-up speeds up. */
    const bool exploding =
        watch->cfl_rates[1] > 0 && cfl_rate > 2 * watch->cfl_rates[0] &&
        cfl_rate * watch->cfl_rates[1] > watch->cfl_rates[0] * watch->cfl_rates[0];
    watch->cfl_rates[1] = watch->cfl_rates[0];
    watch->cfl_rates[0] = cfl_rate;
    /* Steps that only their error limits may be of any length. */
    const bool convects = cfl_rate * step > LEAST_COURANT;
    if (convects)
        watch->longest_step = fmax(watch->longest_step, step);
    if (!isfinite(cfl_rate) || (exploding && cfl_rate * step > WILD_COURANT))
        return "the velocity is running away";
    if (convects && step < COLLAPSE * watch->longest_step)
        return "the velocity is running away, and the time step has shrunk a million times";
    return NULL;
}

bool watch_size(Watch *watch, int field, int step_number, double size, double cfl)
{
    if (step_number % INSPECTION_STEPS != 0)
        return false;
    const bool grew = watch->size[field] > 0 && size > INSPECTION_GROWTH * watch->size[field];
    watch->size[field] = size;
    watch->growing[field] = grew && cfl > STABLE_COURANT ? watch->growing[field] + 1 : 0;
    return watch->growing[field] >= INSPECTIONS;
}

bool watch_milestone(Watch *watch, int field, double variation)
{
    if (watch->milestone[field] == 0)
        watch->milestone[field] = variation;
    return variation > 10 * watch->milestone[field];
}

bool watch_growth(Watch *watch, int field, double variation, double elapsed, bool resolved)
{
    /* A field that is switched on leaps from round-off, but only once. */
    const double decades = fmin(log10(variation / watch->milestone[field]), WILD_DECADES / 2.0);
    watch->wild[field] = resolved ? 0 : watch->wild[field] + decades;
    watch->milestone[field] = variation;
    watch->reached[field] = elapsed;
    return watch->wild[field] > WILD_DECADES;
}
