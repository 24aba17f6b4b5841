#include "verdict/estimate.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "solve/trace.h"
#include "verdict/corners.h"
#include "verdict/noise.h"
#include "verdict/words.h"

/* Shares of a field's size. */
#define AMPLE 1e-9
#define GOAL 1e-4
#define DOUBTFUL_IN_SPACE 0.025
#define DOUBTFUL_IN_TIME 0.02
#define USUAL_TOLTIME 1e-3

enum { HIGHEST_ADVISED = 12 };               /* NORDER, as a cure for a large error */
enum { ITEM_PRESSURE = 1, ITEM_DIVERGENCE }; /* after the velocity, if there is flow */

static bool has_enthalpy(const Transport *transport)
{
    return transport->field == FIELD_TEMPERATURE && transport->session->settings.transient &&
           coefficients_convects_enthalpy(transport->coefficients);
}

Estimate *estimate_create(const Simulation *simulation)
{
    Estimate *estimate = NEW(Estimate);
    *estimate = (Estimate){simulation, .items = NEW_ARRAY(ErrorItem, MAX_TRANSPORTS + 3)};
    EACH_TRANSPORT (transport, simulation) {
        estimate->items[estimate->count++] =
            (ErrorItem){transport->name, .field = transport->field};
        if (simulation->session->settings.transient && transport->field != FIELD_VELOCITY)
            estimate->items[estimate->count - 1].first = level_of(transport);
        else if (simulation->session->settings.transient && simulation->step == 0 &&
                 simulation->session->restart_count == 0)
            estimate->items->first.variation =
                space_rms(transport->space, transport->components, transport->u[0]);
        if (has_enthalpy(transport))
            estimate->items[estimate->count++] = (ErrorItem){"enthalpy", .field = -1};
        if (transport->field != FIELD_VELOCITY || !simulation->pressure)
            continue;
        estimate->items[estimate->count++] = (ErrorItem){"pressure", .field = -1};
        estimate->items[estimate->count++] = (ErrorItem){"divergence", .field = -1};
    }
    return estimate;
}

void estimate_destroy(Estimate *estimate)
{
    if (estimate)
        free(estimate->items);
    free(estimate);
}

static void record(ErrorItem *item, Indication found, int n, double size, Moment moment)
{
    item->latest = found;
    tally_add(&item->tally, (Reading){found.judged[n], size, found.worst_judged.element}, moment);
}

static void survey_flow(Estimate *estimate, const Vec *corners, Moment moment)
{
    const Simulation *simulation = estimate->simulation;
    const int n = simulation->space->n;
    double shear = 0;
    const Indication divergence =
        indicate_divergence(simulation->pressure->velocity, corners, &shear);
    estimate->flow = sizes_of_flow(simulation, corners, shear, estimate->items->first.variation);
    estimate->fastest = fmax(estimate->fastest, estimate->flow.actual);
    record(&estimate->items[ITEM_DIVERGENCE], divergence, n, estimate->flow.speed, moment);
    record(&estimate->items[ITEM_PRESSURE], indicate_pressure(simulation->pressure, corners), n,
           estimate->flow.pressure, moment);
}

void estimate_survey(Estimate *estimate, Moment moment)
{
    const Simulation *simulation = estimate->simulation;
    for (ErrorItem *item = estimate->items; item < estimate->items + estimate->count; item++) {
        if (item->field < 0)
            continue;
        const Transport *transport = simulation->fields[item->field];
        Vec *corners = corners_find(transport);
        if (item->field == FIELD_VELOCITY && simulation->pressure)
            survey_flow(estimate, corners, moment);
        const Level *first = simulation->session->settings.transient ? &item->first : NULL;
        const double size = is_void(simulation, item->field)
                                ? 0
                                : fmax(size_of_field(transport, &estimate->flow, first),
                                       trace_fed(simulation, transport));
        record(item,
               indicate_spectrum(transport->space, transport->components, transport->u[0], corners),
               simulation->space->n, size, moment);
        if (has_enthalpy(transport)) {
            double variation = 0;
            const Indication found = indicate_enthalpy(transport, corners, &variation);
            record(item + 1, found, simulation->space->n, variation, moment);
        }
        free(corners);
    }
}

