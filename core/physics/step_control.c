/* A field that goes as exp(s t) has the relative error C (|s| step)^k under BDFk, so the aim for
 * the error sets one for the pace |s| step. The pace is measured as the third difference over the
 * field's variation, to the power 1/3; at first order, by the second difference too.
 *
 * The step moves by whole powers of a fixed ratio. Each change costs the solvers a little, and
 * differences in round-off, as between numbers of ranks, then seldom change the steps. */
#include "physics/step_control.h"

#include <math.h>

#include "physics/step_size.h"
#include "physics/time_scales.h"

#define DEFAULT_AIM 1e-3
#define FIRST_ORDER_AIM 3e-3 /* the default would take thousands of steps a decade */
#define RUNG 1.2
#define REJECTED 0.6 /* a step stands unless the allowed one is less than this share of it */
#define DEEPEST_CUT 0.1
#define COURANT_EXCESS 2.0  /* over COURANT, from which a step is rejected */
#define STABLE_PACE 0.45    /* explicit terms are stable to 0.55 at least */
#define FIRST_SHARE 1e-5    /* of the run */
#define FIRST_PACE 2e-3     /* of the slowest diffusion */
#define SHORTEST_SHARE 0.03 /* of the first step, or of the Courant number's */
#define TIME_ROUND_OFF 1e-12
#define RELIEF 3.0
#define SMALL_EDDIES 0.05 /* of the variation */
#define TIGHTEST 8.0
#define TAIL 0.02 /* of the variation, down to which a decay is followed for its own sake */
#define ROUGH_PACE 0.7
#define NOISE_MEMORY 0.99

enum { FEWEST_STEPS = 20, ONSET_STEPS = 50, PATIENCE = 3, STEPS_PER_SURVEY = 10 };

void step_control_keep(StepControl *control, Checkpoint *checkpoint)
{
    checkpoint_numbers(checkpoint, "control.allowed", 1, &control->allowed);
    checkpoint_numbers(checkpoint, "control.stable", 1, &control->stable);
    checkpoint_numbers(checkpoint, "control.shortest", 1, &control->shortest);
    checkpoint_integer(checkpoint, "control.jumps", &control->jumps);
    checkpoint_numbers(checkpoint, "control.noise", MAX_TRANSPORTS, control->noise);
}

static double aim_of(const Settings *settings)
{
    if (settings->time_tolerance > 0)
        return settings->time_tolerance;
    return settings->time_order == 1 ? FIRST_ORDER_AIM : DEFAULT_AIM;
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
    return simulation->rate > 0 ? simulation->session->settings.courant / simulation->rate
                                : INFINITY;
}

/* Far shorter than any time that the session has, unless the Courant number has made it short. */
double step_control_cautious(const StepControl *control, const Simulation *simulation,
                             double longest)
{
    const Settings *settings = &simulation->session->settings;
    const double duration = duration_of(simulation);
    const bool convects =
        longest < duration / FEWEST_STEPS && longest > courant_step(simulation) / 2;
    double step = fmin(longest, control->stable * cbrt(aim_of(settings)));
    if (!convects && isfinite(duration))
        step =
            fmin(step, FIRST_SHARE * (settings->dump_time > 0 ? fmin(duration, settings->dump_time)
                                                              : duration));
    EACH_TRANSPORT (transport, simulation)
        step = fmin(step, FIRST_PACE / time_scales_diffusion(transport));
    return step;
}

