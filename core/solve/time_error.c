/* With D_k the k-th backward difference, a step of BDFk adds the error D_(k+1) / (k + 1) to what
 * the implicit terms do. The explicit terms add about D_4 / 2 at every order (see bdf_ext.c). D_4
 * is not known, and is taken as D_3 times the pace.
 *
 * An error then fares as any disturbance: diffusion damps it, an outflow takes it away, and it
 * grows or decays with the solution. So it fades on the way to a steady state, and adds up in a
 * free oscillation. In a driven one, the errors of each half period cancel those of the last. */
#include "solve/time_error.h"

#include <limits.h>
#include <math.h>

#include "base/memory.h"
#include "solve/time_scales.h"
#include "solve/trace.h"
#include "transport/decay_rate.h"

#define SLIP_MARGIN 300.0 /* a smaller velocity, over the slip, may be nothing but that */
/* A wave that moves the fluid by less than these shares of the domain is noise: from the solvers,
 * and at a free surface from the error in its shape. */
#define LEAST_WAVE 1e-6
#define LEAST_RIPPLE 3e-5
#define SLIP_SHARE 0.5     /* of the correction that remains as an error */
#define LEAST_SKIPPED 0.25 /* less is lost at the crests of any sampled wave */
#define JUMP 0.4           /* of a statement's range, off the straight line through a step */
#define SMOOTHING 6.0      /* steps, over which the spike from a jump is spread */
#define SETTLED 0.01       /* of the variation, were the present change to go on as long again */
#define WELL_RESOLVED 1e-3 /* a third difference over the variation */

/* The first steps after an impulsive start are never right, whatever their length. */
enum { STARTING_STEPS = 10, FIRST_STEPS = 5, LONGEST_GAP = 32, STEPS_PER_SURVEY = 10 };

TimeError *time_error_create(void)
{
    TimeError *estimate = NEW(TimeError);
    estimate->trends = trends_create();
    return estimate;
}

void time_error_destroy(TimeError *estimate)
{
    if (!estimate)
        return;
    trends_destroy(estimate->trends);
    forcing_destroy(estimate->forcing);
    free(estimate);
}

void time_error_checkpoint(TimeError *estimate, Simulation *simulation, Checkpoint *checkpoint)
{
    int begun = estimate->begun;
    checkpoint_variables(checkpoint, "step.estimate",
                         (double *[]){&estimate->onset_time, &simulation->explicit_rate, NULL},
                         (int *[]){&begun, &estimate->measured, &estimate->due, &estimate->onset,
                                   &estimate->surveyed, &simulation->rejected_steps, NULL});
    estimate->begun = begun;
    EACH_TRANSPORT (transport, simulation) {
        const int field = transport->field;
        ErrorAccount *a = &estimate->of[field];
        checkpoint_variables(checkpoint, phrase_format("%s.error", transport->name).text,
                             (double *[]){&simulation->time_error[field], &a->low, &a->high,
                                          &a->variation, &a->carried, &a->driven, &a->peak,
                                          &a->skipped, &a->slip, &estimate->trends->noise[field],
                                          NULL},
                             (int *[]){NULL});
    }
}

/* Infinite if it is not known. */
static double end_of_run(const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    if (settings->end_time != 0)
        return settings->end_time;
    if (settings->fixed_step || (!settings->advection && !settings->controlled_step))
        return simulation->time + (settings->step_count - simulation->step) * settings->time_step;
    return INFINITY;
}

