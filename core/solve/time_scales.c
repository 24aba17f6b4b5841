/* With F the force per mass, a fluid particle that is displaced through a scalar c swings, or runs
 * away, at the buoyancy frequency N, where N^2 <= |dF/dc| |grad c|. Where viscosity damps it at a
 * greater rate v, it creeps at the rate N^2 / v. A force that depends on the velocity has the rate
 * |dF/du|. The slopes of statements are found by differences; models state theirs. */
#include "solve/time_scales.h"

#include <math.h>

#include "base/memory.h"
#include "sem/derivatives.h"
#include "solve/stage_state.h"
#include "solve/trend.h"
#include "transport/decay_rate.h"

#define NUDGE 1e-4       /* of the field's spread */
#define LEAST_NUDGE 1e-8 /* of its mean; or as it is, in a field of zeros */

bool time_scales_reacts(const Transport *transport)
{
    VariableSet used = 0;
    for (int c = 0; c < transport->components; c++)
        used |= transport->sources->given[c]->variables;
    return used & VARIABLES_CHANGING & ~VARIABLE_BIT(VARIABLE_TIME);
}

static int variable_of(const Transport *transport, int component)
{
    return transport->role.swirl ? VARIABLE_UZ : transport->role.variable + component;
}

/* A state in which one variable lies above, and one in which it lies below, its present value. */
typedef struct {
    State now, sides[2];
    Vec *fields[2];
    double size;
} Nudge;

static Nudge nudge_begin(const State *now, const Transport *cause, int component)
{
    Trend level;
    trend_find_level(&level, cause);
    const double size = NUDGE * level.spread + LEAST_NUDGE * fabs(level.mean);
    Nudge nudge = {*now, {*now, *now}, .size = size > 0 ? size : LEAST_NUDGE};
    for (int side = 0; side < 2; side++) {
        nudge.fields[side] = space_field(cause->space);
        for (size_t i = 0; i < cause->space->size; i++)
            nudge.fields[side][i] = cause->u[0][component][i] + (side ? -nudge.size : nudge.size);
        nudge.sides[side].levels[variable_of(cause, component)][0] = nudge.fields[side];
    }
    return nudge;
}

static void nudge_end(Nudge *nudge)
{
    free(nudge->fields[0]);
    free(nudge->fields[1]);
}

/* Sets slope[point] to the lesser of the two one-sided slopes, so that a switch has none. It has
 * room for three such arrays. */
static void find_slope(Property *source, const Nudge *nudge, int batch, Vec *slope)
{
    const int points = source->space->points;
    Vec *above = slope + points, *below = above + points;
    property_on_batch(source, &nudge->now, batch, true, slope);
    property_on_batch(source, &nudge->sides[0], batch, true, above);
    property_on_batch(source, &nudge->sides[1], batch, true, below);
    for (int p = 0; p < points; p++) {
        const Vec up = above[p] - slope[p], down = slope[p] - below[p];
        const Vec least = vec_select(vec_abs(up) < vec_abs(down), up, down);
        slope[p] = vec_select(up * down > 0, least / nudge->size, (Vec){0});
    }
}

/* The sum of the squares of the slopes, in one variable, that the models' forces state. */
static double stated_slopes(const Transport *velocity, int variable)
{
    const Terms *terms = &velocity->sources->explicit_terms;
    double square = 0;
    for (const Term *term = terms->items; term < terms->items + terms->count; term++)
        if (term->variables & VARIABLE_BIT(variable))
            square += term->slope * term->slope;
    return square;
}

/* Adds the square of the force's slope in one variable to squares[fluid's field]. */
static void add_force_slopes(const Transport *velocity, const State *now, const Transport *cause,
                             int component, Vec *squares)
{
    const Space *space = velocity->space;
    const int variable = variable_of(cause, component);
    Vec *slope = NEW_ARRAY(Vec, 3 * space->points);
    const double stated = stated_slopes(velocity, variable);
    for (size_t i = 0; stated != 0 && i < space->size; i++)
        squares[i] += stated;
    for (int c = 0; c < velocity->components; c++) {
        Property *force = velocity->sources->given[c];
        if (!(force->variables & VARIABLE_BIT(variable)))
            continue;
        Nudge nudge = nudge_begin(now, cause, component);
        for (int batch = 0; batch < space->batch_count; batch++) {
            find_slope(force, &nudge, batch, slope);
            for (int p = 0; p < space->points; p++)
                squares[(size_t)batch * space->points + p] += slope[p] * slope[p];
        }
        nudge_end(&nudge);
    }
    free(slope);
}

