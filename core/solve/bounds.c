/* The maximum principle (Protter and Weinberger, Maximum Principles in Differential Equations,
 * 1967). A constant M bounds u from above if it bounds the initial, Dirichlet, inlet and ambient
 * values, and if no source or flux would add to a field that stood at M everywhere. So a source
 * that depends on the field is tried at M, and if it is positive there, M moves up to where it no
 * longer is. The other fields are meanwhile held within their own bounds, so that their errors do
 * not turn a sign; those that it exchanges mass with stand at theirs. The lower bound is the mirror
 * image. */
#include "solve/bounds.h"

#include <string.h>

#include "base/memory.h"
#include "solve/stage_state.h"

#define NOISE 1e-12    /* of the largest gain: less than this has no sign */
#define PRECISION 2e-4 /* of a bound that is searched for, relative to the range */
/* Fields that exchange mass would hand that slack back and forth, and add to it each time. */
#define EXCHANGE_PRECISION 1e-9
#define SLACK 1e-6 /* of the range: a bound is not moved for less */

enum { WIDENINGS = 24, HALVINGS = 80, PASSES = 40, LEVELS_BEYOND = 8 };

#define VARIABLES_SOLVED (VARIABLES_CHANGING & ~VARIABLE_BIT(VARIABLE_TIME))

/* Which conditions and sources are taken in. Those that do not change need that only once, unless a
 * continued run has given them other values. */
typedef enum {
    TAKE_CONSTANT = 1,
    TAKE_CHANGING = 2,
    TAKE_ALL = TAKE_CONSTANT | TAKE_CHANGING
} Intake;

static bool takes(Intake intake, bool changing)
{
    return intake & (changing ? TAKE_CHANGING : TAKE_CONSTANT);
}

static Interval initial_extremes(const Transport *transport)
{
    const Space *space = transport->space;
    double *values = NEW_ARRAY(double, space->points);
    Interval found = INTERVAL_EMPTY;
    for (int slot = 0; slot < space->domain->element_count; slot++) {
        space_get_element(space, transport->u[0][0], slot, values);
        found = interval_join(found, extremes_of_data(&space->rule, space->dim, values));
    }
    free(values);
    return found;
}

/* The values that a boundary draws the field towards. */
static Interval boundary_extremes(const Boundary *boundary, const Space *space)
{
    const BoundaryKind kind = boundary->condition->kind;
    const bool ambient = kind == BOUNDARY_CONVECTION || kind == BOUNDARY_RADIATION;
    const int nodes = space->points / space->n;
    Interval found = INTERVAL_EMPTY;
    if (!ambient && boundary->dirichlet != DIRICHLET_ALL && kind != BOUNDARY_INLET_TEMPERATURE)
        return found;
    for (int first = 0; first < boundary->patch->count; first += nodes) {
        bool acts = !ambient;
        for (int k = first; ambient && k < first + nodes; k++) {
            if (boundary->values[CONVECTION_COEFFICIENT][k] < 0)
                return INTERVAL_ALL;
            acts |= boundary->values[CONVECTION_COEFFICIENT][k] > 0;
        }
        if (acts)
            found = interval_join(
                found, extremes_of_data(&space->rule, space->dim - 1, boundary->values[0] + first));
    }
    return found;
}

static void take_in_values(Simulation *simulation, const Transport *transport, Intake intake)
{
    const Conditions *conditions = transport->conditions;
    if (!takes(intake, conditions->values_change || conditions->fluxes_change))
        return;
    Interval found = intake == TAKE_ALL && simulation->session->settings.transient
                         ? initial_extremes(transport)
                         : INTERVAL_EMPTY;
    for (int b = 0; b < conditions->count; b++)
        found =
            interval_join(found, boundary_extremes(&conditions->boundaries[b], transport->space));
    Interval *bounds = &simulation->bounds[transport->field];
    *bounds = interval_join(*bounds, interval_over_ranks(&simulation->domain->comm, found));
    /* Nothing but sources fixes this steady field. Any level will do to begin the search. */
    if (bounds->low > bounds->high)
        *bounds = (Interval){0, 0};
}

