#include "verdict/excursions.h"

#include "base/memory.h"
#include "mesh/place.h"
#include "solve/bounds.h"
#include "solve/trace.h"
#include "verdict/corners.h"
#include "verdict/noise.h"
#include "verdict/words.h"

/* Shares of the range between the bounds. */
#define DOUBTFUL_AT_END 0.01
#define DOUBTFUL_OVER_RUN 0.02
#define DOUBTFUL_AT_ONCE 0.1
#define BLOWN_UP 10

#define THE_START 0.03   /* of the run, in which a single excursion is forgiven */
#define CORNER_SHARE 0.2 /* that counts of an excursion beside a jump in the boundary values */

/* The largest excursion, and its element. */
static Reading find_worst(const Transport *transport, Interval bounds)
{
    const Space *space = transport->space;
    const Comm *comm = &space->domain->comm;
    Vec *corners = corners_find(transport);
    Reading worst = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        const Vec *u = transport->u[0][0] + (size_t)batch * space->points;
        Vec excess = {0};
        for (int p = 0; p < space->points; p++)
            excess = vec_max(excess, vec_max(bounds.low - u[p], u[p] - bounds.high));
        excess *= 1 - (1 - CORNER_SHARE) * corners[batch];
        for (int lane = 0, slot = batch * LANES; lane < LANES; lane++, slot++)
            if (slot < space->domain->element_count && excess[lane] > worst.amount)
                worst = (Reading){excess[lane], .element = space->domain->element[slot]};
    }
    free(corners);
    comm_broadcast(comm, comm_rank_of_max(comm, worst.amount), &worst, sizeof worst);
    return worst;
}

static Phrase describe_bounds(Interval bounds)
{
    if (isfinite(bounds.low) && isfinite(bounds.high))
        return phrase_format("%.6g to %.6g", bounds.low, bounds.high);
    return isfinite(bounds.low) ? phrase_format("%.6g and above", bounds.low)
                                : phrase_format("%.6g and below", bounds.high);
}

bool excursions_survey(const Simulation *simulation, const Transport *transport, Tally *tally,
                       Moment moment, Error *error)
{
    const Interval bounds = simulation->bounds[transport->field];
    if (is_void(simulation, transport->field))
        return true;
    const Interval extremes = extremes_at_nodes(transport->space, transport->u[0][0]);
    const double excess = fmax(bounds.low - extremes.low, extremes.high - bounds.high);
    const double noise = fmax(noise_of(extremes), trace_fed(simulation, transport));
    Reading reading = excess > noise ? find_worst(transport, bounds) : (Reading){0};
    reading.scale = fmax(bounds_range(bounds, extremes), noise / DOUBTFUL_AT_END);
    tally_add(tally, reading, moment);
    /* A field that should be uniform has no range, and is judged by its level. */
    const double range = bounds.high > bounds.low ? reading.scale : fabs(bounds.low);
    if (range == 0 || excess <= noise || excess <= BLOWN_UP * range)
        return true;
    const bool transient = simulation->session->settings.transient;
    return error_failure(error,
                         "%s: the field '%s' has blown up: it ranges from %.3g to %.3g, where its "
                         "physical bounds are %s, most of all in %s; %srefine the mesh there%s",
                         simulation->session->path, transport->name, extremes.low, extremes.high,
                         describe_bounds(bounds).text,
                         place_of_element(simulation->session->mesh, reading.element).text,
                         transient ? "shorten the time step, or " : "",
                         simulation->session->settings.bounded ? "" : ", or set IFBOUNDED=T");
}

void excursions_warn(const Simulation *simulation, const Transport *transport, const Tally *tally,
                     StringList *warnings)
{
    const bool now = tally_end(tally) > DOUBTFUL_AT_END;
    const bool once = tally->peak.amount > DOUBTFUL_AT_ONCE * tally->largest_scale &&
                      tally->peak_time - simulation->start_time >
                          THE_START * (simulation->time - simulation->start_time);
    if (!now && !once && tally_run(tally) <= DOUBTFUL_OVER_RUN)
        return;
    const Interval extremes = extremes_at_nodes(transport->space, transport->u[0][0]);
    const Phrase how =
        now ? phrase_format("it ranges from %.6g to %.6g", extremes.low, extremes.high)
            : phrase_format("it was %.3g beyond them at time %.4g", tally->peak.amount,
                            tally->peak_time);
    string_list_add(
        warnings,
        string_format("%s leaves its physical bounds, %s: %s, and is worst in %s; %s.",
                      field_subject(transport->name).text,
                      describe_bounds(simulation->bounds[transport->field]).text, how.text,
                      place_of_element(simulation->session->mesh,
                                       now ? tally->latest.element : tally->peak.element)
                          .text,
                      simulation->session->settings.bounded
                          ? "refine the mesh there"
                          : "set IFBOUNDED=T, or refine the mesh there"));
}
