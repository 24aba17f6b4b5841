#include "verdict/tally.h"

#include <math.h>

#include "base/memory.h"

/* What has died away is judged by this share of what it once was. */
#define REMEMBERED 0.01

void tally_add(Tally *tally, Reading reading, Moment moment)
{
    tally->amount += moment.span * reading.amount;
    tally->scale += moment.span * reading.scale;
    tally->largest_scale = fmax(tally->largest_scale, reading.scale);
    tally->latest = reading;
    if (reading.amount >= tally->peak.amount) {
        tally->peak = reading;
        tally->peak_time = moment.time;
    }
}

double tally_run(const Tally *tally)
{
    return tally->scale > 0 ? tally->amount / tally->scale : 0;
}

double tally_end(const Tally *tally)
{
    const double scale = fmax(tally->latest.scale, REMEMBERED * tally->largest_scale);
    return scale > 0 ? tally->latest.amount / scale : 0;
}

double tally_worst(const Tally *tally)
{
    return fmax(tally_run(tally), tally_end(tally));
}

int tally_element(const Tally *tally)
{
    return tally_end(tally) >= tally_run(tally) ? tally->latest.element : tally->peak.element;
}

void tally_keep(Tally *tally, Checkpoint *checkpoint, const char *name)
{
    double v[] = {tally->amount,     tally->scale,        tally->largest_scale, tally->peak.amount,
                  tally->peak.scale, tally->peak.element, tally->peak_time};
    checkpoint_numbers(checkpoint, name, COUNT_OF(v), v);
    *tally = (Tally){v[0], v[1], v[2], tally->latest, {v[3], v[4], (int)v[5]}, v[6]};
}
