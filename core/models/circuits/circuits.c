/* An outlet's pressure is treated like the fluid's: it is extrapolated for the viscous solve, to
 * P*, and corrected afterwards. Impulses J of the outlets' pressures add potential flows that are
 * found once, and the circuits are advanced by the backward difference of the flow, so that
 *
 *     Q = Q* + G J,     P = P* + density bdf0 J = Z Q + P_past
 *
 * is a small dense system. The coupling is implicit, and costs no further solve of a field.
 *
 * The level of the pressure is far above its differences, and on curved elements the weak gradient
 * of a constant is not quite 0. That defect, times the outlets' mean pressure, is taken out. */
#include "models/circuits/circuits.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/form_patch.h"
#include "sem/staggered.h"
#include "session/form_values.h"

static const Space *space_of(const Circuits *circuits)
{
    return circuits->pressure->velocity->space;
}

static void add_traction(const Patch *patch, int dim, double pressure, Vec *const *force)
{
    for (int c = 0; c < dim; c++)
        for (int k = 0; k < patch->count; k++)
            ((double *)force[c])[patch->index[k]] -=
                pressure * patch->area[k] * patch->frame[0][c][k];
}

static void remove_defect(const Circuits *circuits, double level, Vec *const *force)
{
    const Space *space = space_of(circuits);
    for (int c = 0; c < space->dim; c++)
        for (size_t i = 0; i < space->size; i++)
            force[c][i] -= level * circuits->defect[c][i];
}

/* flows[circuit]. */
static void measure_flows(const Circuits *circuits, Vec *const *u, double *flows)
{
    const Space *space = space_of(circuits);
    for (int m = 0; m < circuits->count; m++) {
        const Patch *patch = circuits->items[m].patch;
        double sum = 0;
        for (int c = 0; c < space->dim; c++)
            for (int k = 0; k < patch->count; k++)
                sum += patch->area[k] * patch->frame[0][c][k] *
                       ((const double *)u[c])[patch->index[k]];
        flows[m] = sum * (space->radius ? 2 * M_PI : 1);
    }
    comm_sum(&space->domain->comm, flows, circuits->count);
}

static void find_defect(Circuits *circuits)
{
    Transport *velocity = circuits->pressure->velocity;
    const Space *space = velocity->space;
    Staggered *staggered = staggered_create(&velocity->implicit, velocity->terms[NEXT],
                                            velocity->session->settings.methods.gauss_divergence);
    Vec *unit = NEW_ARRAY(Vec, staggered->points), *parts[MAX_COMPONENTS];
    for (int p = 0; p < staggered->points; p++)
        unit[p] = vec_all(1);
    for (int c = 0; c < space->dim; c++)
        circuits->defect[c] = space_field(space);
    for (int batch = 0; batch < space->batch_count; batch++) {
        space_batch_of(space, batch, space->dim, circuits->defect, parts);
        staggered_force_batch(staggered, batch, unit, parts);
    }
    for (int b = 0; b < velocity->conditions->count; b++)
        add_traction(velocity->conditions->boundaries[b].patch, space->dim, 1, circuits->defect);
    staggered_destroy(staggered);
    free(unit);
}

static bool find_response(Circuits *circuits, int which, Error *error)
{
    Pressure *pressure = circuits->pressure;
    const Space *space = space_of(circuits);
    Circuit *circuit = &circuits->items[which];
    for (int c = 0; c < space->dim; c++)
        circuit->velocity[c] = space_field(space);
    add_traction(circuit->patch, space->dim, 1, circuit->velocity);
    remove_defect(circuits, 1.0 / circuits->count, circuit->velocity);
    if (!pressure->project_force(pressure, circuit->velocity, error))
        return false;
    circuit->potential =
        memcpy(NEW_ARRAY(Vec, pressure->size), pressure->change, pressure->size * sizeof(Vec));
    measure_flows(circuits, circuit->velocity, circuits->response + which * circuits->count);
    return true;
}

