/* Each member obeys H u + N(u) = b, with H and b those of transport.c and N as in nodal_terms.h.
 * An iteration solves the system that is linear about the iterate. Where N is far from linear over
 * the change, as across a latent heat or a rate that saturates, a node then takes the value at
 * which its N is what the linear system expected. That is Newton's method in the enthalpy
 * (Swaminathan and Voller, Metall. Trans. B 23, 1992), which cannot jump a peak. */
#include "transport/nonlinear_step.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "transport/linked_system.h"
#include "transport/nodal_terms.h"

/* Differences are taken over these shares of a field's range and of its size, and a change below
 * them ends the iteration. */
#define PROBE_OF_RANGE 1e-6
#define PROBE_OF_SIZE 1e-10
#define PROBE_OF_NOTHING 1e-12
#define LEAST_PROBE 1e-100
#define FIRST_REDUCTION 1e-9
#define LATER_REDUCTION 1e-4
#define LEAST_INERTIA 0.05 /* the share of it that growth must leave */
#define TRACE 1e3          /* tolerances */
#define SLOW_GAIN 0.25     /* its rate times the step; at twice this it counts as stiff */
#define MISMATCH 0.2       /* that a node's N may have, as a share of the change expected */

enum {
    ITERATION_LIMIT = 400,
    STALL_LIMIT = 4,
    HALVINGS = 50,

    PATIENCE = 60,
    MOST_WIDENING = 1000
};

typedef struct {
    Transport *transport;
    Vec *u, *residual, *change; /* borrowed */
    Vec *nodal;                 /* N at the iterate */
    Vec *inertia;
    Accuracy accuracy;
    double range, difference_step;
    double tolerance; /* the change that ends the iteration */
    bool met;         /* by its residual */
} Member;

struct NonlinearStep {
    int count;
    size_t stride;
    Member *members; /* [count] */
    NodalTerms *terms;
    LinkedSystem *system;
    bool feedback;            /* its members act on each other both ways */
    Vec **slopes;             /* [member][member], or NULL */
    Vec *residuals, *changes; /* [member][node] */

    /* The search for each node's change, as a multiple of the linear one. */
    Vec *expected, *low, *high, *trial, *found;
    bool *wanted; /* [batch] */
};

NonlinearStep *nonlinear_step_create(Transport *const *equations, const Space *whole)
{
    bool exchanging = false;
    for (Transport *const *each = equations; *each; each++)
        exchanging |= (*each)->exchanges && (*each)->iterated;
    for (Transport *const *each = equations; exchanging && *each; each++)
        (*each)->iterated |= (*each)->exchanges;
    NodalTerms *terms = nodal_terms_create(equations);
    if (!terms)
        return NULL;
    const int n = terms->count;
    NonlinearStep *step = NEW(NonlinearStep);
    *step = (NonlinearStep){.count = n,
                            .stride = whole->size,
                            .members = NEW_ARRAY(Member, n),
                            .terms = terms,
                            .slopes = NEW_ARRAY(Vec *, n * n),
                            .residuals = NEW_ARRAY(Vec, n * whole->size),
                            .changes = NEW_ARRAY(Vec, n * whole->size),
                            .wanted = NEW_ARRAY(bool, whole->batch_count)};
    Vec **scratch[] = {&step->expected, &step->low, &step->high, &step->trial, &step->found};
    for (int k = 0; k < COUNT_OF(scratch); k++)
        *scratch[k] = space_field(whole);
    for (int m = 0; m < n; m++) {
        step->members[m] = (Member){.transport = terms->members[m],
                                    .residual = step->residuals + m * whole->size,
                                    .change = step->changes + m * whole->size,
                                    .nodal = space_field(whole),
                                    .inertia = space_field(whole)};
        for (int k = 0; k < n; k++)
            if (k == m || terms->used[m] & VARIABLE_BIT(terms->members[k]->role.variable))
                step->slopes[m * n + k] = space_field(whole);
    }
    step->system = linked_system_create(n, terms->members, step->slopes, whole->size);
    return step;
}