/* What adds to a field or takes from it, other than by drawing it towards a given value. */
typedef struct {
    bool present;
    bool changes; /* with the time or the solution */
    bool reacts;  /* to the field itself */
    bool coupled; /* to any field */
} Drive;

static Drive survey_drive(const Transport *transport)
{
    const Property *source = transport->sources->given[0];
    const VariableSet own = VARIABLE_BIT(transport->role.variable);
    const bool linear = transport->exchanges || transport->coefficients->material.loss;
    const Terms *terms = &transport->sources->explicit_terms;
    VariableSet used = source->variables | terms->variables;
    bool present = linear || !source->zero || terms->count > 0;
    for (int b = 0; b < transport->conditions->count; b++) {
        const Boundary *boundary = &transport->conditions->boundaries[b];
        if (boundary->condition->kind != BOUNDARY_FLUX)
            continue;
        present |= !boundary->statements->zero;
        used |= boundary->statements->variables;
    }
    double flags[] = {present, transport->exchanges || used & VARIABLES_CHANGING,
                      linear || used & own, linear || used & VARIABLES_SOLVED};
    comm_max(&transport->space->domain->comm, flags, COUNT_OF(flags));
    return (Drive){flags[0] > 0, flags[1] > 0, flags[2] > 0, flags[3] > 0};
}

/* One field's sources and fluxes, seen with trial values in the place of all the fields. */
typedef struct {
    Simulation *simulation;
    Transport *transport;
    Drive drive;
    State state, among_partners;
    /* Each may be NULL: the fields, set aside meanwhile; what the state shows in their place; and
     * what exchanges mass in their place. */
    Vec *solutions[MAX_TRANSPORTS], *held[MAX_TRANSPORTS], *partners[MAX_TRANSPORTS];
} Trial;

static void begin_trial(Trial *trial)
{
    Simulation *simulation = trial->simulation;
    trial->state = (State){.time = simulation->time};
    if (!trial->drive.coupled)
        return;
    EACH_TRANSPORT (transport, simulation) {
        if (!bounds_apply_to(transport))
            continue;
        /* Steady fields that feed only on each other need not stay at their boundary value. */
        Interval bounds = simulation->bounds[transport->field];
        if (!simulation->session->settings.transient && bounds.low == bounds.high)
            bounds = (Interval){bounds.low == 0 ? 0 : -INFINITY, INFINITY};
        const Vec *u = trial->solutions[transport->field] = transport->u[0][0];
        Vec *held = trial->held[transport->field] = transport->u[0][0] =
            space_field(transport->space);
        for (size_t i = 0; i < transport->space->size; i++)
            held[i] = vec_clamp(u[i], bounds.low, bounds.high);
    }
    trial->state = stage_present(simulation, NOW);
    EACH_TRANSPORT (transport, simulation)
        if (trial->transport->exchanges && transport->exchanges && transport != trial->transport)
            trial->partners[transport->field] = transport->u[0][0] = space_field(transport->space);
    if (trial->transport->exchanges)
        trial->among_partners = stage_present(simulation, NOW);
}

/* Puts the partners in exchange at their bounds on one side. False if one has none. */
static bool place_partners(const Trial *trial, double side)
{
    EACH_TRANSPORT (transport, trial->simulation) {
        const Interval bounds = trial->simulation->bounds[transport->field];
        const double level = side > 0 ? bounds.high : bounds.low;
        Vec *partner = trial->partners[transport->field];
        if (partner && !isfinite(level))
            return false;
        for (size_t i = 0; partner && i < transport->space->size; i++)
            partner[i] = vec_all(level);
    }
    return true;
}

static void end_trial(const Trial *trial)
{
    EACH_TRANSPORT (transport, trial->simulation) {
        if (!trial->solutions[transport->field])
            continue;
        free(trial->held[transport->field]);
        free(trial->partners[transport->field]);
        transport->u[0][0] = trial->solutions[transport->field];
    }
}