double step_control_choose(StepControl *control, Simulation *simulation, double longest)
{
    const Settings *settings = &simulation->session->settings;
    const double last = simulation->step > 0 ? simulation->preferred_step : 0,
                 aim = aim_of(settings);
    const bool convects = last > courant_step(simulation) / 2;
    if (!convects || simulation->step % STEPS_PER_SURVEY == 0 || control->stable == 0)
        control->stable = STABLE_PACE / time_scales_explicit(simulation);
    double step =
        settings->time_step > 0 ? longest : fmin(longest, duration_of(simulation) / FEWEST_STEPS);
    if (simulation->step == 0)
        step = fmin(fmin(step, control->stable),
                    fmin(duration_of(simulation),
                         settings->dump_time > 0 ? settings->dump_time : INFINITY));
    if (control->shortest == 0)
        control->shortest = SHORTEST_SHARE * step_control_cautious(control, simulation, step);
    control->shortest = fmax(fmin(control->shortest, SHORTEST_SHARE * courant_step(simulation)),
                             TIME_ROUND_OFF * fabs(simulation->time));
    const double limit = fmin(control->stable, control->allowed > 0 ? control->allowed : INFINITY);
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

static double room_in_field(const StepControl *control, const Simulation *simulation,
                            const Transport *transport, double scale)
{
    const Settings *settings = &simulation->session->settings;
    const Trend *trend = &simulation->estimate->trends->of[transport->field];
    const double aim = aim_of(settings), noise = control->noise[transport->field];
    const double pace = settings->time_order == 3 ? cbrt(2 * aim) : sqrt(3 * aim);
    double least =
        fmin(room(pace, trend->difference[2] - noise, scale, 3),
             room(sqrt(2 * aim), trend->slip - noise, fmax(scale, SLIP_FLOOR * trend->drive), 2));
    if (settings->time_order == 1) {
        const double share = time_error_implicit_share(simulation->estimate, simulation, transport);
        least =
            fmin(least, room(2 * aim, share * share * (trend->difference[1] - noise), scale, 2));
    }
    return least;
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

/* The step that one field's error allows. */
static double allowed_by(const StepControl *control, const Simulation *simulation,
                         const Transport *transport)
{
    const TimeError *estimate = simulation->estimate;
    const Trend *trend = &estimate->trends->of[transport->field];
    const double step = simulation->steps[0], aim = aim_of(&simulation->session->settings);
    const double scale = time_error_scale(estimate, simulation, transport);
    double plain = step * room_in_field(control, simulation, transport, scale);
    if (trend->growth < 0) {
        const double remaining =
            fmin(fmax(trend->difference[0] / -trend->growth, TAIL * scale), scale);
        plain = fmin(plain, fmax(RUNG * step * 0.99,
                                 step * room_in_field(control, simulation, transport, remaining)));
    }
    const double lenient = leniency(simulation, transport, scale);
    plain *= lenient;
    /* Errors that add up, as over the periods of a free oscillation, may reach the aim in the time
     * that they last. Their sum then grows only as the logarithm of the time. */
    const StepError made = time_error_of_step(estimate, simulation, transport);
    const double lasting = fmin(1 / made.damping, (simulation->time - estimate->onset_time) / step);
    const double summed =
        lenient * step *
        room(1, (made.added - control->noise[transport->field]) * lasting, aim * scale, made.order);
    /* Near the Courant number's limit, the differences are mostly those of the smallest eddies.
     * They are a small share of the field, and less accurate in space than in time. */
    const double relieved =
        plain * fmin(RELIEF, RELIEF * RELIEF * plain / courant_step(simulation));
    const double share = trend->difference[2] / (pow(trend->pace, 3) * scale);
    return fmin(fmax(plain, relieved),
                fmax(fmax(summed, plain / TIGHTEST), relieved * fmin(1, SMALL_EDDIES / share)));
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
        return step_size_first(settings, simulation->rate, 0);
    }
    /* The differences mean nothing until all their levels lie after the start, or the jump. */
    const bool blind =
        simulation->step < simulation->estimate->onset + LEVELS + (simulation->pressure != NULL);
    double allowed = INFINITY;
    int worst = 0;
    EACH_TRANSPORT (transport, simulation) {
        const double own = blind ? INFINITY : allowed_by(control, simulation, transport);
        worst = own < allowed ? transport->field : worst;
        allowed = fmin(allowed, own);
    }
    const bool bad = allowed < REJECTED * step;
    const Trend *trend = &simulation->estimate->trends->of[worst];
    /* A smooth process, such as an ignition, is followed however fast it is. */
    if (bad && trend->pace > 0 && trend->pace < ROUGH_PACE)
        control->shortest = fmax(fmin(control->shortest, DEEPEST_CUT * step),
                                 TIME_ROUND_OFF * fabs(simulation->time));
    if (bad && step > RUNG * control->shortest)
        return fmax(rung_below(step, fmax(allowed, DEEPEST_CUT * step)), control->shortest);
    if (bad)
        pass_jump(control, simulation, worst);
    control->allowed = bad ? step : fmax(allowed, control->shortest);
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        control->noise[field] *= NOISE_MEMORY;
    return 0;
}

bool step_control_is_ample(const StepControl *control, const Simulation *simulation)
{
    bool ample = simulation->steps[0] <= COURANT_EXCESS * courant_step(simulation);
    EACH_TRANSPORT (transport, simulation)
        ample = ample &&
                room_in_field(control, simulation, transport,
                              time_error_scale(simulation->estimate, simulation, transport)) >= 1;
    return ample;
}

double step_control_retry(const StepControl *control, double step)
{
    return step > RUNG * control->shortest ? fmax(rung_below(step, step / 4), control->shortest)
                                           : 0;
}