void nonlinear_step_destroy(NonlinearStep *step)
{
    if (!step)
        return;
    linked_system_destroy(step->system);
    nodal_terms_destroy(step->terms);
    for (int m = 0; m < step->count; m++) {
        free(step->members[m].nodal);
        free(step->members[m].inertia);
    }
    for (int k = 0; k < step->count * step->count; k++)
        free(step->slopes[k]);
    void *arrays[] = {step->members, step->slopes, step->residuals, step->changes, step->expected,
                      step->low,     step->high,   step->trial,     step->found,   step->wanted};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    free(step);
}

static Vec magnitude(Vec x)
{
    return vec_max(x, -x);
}

/* Sets extremes[] to the greatest value of two fields, and to the negative of the least. */
static void find_extremes(const Space *space, const Vec *a, const Vec *b, double extremes[2])
{
    Vec high = vec_all(-INFINITY), low = high;
    for (size_t i = 0; i < space->size; i++) {
        const VecBits present = space_present(space, i);
        high = vec_max(high, vec_select(present, vec_max(a[i], b[i]), high));
        low = vec_max(low, vec_select(present, vec_max(-a[i], -b[i]), low));
    }
    extremes[0] = vec_largest(high);
    extremes[1] = vec_largest(low);
    comm_max(&space->domain->comm, extremes, 2);
}

/* After a sudden change the extrapolation is wild, so it is kept to values that the field has. */
static void begin_member(Member *member)
{
    const Transport *transport = member->transport;
    const Space *space = transport->space;
    const Vec *start = transport->u[0][0];
    double extremes[2];
    member->u = transport->u[NEXT][0];

    find_extremes(space, start, start, extremes);
    for (size_t i = 0; i < space->size; i++) {
        const Vec kept =
            vec_max(-vec_max(-member->u[i], vec_all(-extremes[0])), vec_all(-extremes[1]));
        member->u[i] = vec_select(space_present(space, i), kept, (Vec){0});
    }
    if (transport->coefficients->enthalpy)
        memcpy(member->u, start, space->size * sizeof(Vec));
    for (int batch = 0; batch < space->batch_count; batch++)
        conditions_impose(transport->conditions, batch, &member->u);
}

/* From the member's N. Returns the norm. */
static double form_residual(const Member *member)
{
    const Transport *transport = member->transport;
    const Space *space = transport->space;
    Helmholtz linear = *transport->implicit.parts;
    linear.reaction = transport->coefficients->enthalpy ? 0 : linear.reaction;
    Vec *r = member->residual;
    for (size_t batch = 0; batch < (size_t)space->batch_count; batch++)
        helmholtz_batch(&linear, (int)batch, member->u + batch * space->points,
                        r + batch * space->points);
    for (size_t i = 0; i < space->size; i++)
        r[i] = transport->terms[NEXT][0][i] - r[i] - member->nodal[i];
    restriction_assemble(space->restriction, 1, &r, NULL);
    for (int batch = 0; batch < space->batch_count; batch++)
        mask_clear(linear.mask, batch, r);
    return inner_product_norm(space->product, r);
}

