/* Each statement becomes a signal: a weighted sum of its values at scattered points of the mesh, at
 * evenly spaced times. The solution is not known yet, so a constant stands in for it. Routines may
 * have effects of their own, and are not called. */
#include "solve/forcing.h"

#include <math.h>

#include "base/memory.h"
#include "session/forms.h"
#include "transport/statement.h"

#define STAND_IN 1.37   /* no root or pole of a likely formula */
#define ROUND_OFF 1e-12 /* a smaller range, over the size, is none */

/* A statement that varies in space costs POINTS times as much, so it is sampled less often. */
enum { POINTS = 256, INTERVALS = 1 << 15, INTERVALS_IN_SPACE = 1 << 12 };

typedef struct {
    int field, intervals;
    Formula *formula;
    double *values; /* [intervals + 1] */
    double range;
} Signal;

struct Forcing {
    const Session *session; /* borrowed */
    double start, end;
    bool drives[MAX_FIELD_INDICES];
    bool unseen; /* some statement uses TIME, and has no signal */
    int count;
    Signal *signals; /* [count] */
    double position[3][POINTS], weight[POINTS], solution[POINTS];
};

static double fraction_of(double x)
{
    return x - floor(x);
}

/* Weyl sequences, stretched so that a fair share of the points lies on the elements' sides. */
static void scatter_points(Forcing *forcing)
{
    const Mesh *mesh = forcing->session->mesh;
    const double strides[3] = {sqrt(2), sqrt(3), sqrt(7)};
    for (int k = 0; k < POINTS; k++) {
        const Element *element =
            &mesh->elements[(int)(fraction_of(k * sqrt(5)) * mesh->element_count)];
        for (int corner = 0; corner < 1 << mesh->dim; corner++) {
            double share = 1;
            for (int d = 0; d < mesh->dim && d < 3; d++) {
                const double r = fmin(fmax(1.4 * fraction_of(k * strides[d]) - 0.2, 0), 1);
                share *= corner >> d & 1 ? r : 1 - r;
            }
            for (int d = 0; d < mesh->dim; d++)
                forcing->position[d][k] += share * element->corner[corner][d];
        }
        forcing->weight[k] = 1 + fraction_of(k * sqrt(11));
        forcing->solution[k] = STAND_IN;
    }
}

static bool varies_in_space(const Formula *formula)
{
    return formula_variables(formula) & VARIABLES_POSITION;
}

static double signal_at(const Forcing *forcing, const Signal *signal, double time)
{
    FormulaInput input = {.time = time};
    for (int variable = 0; variable < VARIABLE_ARRAY_COUNT; variable++)
        input.array[variable] =
            variable <= VARIABLE_Z ? forcing->position[variable] : forcing->solution;
    const int count = varies_in_space(signal->formula) ? POINTS : 1;
    double values[POINTS], sum = 0;
    formula_evaluate(signal->formula, &input, (size_t)count, values);
    for (int k = 0; k < count; k++)
        sum += isfinite(values[k]) ? forcing->weight[k] * values[k] : 0;
    return sum;
}

static double time_of(const Forcing *forcing, const Signal *signal, int sample)
{
    return forcing->start + (forcing->end - forcing->start) * sample / signal->intervals;
}

/* Takes over the formula. */
static void add_signal(Forcing *forcing, int field, Formula *formula)
{
    Signal signal = {.field = field,
                     .intervals = varies_in_space(formula) ? INTERVALS_IN_SPACE : INTERVALS,
                     .formula = formula};
    signal.values = NEW_ARRAY(double, signal.intervals + 1);
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k <= signal.intervals; k++) {
        signal.values[k] = signal_at(forcing, &signal, time_of(forcing, &signal, k));
        low = fmin(low, signal.values[k]);
        high = fmax(high, signal.values[k]);
    }
    signal.range = high - low > ROUND_OFF * fabs(high) ? high - low : INFINITY;
    forcing->signals = memory_grow(forcing->signals, (size_t)forcing->count, sizeof signal);
    forcing->signals[forcing->count++] = signal;
}

static void consider(Forcing *forcing, int field, const Value *value)
{
    const VariableSet time = VARIABLE_BIT(VARIABLE_TIME);
    if (value->routine)
        forcing->drives[field] |= (value->routine->variables & time) != 0;
    if (value->routine || !value->statement)
        return;
    Error ignored; /* the run does not need a statement that fails to compile */
    Formula *formula = session_formula(forcing->session, value, &ignored);
    const bool timed = formula && formula_variables(formula) & time;
    forcing->drives[field] |= timed;
    if (timed && isfinite(forcing->end) && forcing->end > forcing->start) {
        add_signal(forcing, field, formula);
        return;
    }
    forcing->unseen |= timed;
    formula_destroy(formula);
}