void time_error_prepare(TimeError *estimate, Simulation *simulation)
{
    if (!estimate->forcing)
        estimate->forcing =
            forcing_create(simulation->session, simulation->start_time, end_of_run(simulation));
    /* Steps at the CFL number's limit, or fixed ones, change the rates but little. */
    const bool loose = simulation->control && simulation->cfl_rate * simulation->preferred_step <
                                                  simulation->session->settings.target_cfl / 2;
    if (!estimate->begun || loose ||
        (simulation->step >= estimate->surveyed + STEPS_PER_SURVEY &&
         (simulation->control || simulation->step + 1 >= estimate->due))) {
        simulation->explicit_rate = time_scales_explicit(simulation);
        estimate->surveyed = simulation->step;
    }
    if (!estimate->begun) {
        EACH_TRANSPORT (transport, simulation) {
            Trend level;
            trend_find_level(&level, transport);
            estimate->of[transport->field] =
                (ErrorAccount){.low = level.mean, .high = level.mean, .variation = level.spread};
        }
        estimate->measured = simulation->step;
        estimate->onset_time = simulation->start_time;
        estimate->begun = true;
        /* In a long run of a flow the first differences, which are incomplete, are not worth their
         * cost. */
        if (simulation->pressure &&
            end_of_run(simulation) >
                simulation->time + 2 * STARTING_STEPS * simulation->session->settings.time_step)
            estimate->due = LEVELS + 1;
    }
    EACH_TRANSPORT (transport, simulation)
        estimate->of[transport->field].trace = trace_fed(simulation, transport);
    estimate->trends->ready = false;
    if (simulation->session->settings.controlled_step || simulation->step + 1 >= estimate->due)
        trends_prepare(estimate->trends, simulation);
}

double time_error_variation(const TimeError *estimate, int field)
{
    const ErrorAccount *account = &estimate->of[field];
    const Trend *trend = &estimate->trends->of[field];
    const double range = fmax(account->high, trend->mean) - fmin(account->low, trend->mean);
    return fmax(account->variation, hypot(trend->spread, range));
}

static bool has_free_surface(const Transport *transport)
{
    return transport->conditions->kinds & (BIT(BOUNDARY_FREE_SURFACE) | BIT(BOUNDARY_FLUID_LAYER));
}

double time_error_scale(const TimeError *estimate, const Simulation *simulation,
                        const Transport *transport)
{
    const Trend *flow = &estimate->trends->of[FIELD_VELOCITY];
    if (role_is_scalar(&transport->role))
        return fmax(time_error_variation(estimate, transport->field),
                    fmax(transport->trace, estimate->of[transport->field].trace));
    const double swirl =
        simulation->swirl ? time_error_variation(estimate, simulation->swirl->field) : 0;
    const double ripples =
        has_free_surface(transport)
            ? fmax(flow->pace / simulation->steps[0],
                   1 / (fmax(simulation->session->settings.end_time, simulation->time) -
                        simulation->start_time))
            : 0;
    const double rest = simulation->fluid_domain->extent *
                        fmax(LEAST_WAVE * simulation->explicit_rate, LEAST_RIPPLE * ripples);
    return fmax(fmax(hypot(time_error_variation(estimate, FIELD_VELOCITY), swirl), rest),
                fmin(SLIP_FLOOR * flow->drive,
                     SLIP_MARGIN * fmax(flow->slip, estimate->of[FIELD_VELOCITY].slip)));
}

/* Whether implicit terms other than diffusion move the field, and might make it swing. */
static bool swings(const Transport *transport)
{
    return transport->role.field == FIELD_VELOCITY
               ? has_free_surface(transport)
               : time_scales_reacts(transport) || transport->exchanges;
}

static bool is_driven(const TimeError *estimate, const Transport *transport)
{
    return forcing_drives(estimate->forcing, transport->role.field);
}

static double diffusive_share(const Trend *trend)
{
    return trend->pace > trend->diffusion ? trend->diffusion / trend->pace : 1;
}

double time_error_implicit_share(const TimeError *estimate, const Simulation *simulation,
                                 const Transport *transport)
{
    const Settings *settings = &simulation->session->settings;
    const bool all = swings(transport) || is_driven(estimate, transport) ||
                     settings->extrapolation_order < 3 ||
                     !(transport->convected || transport->sources->lagged) ||
                     (simulation->characteristics && transport->field == FIELD_VELOCITY);
    return all ? 1 : diffusive_share(&estimate->trends->of[transport->field]);
}

static double implicit_error(const Trend *trend, int order)
{
    return (order < LEVELS ? trend->difference[order] : trend->difference[2] * trend->pace) /
           (order + 1);
}

static double explicit_error(const Trend *trend, const Settings *settings)
{
    static const double constants[LEVELS] = {3.0 / 8, 7.0 / 12, 3.0 / 4};
    const int order = settings->extrapolation_order;
    return order < LEVELS
               ? trend->difference[order] * order / (order + 1)
               : trend->difference[2] * trend->pace * constants[settings->time_order - 1];
}