/* The extremes of what the nodes gain. */
static Interval volume_gains(const Trial *trial)
{
    const Transport *transport = trial->transport;
    const Space *space = transport->space;
    const Vec *loss = transport->coefficients->material.loss,
              *constant = transport->sources->constant[0];
    Property *source = transport->sources->given[0];
    Vec *gain = NEW_ARRAY(Vec, space->points), taken = {0}, given = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        if (constant)
            memcpy(gain, constant + first, space->points * sizeof(Vec));
        else
            property_on_batch(source, &trial->state, batch, true, gain);
        for (int p = 0; p < space->points; p++)
            gain[p] = gain[p] * space->mass[first + p] -
                      (loss ? loss[first + p] * transport->u[0][0][first + p] : (Vec){0});
        terms_add(&transport->sources->explicit_terms, &trial->state, batch, &gain);
        terms_add(&transport->sources->implicit_terms, &trial->among_partners, batch, &gain);
        for (int p = 0; p < space->points; p++) {
            taken = vec_max(taken, -gain[p]);
            given = vec_max(given, gain[p]);
        }
    }
    free(gain);
    /* A value that was only tried is no fault of the session's. */
    bool failed = false;
    for (int k = 0; k < source->count; k++) {
        failed |= source->statements[k].failed;
        source->statements[k].failed = false;
    }
    return failed ? INTERVAL_ALL : (Interval){-vec_largest(taken), vec_largest(given)};
}

static Interval boundary_gains(const Trial *trial, const Boundary *boundary)
{
    Interval gains = {0, 0};
    if (boundary->condition->kind != BOUNDARY_FLUX)
        return gains;
    Statement statement = boundary->statements[0];
    double *flux = NEW_ARRAY(double, boundary->patch->count);
    statement_on_patch(&statement, boundary->patch, &trial->state, flux);
    for (int k = 0; k < boundary->patch->count; k++) {
        const double gain = flux[k] * boundary->patch->area[k];
        gains = interval_join(gains, (Interval){gain, gain});
    }
    free(flux);
    return statement.failed ? INTERVAL_ALL : gains;
}

/* True if nothing would push the field from `level` towards the side whose sign is given. */
static bool holds(const Trial *trial, double level, double side)
{
    const Transport *transport = trial->transport;
    for (size_t i = 0; trial->drive.coupled && i < transport->space->size; i++)
        transport->u[0][0][i] = vec_all(level);
    Interval gains = volume_gains(trial);
    for (int b = 0; b < transport->conditions->count; b++)
        gains = interval_join(gains, boundary_gains(trial, &transport->conditions->boundaries[b]));
    gains = interval_over_ranks(&transport->space->domain->comm, gains);
    const double spread = gains.high - gains.low;
    return isfinite(spread) && (side > 0 ? gains.high : -gains.low) <= NOISE * spread;
}

/* The nearest level that holds, from `bound` outwards. Zero is tried for its own sake: a sink of
 * second order vanishes there and nowhere else. */
static double search(const Trial *trial, double bound, double side, double range)
{
    if (!isfinite(bound) || !place_partners(trial, side))
        return side * INFINITY;
    if (holds(trial, bound, side) ||
        (trial->drive.reacts && holds(trial, bound + side * SLACK * range, side)))
        return bound;
    if (!trial->drive.reacts)
        return side * INFINITY;
    double inner = bound, outer = 0;
    bool found = side * bound < 0 && holds(trial, 0, side);
    const double stride = range > 0 ? range : bound != 0 ? fabs(bound) : 1;
    for (int k = 0; !found && k < WIDENINGS; k++) {
        outer = bound + side * ldexp(stride, 2 * k - 4);
        found = holds(trial, outer, side);
        inner = found ? inner : outer;
    }
    if (!found)
        return side * INFINITY;
    const double precision = trial->transport->exchanges ? EXCHANGE_PRECISION : PRECISION;
    for (int k = 0; k < HALVINGS && fabs(outer - inner) > precision * (range + fabs(outer - bound));
         k++) {
        const double middle = (inner + outer) / 2;
        *(holds(trial, middle, side) ? &outer : &inner) = middle;
    }
    return outer;
}

/* A steady state has no past, and may lie beyond a level that holds, as an ignited one does. So the
 * levels up to its own extreme must hold too; but nothing leads below a concentration of 0. */