static void consider_field(Forcing *forcing, int field)
{
    const Session *session = forcing->session;
    const Field *given = &session->fields[field];
    for (int k = 0; k < given->condition_count; k++)
        for (int v = 0; v < boundary_value_count(condition_info(&given->conditions[k])); v++)
            consider(forcing, field, &given->conditions[k].values[v]);
    for (int c = 0; c < (field == FIELD_VELOCITY ? 3 : 1); c++)
        consider(forcing, field, &given->source[c]);
    for (const Material *m = session->materials; m < session->materials + session->material_count;
         m++) {
        if (m->field != field)
            continue;
        consider(forcing, field, &m->diffusivity);
        consider(forcing, field, &m->capacity);
        consider(forcing, field, &m->source);
    }
}

Forcing *forcing_create(const Session *session, double start, double end)
{
    Forcing *forcing = NEW(Forcing);
    forcing->session = session;
    forcing->start = start;
    forcing->end = end;
    scatter_points(forcing);
    for (int field = 0; field < MAX_FIELD_INDICES; field++)
        if (session_solves(session, field))
            consider_field(forcing, field);
    for (int c = 0; c < 3 && !session->settings.flow && session->settings.advection; c++)
        consider(forcing, FIELD_VELOCITY, &session->fields[FIELD_VELOCITY].initial[c]);
    for (int k = 0; k < session->form_count; k++) {
        const Form *form = &session->forms[k];
        if (form->kind != FORM_TABLE)
            consider(forcing, FIELD_VELOCITY,
                     &form->entries[form->kind == FORM_INFLOW ? (int)INFLOW_FLOW : (int)OUTLET_PD]);
    }
    return forcing;
}

void forcing_destroy(Forcing *forcing)
{
    if (!forcing)
        return;
    for (int k = 0; k < forcing->count; k++) {
        formula_destroy(forcing->signals[k].formula);
        free(forcing->signals[k].values);
    }
    free(forcing->signals);
    free(forcing);
}

bool forcing_drives(const Forcing *forcing, int field)
{
    return forcing->drives[field];
}

/* The first sample after a time, or one more than the last. */
static int sample_after(const Forcing *forcing, const Signal *signal, double time)
{
    const double place = (time - forcing->start) / (forcing->end - forcing->start);
    return (int)floor(fmin(fmax(place, 0), 1) * signal->intervals) + 1;
}

bool forcing_is_over(const Forcing *forcing, double time, double share)
{
    for (const Signal *s = forcing->signals; s < forcing->signals + forcing->count; s++) {
        const double now = signal_at(forcing, s, time);
        for (int k = sample_after(forcing, s, time); k <= s->intervals; k++)
            if (fabs(s->values[k] - now) > share * s->range)
                return false;
    }
    return !forcing->unseen;
}

bool forcing_is_straight(const Forcing *forcing, double from, double to, double share)
{
    for (const Signal *s = forcing->signals; s < forcing->signals + forcing->count; s++) {
        const int first = sample_after(forcing, s, from), end = sample_after(forcing, s, to);
        if (to - from <= (forcing->end - forcing->start) / s->intervals)
            continue;
        const double begins = signal_at(forcing, s, from);
        const double slope = (signal_at(forcing, s, to) - begins) / (to - from);
        for (int k = first; k < end; k++)
            if (fabs(s->values[k] - begins - slope * (time_of(forcing, s, k) - from)) >
                share * s->range)
                return false;
    }
    return true;
}

double forcing_skipped(const Forcing *forcing, int field, double from, double to)
{
    double most = 0;
    for (const Signal *s = forcing->signals; s < forcing->signals + forcing->count; s++) {
        const int first = sample_after(forcing, s, from), end = sample_after(forcing, s, to);
        if (s->field != field || first == end)
            continue;
        const double a = signal_at(forcing, s, from), b = signal_at(forcing, s, to);
        for (int k = first; k < end; k++)
            most =
                fmax(most, fmax(s->values[k] - fmax(a, b), fmin(a, b) - s->values[k]) / s->range);
    }
    return most;
}
