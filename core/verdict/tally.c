#include "verdict/tally.h"

#include <math.h>

#include "base/memory.h"

/* What has died away, or is passing through 0, is judged by these shares of its largest and its
 * mean scale. */
#define OF_LARGEST 0.01
#define OF_MEAN 0.5

void tally_add(Tally *tally, Reading reading, Moment moment)
{
    tally->span += moment.span;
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
    const double mean = tally->span > 0 ? tally->scale / tally->span : 0;
    const double scale =
        fmax(tally->latest.scale, fmax(OF_LARGEST * tally->largest_scale, OF_MEAN * mean));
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

void tally_checkpoint(Tally *tally, Checkpoint *checkpoint, const char *name)
{
    double v[] = {tally->span,        tally->amount,     tally->scale,        tally->largest_scale,
                  tally->peak.amount, tally->peak.scale, tally->peak.element, tally->peak_time};
    checkpoint_numbers(checkpoint, name, COUNT_OF(v), v);
    *tally = (Tally){v[0], v[1], v[2], v[3], tally->latest, {v[4], v[5], (int)v[6]}, v[7]};
}
