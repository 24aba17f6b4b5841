/* A field that goes as exp(s t) has the relative error C (|s| step)^k under BDFk, so the aim for
 * the error sets one for the pace |s| step. The pace is measured as the third difference over the
 * field's variation, to the power 1/3; at first order, by the second difference too.
 *
 * The step moves by whole powers of a fixed ratio. Each change costs the solvers a little, and
 * differences in round-off, as between numbers of ranks, then seldom change the steps. */
#include "solve/step_control.h"

#include <math.h>
#include <string.h>

#include "solve/step_size.h"
#include "transport/decay_rate.h"

#define DEFAULT_AIM 1e-3
#define FIRST_ORDER_AIM 3e-3 /* the default would take thousands of steps a decade */
#define RUNG 1.2
#define REJECTED 0.6 /* a step stands unless the allowed one is less than this share of it */
#define DEEPEST_CUT 0.1
#define COURANT_EXCESS 2.0  /* over COURANT, from which a step is rejected */
#define STABLE_PACE 0.45    /* explicit terms are stable to 0.55 at least */
#define FIRST_SHARE 1e-5    /* of the run */
#define FIRST_PACE 2e-3     /* of the slowest diffusion */
#define SHORTEST_SHARE 0.03 /* of the first step, or of the CFL number's */
#define TIME_ROUND_OFF 1e-12
#define RELIEF 3.0
#define SMALL_EDDIES 0.05 /* of the variation */
#define RELEASE 1.003
#define TIGHTEST 8.0
#define TAIL 0.02 /* of the variation, down to which a decay is followed for its own sake */
#define ROUGH_PACE 0.7
#define NOISE_MEMORY 0.99

enum { FEWEST_STEPS = 20, ONSET_STEPS = 50, CALM_STEPS = 25, PATIENCE = 3 };

void step_control_checkpoint(StepControl *control, const Simulation *simulation,
                             Checkpoint *checkpoint)
{
    double *reals[2 + 2 * MAX_TRANSPORTS + 1] = {&control->allowed, &control->shortest},
                                           **next = reals + 2;
    EACH_TRANSPORT (transport, simulation) {
        *next++ = &control->summed[transport->field];
        *next++ = &control->noise[transport->field];
    }
    checkpoint_variables(checkpoint, "step.control", reals,
                         (int *[]){&control->jumps, &control->cut, NULL});
}

static double aim_at(const Settings *settings, int order)
{
    if (settings->time_tolerance > 0)
        return settings->time_tolerance;
    return order == 1 ? FIRST_ORDER_AIM : DEFAULT_AIM;
}

static double aim_of(const Settings *settings)
{
    return aim_at(settings, settings->time_order);
}

/* The longest step within the limit that is `step` times a power of RUNG. */
static double rung_below(double step, double limit)
{
    return step * pow(RUNG, floor(log(limit / step) / log(RUNG) + 1e-6));
}

static double duration_of(const Simulation *simulation)
{
    const double end = simulation->session->settings.end_time;
    return end != 0 ? end - simulation->start_time : INFINITY;
}

static double courant_step(const Simulation *simulation)
{
    return simulation->cfl_rate > 0
               ? simulation->session->settings.target_cfl / simulation->cfl_rate
               : INFINITY;
}

static double stable_step(const Simulation *simulation)
{
    return STABLE_PACE / simulation->explicit_rate;
}

/* Far shorter than any time that the session has, unless the CFL number has made it short. */
double step_control_cautious(const Simulation *simulation, double longest)
{
    const Settings *settings = &simulation->session->settings;
    const double duration = duration_of(simulation);
    const bool convects =
        longest < duration / FEWEST_STEPS && longest > courant_step(simulation) / 2;
    double step = fmin(longest, stable_step(simulation) * cbrt(aim_of(settings)));
    if (!convects && isfinite(duration))
        step =
            fmin(step, FIRST_SHARE * (settings->dump_time > 0 ? fmin(duration, settings->dump_time)
                                                              : duration));
    EACH_TRANSPORT (transport, simulation)
        step = fmin(step, FIRST_PACE / decay_rate(transport));
    return step;
}

double step_control_choose(StepControl *control, const Simulation *simulation, double longest)
{
    const Settings *settings = &simulation->session->settings;
    const double last = simulation->step > 0 ? simulation->preferred_step : 0,
                 aim = aim_of(settings);

    double step =
        settings->time_step > 0 ? longest : fmin(longest, duration_of(simulation) / FEWEST_STEPS);
    if (simulation->step == 0)
        step = fmin(fmin(step, stable_step(simulation)),
                    fmin(duration_of(simulation),
                         settings->dump_time > 0 ? settings->dump_time : INFINITY));
    if (control->shortest == 0)
        control->shortest = SHORTEST_SHARE * step_control_cautious(simulation, step);
    control->shortest = fmax(fmin(control->shortest, SHORTEST_SHARE * courant_step(simulation)),
                             TIME_ROUND_OFF * fabs(simulation->time));
    const double limit =
        fmin(stable_step(simulation), control->allowed > 0 ? control->allowed : INFINITY);
    if (last > 0 && step > limit)
        step = fmin(step, fmax(rung_below(last, limit), control->shortest));
    const Forcing *forcing = simulation->estimate->forcing;
    while (!forcing_is_straight(forcing, simulation->time, simulation->time + step, 2 * aim))
        step /= RUNG;
    return step;
}

