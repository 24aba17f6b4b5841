/* The NEKTON manual's section 3.2 and its entry for DT. The step changes only when the CFL number
 * leaves a band below COURANT, since each change costs the solvers a little. */
#include "solve/step_size.h"

#include <math.h>

#define DEFAULT_STEP 0.001
#define DEFAULT_GROWTH 1.2
#define AIM 0.95
#define BAND 0.85

enum { LAST_STEPS = 3 };

static double limited(const Settings *settings, double step)
{
    return settings->time_step > 0 ? fmin(step, settings->time_step) : step;
}

double step_size_first(const Settings *settings, double cfl_rate, double growth)
{
    if (settings->fixed_step)
        return settings->time_step;
    /* step (rate + growth step) = aim */
    const double aim = AIM * settings->target_cfl;
    double step = settings->time_step > 0 ? settings->time_step : DEFAULT_STEP;
    if (settings->controlled_step && settings->end_time != 0)
        step = INFINITY;
    if (cfl_rate > 0 || growth > 0)
        step = 2 * aim / (cfl_rate + sqrt(cfl_rate * cfl_rate + 4 * growth * aim));
    return limited(settings, settings->first_step > 0 ? fmin(step, settings->first_step) : step);
}

double step_size_next(const Settings *settings, double step, double cfl_rate)
{
    const double courant = cfl_rate * step;
    const bool bounded = cfl_rate > 0 || settings->time_step > 0 ||
                         (settings->controlled_step && settings->end_time != 0);
    if (settings->fixed_step || !bounded ||
        (cfl_rate > 0 && courant >= BAND * settings->target_cfl && courant <= settings->target_cfl))
        return step;
    const double grown =
        step * (settings->step_growth > 0 ? settings->step_growth : DEFAULT_GROWTH);
    return limited(settings,
                   cfl_rate > 0 ? fmin(grown, AIM * settings->target_cfl / cfl_rate) : grown);
}

double step_size_to_reach(double step, double remaining)
{
    const double count = fmax(1, ceil(remaining / step - 1e-4));
    return count <= LAST_STEPS ? remaining / count : step;
}