static double search_steady(const Trial *trial, double bound, double side, double range)
{
    bound = search(trial, bound, side, range);
    if (!trial->drive.reacts || !isfinite(bound) || (side < 0 && bound == 0))
        return bound;
    const Transport *transport = trial->transport;
    const Interval extremes =
        extremes_at_nodes(transport->space, trial->solutions[transport->field]);
    const double beyond = (side > 0 ? extremes.high : extremes.low) - bound;
    for (int k = LEVELS_BEYOND; k > 0 && side * beyond > 0; k--) {
        const double level = bound + beyond * k / LEVELS_BEYOND;
        if (!holds(trial, level, side))
            return search(trial, level, side, range);
    }
    return bound;
}

static void take_in_gains(Simulation *simulation, Transport *transport, Intake intake)
{
    const Interval old = simulation->bounds[transport->field];
    if (isinf(old.low) && isinf(old.high))
        return;
    Trial trial = {simulation, transport, survey_drive(transport), .solutions = {NULL}};
    if (!trial.drive.present || !takes(intake, trial.drive.changes || trial.drive.reacts))
        return;
    const double range = isfinite(old.high - old.low) ? old.high - old.low : 0;
    begin_trial(&trial);
    double (*find)(const Trial *, double, double, double) =
        simulation->session->settings.transient ? search : search_steady;
    const Interval new = {find(&trial, old.low, -1, range), find(&trial, old.high, 1, range)};
    end_trial(&trial);
    simulation->bounds[transport->field] = new;
}

/* Fields that feed each other widen each other's bounds, pass by pass. A bound that does not come
 * to rest is given up. */
static void widen(Simulation *simulation, Intake intake)
{
    EACH_TRANSPORT (transport, simulation)
        if (bounds_apply_to(transport))
            take_in_values(simulation, transport, intake);
    bool moved = true;
    for (int pass = 0; moved; pass++) {
        moved = false;
        EACH_TRANSPORT (transport, simulation) {
            Interval *bounds = &simulation->bounds[transport->field];
            const Interval old = *bounds;
            take_in_gains(simulation, transport, intake);
            moved |= bounds->low != old.low || bounds->high != old.high;
            if (pass >= PASSES)
                *bounds = (Interval){bounds->low == old.low ? old.low : -INFINITY,
                                     bounds->high == old.high ? old.high : INFINITY};
        }
    }
}

/* User routines may set the fields to anything, or count their calls. So they are trusted, and
 * given trial values, only on request. */
void bounds_start(Simulation *simulation)
{
    const bool known = !simulation->session->user_file || simulation->session->settings.bounded;
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        simulation->bounds[field] =
            known && simulation->fields[field] && bounds_apply_to(simulation->fields[field])
                ? INTERVAL_EMPTY
                : INTERVAL_ALL;
    widen(simulation, TAKE_ALL);
}

void bounds_update(Simulation *simulation)
{
    widen(simulation, TAKE_CHANGING);
}

void bounds_resume(Simulation *simulation)
{
    widen(simulation, TAKE_CONSTANT);
}

void bounds_checkpoint(Simulation *simulation, Checkpoint *checkpoint)
{
    double ends[CHECKPOINT_PLACES][2];
    for (int place = 0; place < CHECKPOINT_PLACES; place++) {
        ends[place][0] = INTERVAL_ALL.low;
        ends[place][1] = INTERVAL_ALL.high;
    }
    EACH_TRANSPORT (transport, simulation) {
        ends[transport->info->place][0] = simulation->bounds[transport->field].low;
        ends[transport->info->place][1] = simulation->bounds[transport->field].high;
    }
    if (checkpoint_numbers(checkpoint, "bounds", 2 * CHECKPOINT_PLACES, (double *)ends)) {
        EACH_TRANSPORT (transport, simulation) {
            const double *own = ends[transport->info->place];
            simulation->bounds[transport->field] = (Interval){own[0], own[1]};
        }
    } else if (checkpoint_reading(checkpoint) && checkpoint_sound(checkpoint))
        bounds_start(simulation);
}