/* By how much the step may be longer, for a difference that goes as its `power`. */
static double room(double pace, double difference, double scale, int power)
{
    return difference > 0 ? pace * pow(scale / difference, 1.0 / power) : INFINITY;
}

static double room_for_slip(const StepControl *control, const Simulation *simulation,
                            const Transport *transport, double scale)
{
    const Trend *trend = &simulation->estimate->trends->of[transport->field];
    return room(sqrt(1.5 * aim_of(&simulation->session->settings)),
                trend->slip - control->noise[transport->field],
                fmax(scale, SLIP_FLOOR * trend->drive), 2);
}

/* The second difference takes over where an oscillation's third passes through zero. */
static double room_for_pace(const StepControl *control, const Simulation *simulation,
                            const Transport *transport, double scale)
{
    const Settings *settings = &simulation->session->settings;
    const double *difference = simulation->estimate->trends->of[transport->field].difference;
    const double aim = aim_of(settings), noise = control->noise[transport->field];
    const double pace = settings->time_order == 3 ? cbrt(2 * aim) : sqrt(3 * aim);
    const double share = time_error_implicit_share(simulation->estimate, simulation, transport);
    const double second =
        settings->time_order == 1 ? fmin(2 * aim / share, 1.5 * pace) : 1.5 * pace;
    return fmin(room(pace, difference[2] - noise, scale, 3),
                room(second, difference[1] - noise, scale, 2));
}

/* After a jump, a field changes in a time like that since the jump, so the error of step n goes as
 * 1 / n^3 whatever the step. That error does not count as far as it fades in the same time: by
 * diffusion, or beside a variation that is still growing. */
static double leniency(const Simulation *simulation, const Transport *transport, double scale)
{
    const TimeError *estimate = simulation->estimate;
    const double youth = (double)ONSET_STEPS / (simulation->step - estimate->onset);
    const double age = (simulation->time - estimate->onset_time) / simulation->steps[0];
    const double earlier = estimate->of[transport->field].variation;
    const double rise =
        scale > 0 ? (time_error_variation(estimate, transport->field) - earlier) / scale : 0;
    const double fading = age * (estimate->trends->of[transport->field].diffusion + rise);
    return 1 + fmax(youth - 1, 0) * fmin(fading, 1);
}

/* Near the CFL number's limit, the differences are mostly those of the smallest eddies. They
 * are a small share of the field, and less accurate in space than in time. This is 1 for them. */
static double smallness(const Trend *trend, double scale)
{
    const double share = trend->difference[2] / (pow(trend->pace, 3) * scale);
    return fmin(1, pow(SMALL_EDDIES / share, 2));
}

/* The step that is needed, and one that is desirable. */
typedef struct {
    double needed, desirable;
} Wish;

/* Smooth errors that add up, as over the periods of a free oscillation, may reach the aim in the
 * time that they last. Their sum then grows only as the logarithm of the time. The limit is let go
 * slowly, since a step that swung with the oscillation would feed or drain it. */
static double limit_for_sum(const StepControl *control, const Simulation *simulation,
                            const Transport *transport, double scale)
{
    const TimeError *estimate = simulation->estimate;
    const double step = simulation->steps[0], before = control->summed[transport->field];
    const StepError made = time_error_of_step(estimate, simulation, transport);
    const double lasting = fmin(1 / made.damping, (simulation->time - estimate->onset_time) / step);
    const bool rough = estimate->trends->of[transport->field].pace > ROUGH_PACE;
    const double limit =
        rough ? INFINITY
              : step * room(1, (made.added - control->noise[transport->field]) * lasting,
                            aim_at(&simulation->session->settings, made.order) * scale, made.order);
    return before > 0 ? fmin(limit, fmax(before, step / RUNG) * (RELEASE + 1 / lasting)) : limit;
}

