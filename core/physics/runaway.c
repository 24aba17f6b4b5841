/* Explicit convection is stable up to a Courant number of about 0.6, and diffusion can raise that
 * a long way. So a large Courant number is no fault in itself; growth along with it is. */
#include "physics/runaway.h"

#include <math.h>

#define STABLE_COURANT 0.6
#define WILD_COURANT 10.0
#define COLLAPSE 1e-6

enum { INSPECTION_STEPS = 10, INSPECTION_GROWTH = 4, INSPECTIONS = 3 };

const char *watch_velocity(Watch *watch, double rate, double step)
{
    /* A start from rest slows down from step to step; a blow-up speeds up. */
    const bool exploding = watch->rates[1] > 0 && rate > 2 * watch->rates[0] &&
                           rate * watch->rates[1] > watch->rates[0] * watch->rates[0];
    watch->rates[1] = watch->rates[0];
    watch->rates[0] = rate;
    watch->longest_step = fmax(watch->longest_step, step);
    if (!isfinite(rate) || (exploding && rate * step > WILD_COURANT))
        return "the velocity is running away";
    if (step < COLLAPSE * watch->longest_step)
        return "the velocity is running away, and the time step has shrunk a million times";
    return NULL;
}

const char *watch_size(Watch *watch, int field, int step_number, double size, double courant)
{
    if (step_number % INSPECTION_STEPS != 0)
        return NULL;
    const bool grew = watch->size[field] > 0 && size > INSPECTION_GROWTH * watch->size[field];
    watch->size[field] = size;
    watch->growing[field] = grew && courant > STABLE_COURANT ? watch->growing[field] + 1 : 0;
    if (watch->growing[field] < INSPECTIONS)
        return NULL;
    return field == FIELD_VELOCITY      ? "the velocity is running away"
           : field == FIELD_TEMPERATURE ? "the temperature is running away"
                                        : "a scalar is running away";
}
