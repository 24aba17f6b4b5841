#include "transport/nodal_terms.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

/* BDF2 lets a decay swing about 0 once a step halves it. Its history is then this share of the
 * value, and the reaction takes more than that. */
#define STEEP_HISTORY (2.0 / 3)
#define FAST_REACTION 0.2
#define JUMP 10 /* the ratio of the slopes to the two sides that shows one */

NodalTerms *nodal_terms_create(Transport *const *equations)
{
    NodalTerms found = {0};
    for (; *equations; equations++)
        if ((*equations)->iterated)
            found.members[found.count++] = *equations;
    if (found.count == 0)
        return NULL;
    NodalTerms *terms = NEW(NodalTerms);
    const Space *space = found.members[0]->space;
    *terms = found;
    for (int m = 0; m < terms->count; m++) {
        const Transport *member = terms->members[m];
        terms->used[m] = member->sources->implicit | member->conditions->implicit |
                         member->sources->implicit_terms.variables;
    }
    for (int m = 0; m < terms->count; m++)
        if (terms->members[m]->space->size > terms->size)
            terms->size = terms->members[m]->space->size;
    terms->theta = space_field(space);
    terms->trial = space_field(space);
    terms->sides[0] = space_field(space);
    terms->sides[1] = space_field(space);
    terms->local = NEW_ARRAY(Vec, 2 * space->points);
    return terms;
}

void nodal_terms_destroy(NodalTerms *terms)
{
    if (!terms)
        return;
    for (int m = 0; m < terms->count; m++)
        free(terms->first_gains[m]);
    Vec *arrays[] = {terms->theta, terms->trial, terms->sides[0], terms->sides[1], terms->local};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    free(terms);
}

static void find_gain(const NodalTerms *terms, int m, const State *state, const bool *wanted,
                      Vec *out)
{
    const Transport *member = terms->members[m];
    const Space *space = member->space;
    memset(out, 0, space->size * sizeof(Vec));
    for (int batch = 0; batch < space->batch_count; batch++) {
        Vec *part = out + (size_t)batch * space->points;
        if (wanted && !wanted[batch])
            continue;
        sources_add_implicit(member->sources, state, batch, part);
        terms_add(&member->sources->implicit_terms, state, batch, &part);
    }
    conditions_add_implicit(member->conditions, state, out);
}

/* The right-hand side of a concentration tells where its history falls too steeply. */
static bool mark_exhausted(NodalTerms *terms, int m, const State *start, double theta)
{
    const Transport *member = terms->members[m];
    const Space *space = member->space;
    const Helmholtz *plain = member->implicit.parts;
    Vec *history = terms->sides[0], *gain = terms->sides[1], marked = {0};
    find_gain(terms, m, start, NULL, gain);
    for (size_t i = 0; i < space->size; i++) {
        const Vec held = plain->reaction * plain->laplacian->mass[i] * member->u[0][0][i];
        history[i] = member->terms[NEXT][0][i] - STEEP_HISTORY * held;
        gain[i] += FAST_REACTION * held;
    }
    restriction_assemble(space->restriction, 2, terms->sides, NULL);
    for (size_t i = 0; i < space->size; i++) {
        const VecBits exhausted = (history[i] < 0) & (gain[i] < 0) & (member->u[0][0][i] > 0);
        terms->theta[i] = vec_select(exhausted, vec_all(theta), terms->theta[i]);
        marked = vec_max(marked, terms->theta[i]);
    }
    return comm_any(&space->domain->comm, vec_largest(marked) > 0);
}

/* The state at the end, but with the members as they were at the start. */
static State start_of(const NodalTerms *terms)
{
    State start = terms->state;
    for (int m = 0; m < terms->count; m++)
        state_replace(&start, terms->members[m]->role.variable, terms->members[m]->u[0][0]);
    return start;
}

static void fill_theta(NodalTerms *terms, double theta)
{
    for (size_t i = 0; i < terms->size; i++)
        terms->theta[i] = vec_all(theta);
}

static void use_theta(NodalTerms *terms)
{
    const State start = start_of(terms);
    terms->weighted = true;
    for (int m = 0; m < terms->count; m++) {
        if (!terms->first_gains[m])
            terms->first_gains[m] = space_field(terms->members[m]->space);
        find_gain(terms, m, &start, NULL, terms->first_gains[m]);
    }
}

void nodal_terms_begin(NodalTerms *terms, const BdfExt *scheme, const State *end)
{
    terms->state = *end;
    terms->bdf0 = scheme->bdf0;
    terms->weighted = false;
    if (scheme->bdf[1] == 0 || !end->concentrations)
        return;
    const State start = start_of(terms);
    bool exhausted = false;
    fill_theta(terms, 0);
    for (int m = 0; m < terms->count; m++)
        if (!terms->members[m]->coefficients->enthalpy &&
            end->concentrations & terms->used[m] & VARIABLE_BIT(terms->members[m]->role.variable))
            exhausted |= mark_exhausted(terms, m, &start, scheme->ages[0] * scheme->bdf0 - 1);
    if (exhausted)
        use_theta(terms);
}

void nodal_terms_centre(NodalTerms *terms, double share)
{
    fill_theta(terms, -share / 2);
    use_theta(terms);
}