static Wish wish_of(const StepControl *control, const Simulation *simulation,
                    const Transport *transport, double *summed)
{
    const TimeError *estimate = simulation->estimate;
    const Trend *trend = &estimate->trends->of[transport->field];
    const double scale = time_error_scale(estimate, simulation, transport);
    const double lenient = leniency(simulation, transport, scale),
                 step = lenient * simulation->steps[0];
    const double plain = step * room_for_pace(control, simulation, transport, scale);
    const double small = smallness(trend, scale);
    const double explicit = 1 - time_error_implicit_share(estimate, simulation, transport);
    const double relief = fmin(1 + (RELIEF - 1) * fmax(small, explicit),
                               RELIEF * RELIEF * plain / courant_step(simulation));
    Wish wish = {.needed = fmin(plain * fmax(relief, 1),
                                (simulation->split ? simulation->steps[0] : step) *
                                    room_for_slip(control, simulation, transport, scale))};

    const double for_sum = lenient * lenient * limit_for_sum(control, simulation, transport, scale);
    *summed = lenient > 1 ? 0 : for_sum;
    wish.desirable = fmax(for_sum, plain * fmax(1 / TIGHTEST, relief * small));
    /* An exponential is followed for its own sake, also where it is small beside the variation. */
    if (trend->growth != 0) {
        const double own =
            fmin(fmax(trend->difference[0] / fabs(trend->growth), TAIL * scale), scale);
        const double limit =
            step * fmax(relief, 1) * room_for_pace(control, simulation, transport, own);
        wish.desirable = fmin(wish.desirable, trend->growth < 0 ? fmax(limit, 1.1 * step) : limit);
    }
    return wish;
}

/* Even the shortest step had too large an error, and the differences do not fall with their order.
 * Once, that is a jump in the data. Time and again, it is noise. */
static void pass_jump(StepControl *control, const Simulation *simulation, int field)
{
    TimeError *estimate = simulation->estimate;
    const Trend *trend = &estimate->trends->of[field];
    control->jumps = simulation->step - estimate->onset < ONSET_STEPS ? control->jumps + 1 : 1;
    estimate->onset = simulation->step;
    estimate->onset_time = simulation->time - simulation->steps[0];
    if (control->jumps >= PATIENCE)
        control->noise[field] = 2 * fmax(trend->difference[2], trend->slip);
}

double step_control_judge(StepControl *control, const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    const double step = simulation->steps[0];
    if (step > COURANT_EXCESS * courant_step(simulation) &&
        step > TIME_ROUND_OFF * fabs(simulation->time)) {
        control->shortest = fmin(control->shortest, SHORTEST_SHARE * courant_step(simulation));
        return step_size_first(settings, simulation->cfl_rate, 0);
    }
    /* The differences mean nothing until all their levels lie after the start, or the jump. */
    const bool blind =
        simulation->step < simulation->estimate->onset + LEVELS + (simulation->pressure != NULL);
    double allowed = INFINITY, desirable = INFINITY, summed[MAX_TRANSPORTS] = {0};
    int worst = 0;
    EACH_TRANSPORT (transport, simulation) {
        if (blind)
            continue;
        const Wish wish = wish_of(control, simulation, transport, &summed[transport->field]);
        worst = wish.needed < allowed ? transport->field : worst;
        allowed = fmin(allowed, wish.needed);
        desirable = fmin(desirable, wish.desirable);
    }
    const bool bad = allowed < REJECTED * step;
    const Trend *trend = &simulation->estimate->trends->of[worst];
    /* A smooth process, such as an ignition, is followed however fast it is. */
    if (bad && trend->pace > 0 && trend->pace < ROUGH_PACE)
        control->shortest = fmax(fmin(control->shortest, DEEPEST_CUT * step),
                                 TIME_ROUND_OFF * fabs(simulation->time));
    if (bad && step > RUNG * control->shortest) {
        control->cut = simulation->step;
        return fmax(rung_below(step, fmax(allowed, DEEPEST_CUT * step)), control->shortest);
    }
    if (bad)
        pass_jump(control, simulation, worst);
    /* A change of the step disturbs the differences, and must not call for the next change. */
    const bool shortened = fmax(simulation->steps[1], simulation->steps[2]) > 1.01 * step;
    allowed = fmin(allowed,
                   fmax(desirable, shortened ? simulation->preferred_step : step / (RUNG * RUNG)));
    /* A step that went up and down would pump the swings that splitting off the pressure leaves. */
    const bool splits =
        simulation->pressure && simulation->step > simulation->estimate->onset + ONSET_STEPS;
    if (allowed < step)
        control->cut = simulation->step;
    else if (splits && simulation->step < control->cut + CALM_STEPS)
        allowed = fmin(allowed, simulation->preferred_step);
    control->allowed = bad ? step : fmax(allowed, control->shortest);
    memcpy(control->summed, summed, sizeof summed);
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        control->noise[field] *= NOISE_MEMORY;
    return 0;
}

bool step_control_is_ample(const StepControl *control, const Simulation *simulation)
{
    bool ample = simulation->steps[0] <= COURANT_EXCESS * courant_step(simulation);
    EACH_TRANSPORT (transport, simulation) {
        const double scale = time_error_scale(simulation->estimate, simulation, transport);
        ample = ample && room_for_pace(control, simulation, transport, scale) >= 1 &&
                room_for_slip(control, simulation, transport, scale) >= 1;
    }
    return ample;
}

double step_control_retry(const StepControl *control, double step)
{
    return step > RUNG * control->shortest ? fmax(rung_below(step, step / 4), control->shortest)
                                           : 0;
}