static bool set_up(Circuit *circuit, const Form *form, const Transport *velocity, Error *error)
{
    const Session *session = velocity->session;
    *circuit = (Circuit){.form = form, .initial = NAN, .patch = form_patch(form, velocity)};
    return form_number(session, form, OUTLET_RP, &circuit->proximal, error) &&
           form_number(session, form, OUTLET_C, &circuit->capacitance, error) &&
           form_number(session, form, OUTLET_RD, &circuit->distal, error) &&
           form_number(session, form, OUTLET_P0, &circuit->initial, error) &&
           statement_compile(&circuit->distal_pressure, session, &form->entries[OUTLET_PD], error);
}

Circuits *circuits_create(Pressure *pressure, Error *error)
{
    const Session *session = pressure->velocity->session;
    const int count = session_count_forms(session, FORM_OUTLET);
    Circuits *circuits = NEW(Circuits);
    *circuits = (Circuits){.pressure = pressure,
                           .items = NEW_ARRAY(Circuit, count),
                           .states = NEW_ARRAY(CircuitState, count),
                           .response = NEW_ARRAY(double, count *count)};
    find_defect(circuits);
    bool ok = true;
    for (int k = 0; ok && k < session->form_count; k++)
        if (session->forms[k].kind == FORM_OUTLET)
            ok = set_up(&circuits->items[circuits->count++], &session->forms[k], pressure->velocity,
                        error);
    for (int k = 0; ok && k < count; k++)
        ok = find_response(circuits, k, error);
    if (ok)
        return circuits;
    circuits_destroy(circuits);
    return NULL;
}

void circuits_destroy(Circuits *circuits)
{
    if (!circuits)
        return;
    for (Circuit *each = circuits->items; each < circuits->items + circuits->count; each++) {
        statement_release(&each->distal_pressure);
        patch_destroy(each->patch);
        for (int c = 0; c < MAX_COMPONENTS; c++)
            free(each->velocity[c]);
        free(each->potential);
    }
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(circuits->defect[c]);
    free(circuits->items);
    free(circuits->states);
    free(circuits->response);
    free(circuits);
}

/* The mean over an outlet of the fluid's pressure, above the ambient one of its condition. */
static double mean_pressure(const Pressure *pressure, const Form *form)
{
    const Space *space = pressure->velocity->space;
    const Conditions *conditions = pressure->velocity->conditions;
    Vec *nodal = space_field(space);
    pressure_to_nodes(pressure, nodal);
    double sums[2] = {0};
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const Patch *patch = boundary->patch;
        for (int k = 0; form_covers(form, boundary->condition) && k < patch->count; k++) {
            sums[0] += patch->area[k] *
                       (((const double *)nodal)[patch->index[k]] - boundary->values[0][k]);
            sums[1] += patch->area[k];
        }
    }
    comm_sum(&space->domain->comm, sums, 2);
    free(nodal);
    return sums[0] / sums[1];
}

/* P* has to agree with the fluid's pressure, whatever the circuit says; the first step moves both.
 */
bool circuits_start(Circuits *circuits, double time, bool known, bool restarted, Error *error)
{
    double *flows = NEW_ARRAY(double, circuits->count);
    measure_flows(circuits, circuits->pressure->velocity->u[0], flows);
    bool ok = true;
    for (int k = 0; ok && k < circuits->count; k++) {
        const Circuit *circuit = &circuits->items[k];
        CircuitState *state = &circuits->states[k];
        *state =
            (CircuitState){.flow = flows[k],
                           .pressure = known ? mean_pressure(circuits->pressure, circuit->form) : 0,
                           .stored = {circuit->initial}};
        if (restarted)
            state->stored[0] = state->pressure - circuit->proximal * state->flow;
        else if (isnan(circuit->initial))
            ok = statement_at_time(&circuit->distal_pressure, time, state->stored, error);
    }
    free(flows);
    return ok;
}