const ErrorItem *estimate_of_field(const Estimate *estimate, int field)
{
    for (int k = 0; k < estimate->count; k++)
        if (estimate->items[k].field == field)
            return &estimate->items[k];
    return NULL;
}

double estimate_share(const Estimate *estimate, const ErrorItem *item)
{
    const double size = item->tally.latest.scale;
    return size > 0 ? item->latest.errors[estimate->simulation->space->n] / size : 0;
}

double estimate_in_time(const Estimate *estimate, int field)
{
    const double size = estimate->items->tally.largest_scale;
    const bool flows = field == FIELD_VELOCITY && estimate->simulation->pressure && size > 0;
    return estimate->simulation->time_error[field] * (flows ? estimate->fastest / size : 1);
}

static const ErrorItem *worst_field(const Estimate *estimate)
{
    const ErrorItem *worst = estimate->items;
    for (const ErrorItem *item = worst; item < estimate->items + estimate->count; item++)
        if (item->field >= 0 && estimate_share(estimate, item) > estimate_share(estimate, worst))
            worst = item;
    return worst;
}

/* Only the fields' own spectra tell what NORDER would do. */
Phrase estimate_advice(const Estimate *estimate)
{
    const int n = estimate->simulation->space->n;
    if (estimate_share(estimate, worst_field(estimate)) <= AMPLE)
        return phrase_format("NORDER %d is ample, and a lower one may do.", n);
    int needed = n;
    for (const ErrorItem *item = estimate->items; item < estimate->items + estimate->count; item++)
        while (item->field >= 0 && needed <= MAX_NORDER &&
               item->latest.errors[needed] > GOAL * item->tally.latest.scale)
            needed++;
    if (needed == n)
        return phrase_format("NORDER %d keeps the error below %g of each field's size.", n, GOAL);
    if (needed <= MAX_NORDER)
        return phrase_format("For an error below %g of each field's size, try NORDER %d.", GOAL,
                             needed);
    return phrase_format("For an error below %g of each field's size, refine the mesh at the worst "
                         "elements; the spectrum decays too slowly to count on NORDER.",
                         GOAL);
}

static void advise(const Estimate *estimate, FILE *stream)
{
    const ErrorItem *worst = worst_field(estimate);
    const bool ample = estimate_share(estimate, worst) <= AMPLE;
    const Spot *spots = worst->latest.worst;
    for (int k = 0; !ample && k < WORST_LISTED && spots[k].error > 0; k++)
        fprintf(stream, "  %-15s %.1e in %s\n", k ? "" : "worst", spots[k].error,
                place_of_element(estimate->simulation->session->mesh, spots[k].element).text);
    fprintf(stream, "%s\n", estimate_advice(estimate).text);
}

void estimate_print(const Estimate *estimate, FILE *stream)
{
    const Simulation *simulation = estimate->simulation;
    const bool transient = simulation->session->settings.transient;
    fputs("Estimated error in space, as a root mean square:\n", stream);
    for (const ErrorItem *item = estimate->items; item < estimate->items + estimate->count;
         item++) {
        fprintf(stream, "  %-15s %.1e, or %.1e of %s size", item->name,
                item->latest.errors[simulation->space->n], estimate_share(estimate, item),
                simulation->pressure && item == estimate->items + ITEM_DIVERGENCE ? "the velocity's"
                                                                                  : "its");
        if (item->tally.latest.amount < 0.8 * item->latest.errors[simulation->space->n])
            fprintf(stream, "; %.1e with its corners discounted", tally_end(&item->tally));
        if (transient)
            fprintf(stream, "; %.1e over the run", tally_run(&item->tally));
        fputc('\n', stream);
    }
    advise(estimate, stream);
    if (!transient)
        return;
    fputs("Estimated error in time, as a share of each field's variation:\n", stream);
    EACH_TRANSPORT (transport, simulation)
        fprintf(stream, "  %-15s %.1e\n", transport->name,
                estimate_in_time(estimate, transport->field));
}

Phrase estimate_remedy(const Estimate *estimate, const ErrorItem *item, double factor)
{
    const int n = estimate->simulation->space->n;
    int needed = n + 2;
    while (needed <= HIGHEST_ADVISED &&
           factor * item->latest.judged[needed] > item->latest.judged[n])
        needed++;
    return needed <= HIGHEST_ADVISED
               ? phrase_format("set NORDER=%d, or refine the mesh there", needed)
               : phrase_format("refine the mesh there");
}