/* The share of the field that leaves in a step. */
static double washout(const TimeError *estimate, const Simulation *simulation,
                      const Transport *transport)
{
    const Transport *velocity = simulation->fields[FIELD_VELOCITY];
    if (!velocity || !transport->convected ||
        !(velocity->conditions->kinds & (BIT(BOUNDARY_OUTFLOW) | BIT(BOUNDARY_OUTFLOW_NORMAL))))
        return 0;
    return estimate->trends->of[FIELD_VELOCITY].spread * simulation->steps[0] /
           simulation->fluid_domain->extent;
}

StepError time_error_of_step(const TimeError *estimate, const Simulation *simulation,
                             const Transport *transport)
{
    const Settings *settings = &simulation->session->settings;
    const Trend *trend = &estimate->trends->of[transport->field];
    const int order = simulation->step == 1 && settings->time_order < 3 ? 1 : settings->time_order;
    const bool driven = is_driven(estimate, transport) && !has_free_surface(transport);
    const bool explicit =
        !swings(transport) &&
        (transport->sources->lagged || (transport->convected && !simulation->characteristics));
    const double whole = implicit_error(trend, order), share = diffusive_share(trend);
    const double implicit =
        driven ? 0 : whole * time_error_implicit_share(estimate, simulation, transport);
    const double rest = explicit ? explicit_error(trend, settings) * sqrt(1 - share * share) : 0;
    StepError made = {.added = implicit + rest,
                      .order = implicit > rest ? order : settings->extrapolation_order};
    made.damping =
        fmax(fmax(trend->diffusion, -trend->growth), washout(estimate, simulation, transport));
    if (transport->conditions->values_change)
        made.damping = fmax(made.damping, decay_rate(transport) * simulation->steps[0]);
    /* Only an error within the part that grows can grow with it. One in the enthalpy is conserved,
     * however the temperature speeds up. */
    const bool grows =
        trend->growth > 0 && !driven && !transport->coefficients->enthalpy &&
        estimate->of[transport->field].carried * trend->growth < trend->difference[0];
    made.gain = grows ? exp(trend->growth) : 1 / (1 + made.damping);
    made.lag = driven ? whole / fmax(made.damping + trend->pace, 1.0 / simulation->step) : 0;
    return made;
}

/* Takes the latest trend for all of the last `count` steps. */
static void add_errors(TimeError *estimate, const Simulation *simulation,
                       const Transport *transport, int count)
{
    const Trend *trend = &estimate->trends->of[transport->field];
    ErrorAccount *account = &estimate->of[transport->field];
    const StepError made = time_error_of_step(estimate, simulation, transport);
    for (int k = 0; k < count; k++)
        account->carried = fmin(made.gain * (account->carried + made.added), account->variation);

    const double weight = fmin(1, count / fmin(SMOOTHING, simulation->step));
    const double scale = time_error_scale(estimate, simulation, transport);
    const double slip = SLIP_SHARE * trend->slip * fmin(1, scale / (SLIP_FLOOR * trend->drive));
    account->driven += weight * (hypot(made.lag, slip) - account->driven);
    account->slip = fmax(trend->slip, account->slip);
}

static double share_of_variation(const TimeError *estimate, const Simulation *simulation,
                                 const Transport *transport)
{
    const Trend *trend = &estimate->trends->of[transport->field];
    const ErrorAccount *account = &estimate->of[transport->field];
    const double scale = time_error_scale(estimate, simulation, transport);
    /* The way to a steady state is of no account. */
    const double rate = trend->difference[0] / simulation->steps[0];
    const bool settled = !is_driven(estimate, transport) &&
                         rate * (simulation->time - simulation->start_time) < SETTLED * scale;
    double error = settled ? account->carried + account->driven : account->peak;
    /* The first differences see only the stiff part of an impulsive start, not the rest's error. */
    const int step = simulation->step;
    if (step <= FIRST_STEPS)
        error += fmin(trend->difference[0], (step + 1) * trend->difference[2]) *
                 fmin(1, trend->diffusion) /
                 pow(step + 1, step > 2 ? simulation->session->settings.time_order : 1) /
                 (1 + decay_rate(transport) * simulation->steps[0]);
    return fmax(account->skipped, error > 0 ? fmin(1, error / scale) : 0);
}