static bool take_stock(NonlinearStep *step, int m, int iteration, Error *error)
{
    Member *member = &step->members[m];
    const Transport *transport = member->transport;
    nodal_terms_evaluate(step->terms, m, NULL, NULL, member->nodal);
    if (!nodal_terms_check(step->terms, m, error))
        return false;
    const double norm = form_residual(member);
    if (!isfinite(norm))
        return solve_succeeded(&(SolveReport){.residual = norm}, transport->name, error);
    if (iteration == 0)
        member->accuracy =
            (Accuracy){accuracy_target(transport_accuracy(transport), norm), FIRST_REDUCTION};
    else
        member->accuracy.relative = LATER_REDUCTION;
    member->met = norm <= member->accuracy.absolute * (iteration == 0 ? 1 : 2);
    double extremes[2];
    find_extremes(transport->space, member->u, transport->u[0][0], extremes);
    member->range = extremes[0] + extremes[1];
    member->difference_step =
        PROBE_OF_RANGE * member->range + PROBE_OF_SIZE * fmax(extremes[0], extremes[1]);
    /* An iteration that chatters about a jump in a source is given more room. */
    if (step->terms->used[m] && iteration > PATIENCE)
        member->difference_step *= fmin(exp2((iteration - PATIENCE) / 8.0), MOST_WIDENING);
    member->difference_step =
        member->difference_step > LEAST_PROBE ? member->difference_step : PROBE_OF_NOTHING;
    return true;
}

/* True if a member's change is within its difference step. In a peak of the capacity, that is
 * judged by the enthalpy. */
static bool is_settled(const Member *member)
{
    const Transport *transport = member->transport;
    const Space *space = transport->space;
    const double inertia = transport->implicit.parts->reaction;
    Vec largest = {0};
    for (size_t i = 0; i < space->size; i++) {
        const Vec change = magnitude(member->change[i]);
        const Vec peak = transport->coefficients->enthalpy
                             ? member->inertia[i] * vec_inverse(inertia * space->mass[i])
                             : (Vec){0};
        largest =
            vec_max(largest, vec_max(change, peak * (change - 1e-14 * magnitude(member->u[i]))));
    }
    return comm_max_one(&space->domain->comm, vec_largest(largest)) <= member->tolerance;
}

/* Sets `found` to the assembled change of a member's N and inertia, over the one expected, if each
 * node takes the multiple `trial` of its change. It becomes the values, meanwhile. */
static void try_multiples(NonlinearStep *step, int m, const Vec *multiples, const bool *wanted)
{
    const Member *member = &step->members[m];
    const Space *space = member->transport->space;
    const Helmholtz *plain = member->transport->implicit.parts;
    const double inertia = member->transport->coefficients->enthalpy ? 0 : plain->reaction;
    for (size_t i = 0; i < space->size; i++)
        step->trial[i] = member->u[i] + multiples[i] * member->change[i];
    nodal_terms_evaluate(step->terms, m, step->trial, wanted, step->found);
    for (size_t i = 0; i < space->size; i++)
        step->found[i] += inertia * plain->laplacian->mass[i] * (step->trial[i] - member->u[i]) -
                          member->nodal[i];
    restriction_assemble(space->restriction, 1, &step->found, NULL);
    for (size_t i = 0; i < space->size; i++)
        step->found[i] *= vec_inverse(magnitude(step->expected[i])) *
                          vec_select(step->expected[i] < 0, vec_all(-1), vec_all(1));
}

/* Narrows each node's bracket [low, high] by the trial at its middle, or at first at 1. A node is
 * done when they are equal. Returns whether any is not. */
static bool narrow(NonlinearStep *step, const Member *member, const Vec *multiples, double finest)
{
    const Space *space = member->transport->space;
    bool any = false;
    for (int batch = 0; batch < space->batch_count; batch++) {
        Vec open = {0};
        for (size_t i = (size_t)batch * space->points; i < (size_t)(batch + 1) * space->points;
             i++) {
            const Vec tried = multiples[i], ratio = step->found[i];
            const VecBits searching = step->low[i] < step->high[i];
            const VecBits fits = magnitude(ratio - 1) <= MISMATCH, falls_short = ratio < 1;
            step->low[i] = vec_select(searching & (fits | falls_short), tried, step->low[i]);
            step->high[i] = vec_select(searching & (fits | ~falls_short), tried, step->high[i]);
            const Vec width = (step->high[i] - step->low[i]) * magnitude(member->change[i]);
            step->high[i] = vec_select(width > finest + 1e-15 * magnitude(member->u[i]),
                                       step->high[i], step->low[i]);
            open = vec_max(open, step->high[i] - step->low[i]);
        }
        any |= step->wanted[batch] = vec_largest(open) > 0;
    }
    return comm_any(&space->domain->comm, any);
}