void circuits_predict(Circuits *circuits, const BdfExt *scheme)
{
    Transport *velocity = circuits->pressure->velocity;
    double level = 0;
    for (int k = 0; k < circuits->count; k++) {
        CircuitState *state = &circuits->states[k];
        const double expected =
            scheme->pressure[0] * state->pressure + scheme->pressure[1] * state->earlier;
        state->earlier = state->pressure;
        state->pressure = expected;
        add_traction(circuits->items[k].patch, velocity->components, expected,
                     velocity->terms[NEXT]);
        level += expected / circuits->count;
    }
    remove_defect(circuits, level, velocity->terms[NEXT]);
}

/* Pc = slope Q + level at the end of a step. */
static bool discretise(const Circuit *circuit, const CircuitState *state, const BdfExt *scheme,
                       double *slope, double *level, Error *error)
{
    const double relaxation = circuit->distal * circuit->capacitance;
    if (!statement_at_time(&circuit->distal_pressure, scheme->time, level, error))
        return false;
    for (int j = 0; j < LEVELS; j++)
        *level += relaxation * scheme->bdf[j] * state->stored[j];
    *level /= 1 + relaxation * scheme->bdf0;
    *slope = circuit->distal / (1 + relaxation * scheme->bdf0);
    return true;
}

static void apply_impulse(Circuits *circuits, int which, double impulse, double inertia)
{
    Pressure *pressure = circuits->pressure;
    const Space *space = space_of(circuits);
    const Circuit *circuit = &circuits->items[which];
    for (int c = 0; c < space->dim; c++)
        for (size_t i = 0; i < space->size; i++)
            pressure->velocity->u[NEXT][c][i] += impulse * circuit->velocity[c][i];
    for (size_t i = 0; i < pressure->size; i++)
        pressure->values[i] += inertia * impulse * circuit->potential[i];
    circuits->states[which].pressure += inertia * impulse;
    for (int k = 0; k < circuits->count; k++)
        circuits->states[k].flow += circuits->response[which * circuits->count + k] * impulse;
}

bool circuits_correct(Circuits *circuits, const BdfExt *scheme, Error *error)
{
    const Transport *velocity = circuits->pressure->velocity;
    const int count = circuits->count;
    const double inertia = velocity->coefficients->capacity.typical * scheme->bdf0;
    double *rhs = NEW_ARRAY(double, (count + 3) * count), *slopes = rhs + count;
    double *levels = slopes + count, *matrix = levels + count;
    lapack_int *pivots = NEW_ARRAY(lapack_int, count);
    measure_flows(circuits, velocity->u[NEXT], rhs);
    bool ok = true;
    for (int k = 0; ok && k < count; k++) {
        CircuitState *state = &circuits->states[k];
        ok = discretise(&circuits->items[k], state, scheme, &slopes[k], &levels[k], error);
        const double impedance = circuits->items[k].proximal + slopes[k];
        state->flow = rhs[k];
        rhs[k] = impedance * state->flow + levels[k] - state->pressure;
        for (int m = 0; m < count; m++)
            matrix[m * count + k] =
                (k == m) * inertia - impedance * circuits->response[m * count + k];
    }
    ok = ok && (LAPACKE_dgesv(LAPACK_COL_MAJOR, count, 1, matrix, count, pivots, rhs, count) == 0 ||
                error_failure(error, "the outlets' pressures are not finite"));
    for (int k = 0; ok && k < count; k++)
        apply_impulse(circuits, k, rhs[k], inertia);
    for (int k = 0; ok && k < count; k++) {
        CircuitState *state = &circuits->states[k];
        memmove(state->stored + 1, state->stored, (LEVELS - 1) * sizeof *state->stored);
        state->stored[0] = slopes[k] * state->flow + levels[k];
    }
    free(pivots);
    free(rhs);
    return ok;
}

void circuits_undo_stage(Circuits *circuits)
{
    for (CircuitState *state = circuits->states; state < circuits->states + circuits->count;
         state++)
        memmove(state->stored, state->stored + 1, (LEVELS - 1) * sizeof *state->stored);
}

void circuits_drop_middle_stage(Circuits *circuits)
{
    for (int k = 0; k < circuits->count; k++)
        circuits->states[k].stored[1] = circuits->states[k].stored[2];
}