static bool pushes(const Transport *cause, int component, const Transport *velocity)
{
    const int variable = variable_of(cause, component);
    for (int c = 0; c < velocity->components; c++)
        if (velocity->sources->given[c]->variables & VARIABLE_BIT(variable))
            return true;
    return stated_slopes(velocity, variable) != 0;
}

/* The largest size of the force's slope, times that of the gradient of a `carried` scalar. */
static double largest_slope(const Transport *velocity, const State *now, const Transport *cause,
                            int component, bool carried)
{
    const Space *space = velocity->space;
    const int points = space->points;
    Vec *squares = space_field(space), *gradient = NEW_ARRAY(Vec, 3 * points), most = {0};
    add_force_slopes(velocity, now, cause, component, squares);
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * points;
        if (carried)
            nodal_gradients(space, batch, 1, &(Vec *){cause->u[0][0] + first}, gradient);
        for (int p = 0; p < points; p++) {
            Vec square = vec_all(!carried);
            for (int d = 0; carried && d < space->dim; d++)
                square += gradient[d * points + p] * gradient[d * points + p];
            most = vec_select(space->mass[first + p] > 0,
                              vec_max(most, squares[first + p] * square), most);
        }
    }
    free(squares);
    free(gradient);
    return sqrt(comm_max_one(&space->domain->comm, vec_largest(most)));
}

static double force_rate(const Simulation *simulation, const Transport *velocity, const State *now)
{
    const double viscous = decay_rate_of_longest_wave(velocity);
    double direct = 0, buoyant = 0;
    EACH_TRANSPORT (cause, simulation) {
        const bool scalar = cause != velocity && !cause->role.swirl;
        for (int c = 0; c < cause->components; c++) {
            if (!pushes(cause, c, velocity) || (scalar && !cause->convected))
                continue;
            const double slope = largest_slope(velocity, now, cause, c, scalar);
            if (!scalar)
                direct = fmax(direct, slope);
            else
                buoyant += slope;
        }
    }
    return hypot(direct, buoyant / sqrt(buoyant + viscous * viscous));
}

/* A source that falls as its field rises is implicit, and sets no limit. */
static double reaction_rate(const Transport *scalar, const State *now)
{
    const Space *space = scalar->space;
    Property *source = scalar->sources->given[0];
    if (!(source->variables & VARIABLE_BIT(variable_of(scalar, 0))))
        return 0;
    Nudge nudge = nudge_begin(now, scalar, 0);
    Vec *slope = NEW_ARRAY(Vec, 3 * space->points), most = {0};
    for (int batch = 0; batch < space->batch_count; batch++) {
        find_slope(source, &nudge, batch, slope);
        for (int p = 0; p < space->points; p++)
            most = vec_max(
                most, slope[p] * vec_inverse(coefficient_on(&scalar->coefficients->capacity,
                                                            (size_t)batch * space->points + p)));
    }
    free(slope);
    nudge_end(&nudge);
    return comm_max_one(&space->domain->comm, vec_largest(most));
}

double time_scales_explicit(Simulation *simulation)
{
    const State now = stage_present(simulation, NOW);
    double rate = 0;
    EACH_TRANSPORT (transport, simulation) {
        if (transport->field == FIELD_VELOCITY)
            rate = fmax(rate, force_rate(simulation, transport, &now));
        else if (role_is_scalar(&transport->role))
            rate = fmax(rate, reaction_rate(transport, &now));
    }
    EACH_MODEL (model, simulation->models, frequency)
        rate = fmax(rate, model->row->frequency(model->state));
    return rate;
}