/* Scales each node's change so that its own terms change as the linear system expected. A change
 * is lengthened only for an enthalpy, to leave a peak, and by no more than the field's range. */
static void follow_terms(NonlinearStep *step, int m, Vec *multiples)
{
    Member *member = &step->members[m];
    const Transport *transport = member->transport;
    const Space *space = transport->space;
    const Helmholtz *plain = transport->implicit.parts;
    const Vec *slope = step->slopes[m * step->count + m];
    const bool stores = transport->coefficients->enthalpy;
    for (size_t i = 0; i < space->size; i++) {
        const Vec change = magnitude(member->change[i]);
        step->expected[i] =
            (slope[i] + (stores ? 0 : plain->reaction) * plain->laplacian->mass[i]) *
            member->change[i];
        multiples[i] = vec_all(1);
        step->high[i] = vec_max(vec_all(1), (stores ? member->range : 0) * vec_inverse(change));
    }
    restriction_assemble(space->restriction, 1, &step->expected, NULL);
    const double finest = stores ? 0 : member->difference_step / 2;
    for (size_t i = 0; i < space->size; i++) {
        const VecBits moves =
            (step->expected[i] * member->change[i] > 0) &
            (magnitude(member->change[i]) > finest + 1e-13 * magnitude(member->u[i]));
        step->low[i] = vec_select(moves, (Vec){0}, vec_all(1));
        step->high[i] = vec_select(moves, step->high[i], vec_all(1));
    }
    int halvings = 0;
    for (bool open = true; open && halvings < HALVINGS; halvings++) {
        try_multiples(step, m, multiples, halvings ? step->wanted : NULL);
        open = narrow(step, member, multiples, finest);
        for (size_t i = 0; i < space->size; i++)
            multiples[i] = (step->low[i] + step->high[i]) / 2;
    }
    for (size_t i = 0; i < space->size; i++)
        member->change[i] *= multiples[i];
    /* Round-off could part the copies of a node. */
    if (halvings > 1)
        coupled_average(&transport->implicit, &member->change);
}

/* A source that grows faster than the inertia would lead Newton's method to an unstable solution,
 * so its slope is cut, unless what it uses up holds it back. Then adds any enthalpy's slope. */
static void temper_growth(NonlinearStep *step)
{
    const int n = step->count;
    for (int m = 0; m < n; m++) {
        const Member *member = &step->members[m];
        Vec *own = step->slopes[m * n + m];
        for (size_t i = 0; own && i < member->transport->space->size; i++) {
            Vec restraint = {0};
            for (int k = 0; k < n; k++)
                if (k != m && step->slopes[m * n + k] && step->slopes[k * n + m])
                    restraint -= step->slopes[m * n + k][i] * step->slopes[k * n + m][i] *
                                 vec_inverse(step->members[k].inertia[i] +
                                             vec_max(step->slopes[k * n + k][i], (Vec){0}));
            own[i] = vec_max(own[i], (LEAST_INERTIA - 1) * member->inertia[i] -
                                         vec_max(restraint, (Vec){0}));
        }
    }
    for (int m = 0; m < n; m++) {
        const Member *member = &step->members[m];
        Vec *own = member->transport->coefficients->enthalpy ? step->slopes[m * n + m] : NULL;
        for (size_t i = 0; own && i < member->transport->space->size; i++)
            own[i] += member->inertia[i];
    }
}