/* Down, to one digit. */
static double rounded(double number)
{
    const double unit = pow(10, floor(log10(number)));
    return unit * floor(number / unit + 1e-9);
}

Phrase estimate_time_remedy(const Simulation *simulation, double factor)
{
    const Settings *settings = &simulation->session->settings;
    const double mean = (simulation->time - simulation->start_time) / fmax(simulation->step, 1);
    /* At a jump, or with a step that is far too long, the error falls only as the step does. */
    const double shorter = rounded(mean / fmax(2, factor));
    const char *also = settings->end_time != 0 ? "" : ", with more NSTEPS";
    if (settings->fixed_step)
        return settings->end_time != 0 && settings->methods.error_control && !settings->raw_start
                   ? phrase_format("set DT=0 to have the step chosen, or try DT=-%g", shorter)
                   : phrase_format("set DT=-%g%s", shorter, also);
    if (!settings->controlled_step)
        return phrase_format("limit the step with DT=%g%s", shorter, also);
    return settings->time_order == 1
               ? phrase_format("set TORDER=2")
               : phrase_format("set TOLTIME=%g%s",
                               rounded((settings->time_tolerance > 0 ? settings->time_tolerance
                                                                     : USUAL_TOLTIME) /
                                       fmax(10, factor)),
                               also);
}

static void warn_of_space(const Estimate *estimate, StringList *warnings)
{
    const Simulation *simulation = estimate->simulation;
    const ErrorItem *worst = estimate->items;
    for (const ErrorItem *item = worst; item < estimate->items + estimate->count; item++)
        worst = tally_worst(&item->tally) > tally_worst(&worst->tally) ? item : worst;
    const Tally *tally = &worst->tally;
    const double share = tally_worst(tally);
    if (share <= DOUBTFUL_IN_SPACE)
        return;
    const bool earlier = tally_end(tally) < share;
    const bool divergence = simulation->pressure && worst == estimate->items + ITEM_DIVERGENCE;
    string_list_add(
        warnings,
        string_format("%s is not resolved: %s is %.2g %% of its size%s, most of all in %s%s; %s.",
                      field_subject(divergence ? "velocity" : worst->name).text,
                      divergence ? "the error from its divergence" : "its estimated error",
                      100 * fmin(share, 0.99), earlier ? " over the run" : "",
                      place_of_element(simulation->session->mesh, tally_element(tally)).text,
                      earlier ? phrase_format(" at time %.4g", tally->peak_time).text : "",
                      estimate_remedy(estimate, worst, 3 * share / DOUBTFUL_IN_SPACE).text));
}

static void warn_of_time(const Estimate *estimate, StringList *warnings)
{
    const Simulation *simulation = estimate->simulation;
    const Settings *settings = &simulation->session->settings;
    const Transport *worst = NULL;
    double share = DOUBTFUL_IN_TIME;
    EACH_TRANSPORT (transport, simulation)
        if (estimate_in_time(estimate, transport->field) > share) {
            share = estimate_in_time(estimate, transport->field);
            worst = transport;
        }
    if (!worst || !settings->transient)
        return;
    string_list_add(
        warnings,
        string_format("The %s is too long: the estimated error in time of the %s is %.2g %% of its "
                      "variation; %s.",
                      settings->fixed_step
                          ? phrase_format("fixed time step, %.3g,", settings->time_step).text
                          : "time step",
                      worst->name, 100 * fmin(share, 0.99),
                      estimate_time_remedy(simulation, 4 * share / DOUBTFUL_IN_TIME).text));
}

void estimate_warn(const Estimate *estimate, StringList *warnings)
{
    warn_of_space(estimate, warnings);
    warn_of_time(estimate, warnings);
}

void estimate_checkpoint(Estimate *estimate, Checkpoint *checkpoint)
{
    checkpoint_numbers(checkpoint, "error.fastest", 1, &estimate->fastest);
    for (ErrorItem *item = estimate->items; item < estimate->items + estimate->count; item++) {
        double first[] = {item->first.mean, item->first.variation};
        tally_checkpoint(&item->tally, checkpoint, phrase_format("error.%s", item->name).text);
        checkpoint_numbers(checkpoint, phrase_format("error.%s.first", item->name).text, 2, first);
        item->first = (Level){first[0], first[1]};
    }
}