/* Adds `factor` times bdf0 B H at the values, or times its derivative, to a batch of out. */
static void add_enthalpy(const NodalTerms *terms, const Transport *member, const Vec *values,
                         int batch, double factor, bool derivative, Vec *out)
{
    const Coefficients *coefficients = member->coefficients;
    const int points = member->space->points;
    const size_t first = (size_t)batch * points;
    Vec *rise = terms->local, *capacity = rise + points;
    /* A rise from the values themselves costs nothing. */
    const Vec *from = coefficients->enthalpy->tabulated ? NULL
                      : derivative                      ? values
                                                        : member->u[0][0];
    enthalpy_rise(coefficients->enthalpy, &terms->state, batch, from, values, rise,
                  derivative ? capacity : NULL);
    for (int p = 0; p < points; p++)
        out[first + p] += factor * terms->bdf0 * member->space->mass[first + p] *
                          coefficients_fraction(coefficients, first + p) *
                          (derivative ? capacity : rise)[p];
}

/* N without the enthalpy. */
static void find_loss(const NodalTerms *terms, int m, const State *state, const bool *wanted,
                      Vec *out)
{
    find_gain(terms, m, state, wanted, out);
    for (size_t i = 0; i < terms->members[m]->space->size; i++)
        out[i] = terms->weighted ? terms->theta[i] * (terms->first_gains[m][i] - out[i]) - out[i]
                                 : -out[i];
}

void nodal_terms_evaluate(NodalTerms *terms, int m, const Vec *values, const bool *wanted, Vec *out)
{
    const Transport *member = terms->members[m];
    State state = terms->state;
    values = values ? values : member->u[NEXT][0];
    state_replace(&state, member->role.variable, values);
    find_loss(terms, m, &state, wanted, out);
    for (int batch = 0; member->coefficients->enthalpy && batch < member->space->batch_count;
         batch++)
        if (!wanted || wanted[batch])
            add_enthalpy(terms, member, values, batch, 1, false, out);
}

bool nodal_terms_check(const NodalTerms *terms, int m, Error *error)
{
    const Transport *member = terms->members[m];
    return sources_check(member->sources, error) && conditions_check(member->conditions, error);
}

static VecBits is_finite(Vec x)
{
    return 0 * x == 0;
}

/* A difference to each side sees a jump that the iterate sits on, and its steep slope then keeps
 * the iterate there. Where one side is out of the
 * statement's range, the other serves. */
static void difference(NodalTerms *terms, int m, const Transport *by, double difference_step,
                       const Vec *centre, Vec *out)
{
    const Transport *member = terms->members[m];
    const size_t size = member->space->size;
    State state = terms->state;
    state_replace(&state, by->role.variable, terms->trial);
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < size; i++)
            terms->trial[i] = by->u[NEXT][0][i] + (side ? difference_step : -difference_step);
        find_loss(terms, m, &state, NULL, terms->sides[side]);
    }
    if (member->coefficients->enthalpy) {
        find_loss(terms, m, &terms->state, NULL, terms->trial);
        centre = terms->trial;
    }
    for (size_t i = 0; i < size; i++) {
        const Vec below = (centre[i] - terms->sides[0][i]) / difference_step;
        const Vec above = (terms->sides[1][i] - centre[i]) / difference_step;
        const Vec left = vec_select(is_finite(below), below, above);
        const Vec right = vec_select(is_finite(above), above, below);
        Vec slope = vec_select(left * left > JUMP * JUMP * right * right, left, (left + right) / 2);
        slope = vec_select(right * right > JUMP * JUMP * left * left, right, slope);
        out[i] = vec_select(is_finite(slope), slope, (Vec){0});
    }
}

void nodal_terms_slope(NodalTerms *terms, int m, int k, double difference_step, const Vec *centre,
                       Vec *out)
{
    const Transport *member = terms->members[m], *by = terms->members[k];
    const Space *space = member->space;
    if (terms->used[m] & VARIABLE_BIT(by->role.variable))
        difference(terms, m, by, difference_step, centre, out);
    else
        memset(out, 0, space->size * sizeof(Vec));
}

void nodal_terms_inertia(NodalTerms *terms, int m, Vec *out)
{
    const Transport *member = terms->members[m];
    const Space *space = member->space;
    const Helmholtz *plain = member->implicit.parts;
    memset(out, 0, space->size * sizeof(Vec));
    for (int batch = 0; member->coefficients->enthalpy && batch < space->batch_count; batch++)
        add_enthalpy(terms, member, member->u[NEXT][0], batch, 1, true, out);
    for (size_t i = 0; i < space->size; i++)
        out[i] = vec_select(out[i] > 0, out[i], plain->reaction * plain->laplacian->mass[i]);
}

double nodal_terms_surplus(NodalTerms *terms, int m, const Vec *taken)
{
    const Transport *member = terms->members[m];
    const Space *space = member->space;
    Vec *gain = terms->sides[0], sum = {0};
    find_gain(terms, m, &terms->state, NULL, gain);
    for (int batch = 0; member->coefficients->enthalpy && batch < space->batch_count; batch++)
        add_enthalpy(terms, member, member->u[NEXT][0], batch, -1, false, gain);
    for (size_t i = 0; i < space->size; i++)
        sum -= taken[i] + gain[i];
    return comm_sum_one(&space->domain->comm, vec_sum(sum));
}