/* The most that a node of member m changes for a unit of member k, as far as that lasts. */
static double find_response(const NonlinearStep *step, int m, int k)
{
    const int n = step->count;
    const Member *member = &step->members[m], *cause = &step->members[k];
    const Vec *slope = step->slopes[m * n + k];
    Vec largest = {0};
    for (size_t i = 0; slope && k != m && i < member->transport->space->size; i++) {
        const Vec lasting = cause->inertia[i] *
                            vec_inverse(cause->inertia[i] + magnitude(step->slopes[k * n + k][i]));
        largest = vec_max(
            largest, lasting * magnitude(slope[i]) *
                         vec_inverse(member->inertia[i] + magnitude(step->slopes[m * n + m][i])));
    }
    return vec_largest(largest);
}

/* A member need be no more accurate than those that drive it. A product of which there is as yet
 * only a trace would otherwise ask for digits that they do not have. */
static void share_tolerances(NonlinearStep *step)
{
    const int n = step->count;
    double *responses = NEW_ARRAY(double, n *n);
    for (int k = 0; k < n * n; k++)
        responses[k] = find_response(step, k / n, k % n);
    if (n > 1)
        comm_max(&step->members->transport->space->domain->comm, responses, n * n);
    for (int m = 0; m < n; m++)
        step->members[m].tolerance = step->members[m].difference_step;
    for (int k = 0; k < n * n; k++) {
        Member *member = &step->members[k / n];
        const Member *cause = &step->members[k % n];
        if (cause->difference_step != PROBE_OF_NOTHING)
            member->tolerance =
                fmax(member->tolerance,
                     responses[k] * (k % n < k / n ? cause->tolerance : cause->difference_step));
    }
    for (int m = 0; m < n; m++) {
        const Member *member = &step->members[m];
        member->transport->trace =
            member->tolerance > member->difference_step ? TRACE * member->tolerance : 0;
    }
    free(responses);
}

/* Finds the changes. `complete` says whether they solve the linear system. */
static bool solve_linear(NonlinearStep *step, int iteration, bool *complete, int *iterations,
                         Error *error)
{
    const int n = step->count;
    Accuracy accuracies[MAX_FIELD_INDICES];
    double scales[MAX_FIELD_INDICES];
    bool empty = false;
    for (int m = 0; m < n; m++) {
        const Member *member = &step->members[m];
        accuracies[m] = member->accuracy;

        empty |= iteration == 0 && member->difference_step == PROBE_OF_NOTHING;
        nodal_terms_inertia(step->terms, m, member->inertia);
        for (int k = 0; k < n; k++)
            if (step->slopes[m * n + k])
                nodal_terms_slope(step->terms, m, k, step->members[k].difference_step,
                                  member->nodal, step->slopes[m * n + k]);
    }
    share_tolerances(step);
    for (int m = 0; m < n; m++)
        scales[m] = step->members[m].tolerance;
    temper_growth(step);
    const bool feedback = linked_system_renew(step->system);
    /* A field that is still empty gets its scale from a first sweep. */
    *complete = !feedback;
    if (!(feedback && !empty ? linked_system_solve(step->system, scales, step->residuals,
                                                   step->changes, complete, iterations, error)
                             : linked_system_sweep(step->system, accuracies, step->residuals,
                                                   step->changes, iterations, error)))
        return false;
    step->feedback = feedback;
    return true;
}

/* Below 0 a reaction between concentrations has solutions that are false, so one that is headed
 * there first stops at 0. */
static void stop_at_zero(const Member *member)
{
    for (size_t i = 0; i < member->transport->space->size; i++)
        member->change[i] =
            vec_select(member->u[i] > member->difference_step,
                       vec_max(member->change[i], -member->u[i]), member->change[i]);
}

static void restrain(NonlinearStep *step, int m)
{
    Member *member = &step->members[m];
    const VariableSet own = step->terms->used[m] & VARIABLE_BIT(member->transport->role.variable);
    if (step->feedback && own & step->terms->state.concentrations)
        stop_at_zero(member);
    if (own || member->transport->coefficients->enthalpy)
        follow_terms(step, m, member->residual);
}