/* Measuring costs about a tenth of a step, so a smooth run is only sampled. */
static int gap_after(const TimeError *estimate, const Simulation *simulation)
{
    double gap = fmin(LONGEST_GAP, simulation->step < STARTING_STEPS &&
                                           !(simulation->pressure && simulation->step > LEVELS)
                                       ? 1
                                       : simulation->step);
    EACH_TRANSPORT (transport, simulation) {
        const Trend *trend = &estimate->trends->of[transport->field];
        if (trend->difference[2] >
                WELL_RESOLVED * time_error_scale(estimate, simulation, transport) ||
            (is_driven(estimate, transport) &&
             simulation->session->settings.methods.driven_error_each_step))
            gap = 1;
    }
    return (int)gap;
}

/* What the preview shows of a step that was not chosen with it in mind. */
static void compare_with_preview(TimeError *estimate, Simulation *simulation)
{
    const double to = simulation->time, from = to - simulation->steps[0];
    const bool jumps = !forcing_is_straight(estimate->forcing, from, to, JUMP);
    const bool again = jumps && estimate->onset > 0 && simulation->step <= estimate->onset + LEVELS;
    if (jumps)
        estimate->onset = again ? 0 : simulation->step;
    EACH_TRANSPORT (transport, simulation) {
        ErrorAccount *account = &estimate->of[transport->field];
        const double skipped = forcing_skipped(estimate->forcing, transport->role.field, from, to);
        if (skipped > LEAST_SKIPPED)
            account->skipped = fmax(account->skipped, skipped);
        /* A pulse of a step or two delivers a whole step's worth too much or too little. */
        const double bend = estimate->trends->of[transport->field].difference[1];
        if (again && estimate->trends->ready && is_driven(estimate, transport) && bend > 0)
            account->skipped =
                fmax(account->skipped,
                     fmin(1, bend / time_error_scale(estimate, simulation, transport)));
        simulation->time_error[transport->field] =
            fmax(simulation->time_error[transport->field], account->skipped);
    }
}

void time_error_add(TimeError *estimate, Simulation *simulation)
{
    if (!simulation->session->settings.controlled_step)
        compare_with_preview(estimate, simulation);
    if (!estimate->trends->ready)
        return;
    EACH_TRANSPORT (transport, simulation) {
        const int field = transport->field;
        ErrorAccount *account = &estimate->of[field];
        estimate->trends->noise[field] = estimate->trends->of[field].noise;
        account->variation = time_error_variation(estimate, field);
        account->low = fmin(account->low, estimate->trends->of[field].mean);
        account->high = fmax(account->high, estimate->trends->of[field].mean);
        /* Differences across a jump mean nothing; its error is that of happening half a step off.
         */
        const int since = estimate->onset > 0 ? simulation->step - estimate->onset : INT_MAX;
        if (since == 1 && !simulation->control && is_driven(estimate, transport))
            account->carried += estimate->trends->of[field].difference[0] / 2;
        if (since > LEVELS)
            add_errors(estimate, simulation, transport, simulation->step - estimate->measured);
        account->peak = fmax(simulation->step > STARTING_STEPS ? account->peak : 0,
                             account->carried + account->driven);
        simulation->time_error[field] = share_of_variation(estimate, simulation, transport);
    }
    estimate->measured = simulation->step;
    estimate->due = simulation->step + gap_after(estimate, simulation);
}

double time_error_step_for(const Simulation *simulation, int field, double aim)
{
    /* A jump in the data comes up to a step early or late, whatever the order. */
    const bool jumps =
        simulation->estimate->onset > 0 || simulation->estimate->of[field].skipped > 0;
    const int order = jumps ? 1 : simulation->session->settings.time_order;
    const double mean = (simulation->time - simulation->start_time) / simulation->step;
    /* An error as large as the field has stopped growing with the step. */
    const double error =
        simulation->time_error[field] / fmax(0.1, 1 - simulation->time_error[field]);
    return mean * fmin(1, pow(aim / error, 1.0 / fmin(order, 2)));
}