/* The last change is taken as it is, with N as the linear system had it. That balances exactly,
 * even where a source jumps and no value would. */
static void take_linear_terms(NonlinearStep *step)
{
    const int n = step->count;
    for (int k = 0; k < n * n; k++) {
        const Member *member = &step->members[k / n];
        for (size_t i = 0; step->slopes[k] && i < member->transport->space->size; i++)
            member->nodal[i] += step->slopes[k][i] * step->members[k % n].change[i];
    }
}

/* Gains that are slow over a step of first order can have the second. TORDER 3 has a start of
 * its own. */
static bool centre_slow_gains(NonlinearStep *step, const BdfExt *scheme, Error *error)
{
    const Transport *any = step->members->transport;
    if (scheme->bdf[1] != 0 || any->session->settings.time_order == 3)
        return true;
    Vec fastest = {0};
    bool gains = false;
    for (int m = 0; m < step->count; m++) {
        const Member *member = &step->members[m];
        Vec *slope = step->slopes[m * step->count + m];
        if (!step->terms->used[m])
            continue;
        gains = true;
        if (!take_stock(step, m, 0, error))
            return false;
        nodal_terms_inertia(step->terms, m, member->inertia);
        nodal_terms_slope(step->terms, m, m, member->difference_step, member->nodal, slope);
        for (size_t i = 0; i < member->transport->space->size; i++)
            fastest = vec_max(fastest, magnitude(slope[i]) * vec_inverse(member->inertia[i]));
    }
    const double share =
        2 - comm_max_one(&any->space->domain->comm, vec_largest(fastest)) / SLOW_GAIN;
    if (gains && share > 0)
        nodal_terms_centre(step->terms, fmin(share, 1));
    return true;
}

static bool finish(NonlinearStep *step, Error *error)
{

    for (int m = 0; m < step->count; m++) {
        Transport *transport = step->members[m].transport;
        transport->surplus = nodal_terms_surplus(step->terms, m, step->members[m].nodal);
        if (!nodal_terms_check(step->terms, m, error))
            return false;
        conditions_defer(transport->conditions, false);
    }
    return true;
}

bool nonlinear_step_solve(NonlinearStep *step, const BdfExt *scheme, const State *end,
                          int *iterations, Error *error)
{
    const int n = step->count;
    const Member *unsettled = step->members;
    *iterations = 0;
    for (int m = 0; m < n; m++)
        begin_member(&step->members[m]);
    nodal_terms_begin(step->terms, scheme, end);
    if (!centre_slow_gains(step, scheme, error))
        return false;
    /* A step that can be taken again, shorter, is not worth a struggle. */
    const bool hasty = step->members->transport->session->settings.controlled_step;
    int iteration = 0;
    for (int stalls = 0; iteration < ITERATION_LIMIT && !(hasty && stalls == STALL_LIMIT);
         iteration++) {
        bool met = true, settled = false;
        for (int m = 0; m < n; m++) {
            if (!take_stock(step, m, iteration, error))
                return false;
            met &= step->members[m].met;
        }
        if (met)
            return finish(step, error);
        if (!solve_linear(step, iteration, &settled, iterations, error))
            return false;
        stalls += !settled;
        for (int m = 0; m < n && settled; m++) {
            unsettled = &step->members[m];
            settled = is_settled(unsettled);
        }
        if (settled)
            take_linear_terms(step);
        for (int m = 0; m < n && !settled; m++)
            restrain(step, m);
        for (int m = 0; m < n; m++)
            for (size_t i = 0; i < step->members[m].transport->space->size; i++)
                step->members[m].u[i] += step->members[m].change[i];
        if (settled)
            return finish(step, error);
    }
    return error_failure(
        error,
        "the %s did not settle in %d iterations of one step, which is too long for the "
        "growth of its source or the travel of its front",
        unsettled->transport->name, iteration);
}
