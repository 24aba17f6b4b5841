/* The speed is a sum over harmonics, Re(sum of Q_m exp(i m w t) u_m), where u_m is the section's
 * profile for a unit flow rate. What the harmonics leave of the flow rate takes the real part of
 * the last profile, so the flow rate is always exact. Flat and developed profiles are that part
 * alone. */
#include "models/inflows/inflow.h"

#include <math.h>

#include "base/memory.h"
#include "models/form_patch.h"
#include "models/inflows/section.h"
#include "session/form_values.h"

enum { DEFAULT_MODES = 16, SAMPLES_PER_MODE = 64 };

#define NEGLIGIBLE 1e-12 /* of the largest flow rate */

typedef struct {
    double frequency;
    double complex amplitude, *speeds; /* [node] */
} Harmonic;

typedef struct {
    const Form *form; /* borrowed */
    const Space *space;
    Statement flow;
    Patch *patch;
    double *directions; /* [node][3] */
    int harmonic_count;
    Harmonic *harmonics;
} Inflow;

struct Inflows {
    int count;
    Inflow *items; /* [count] */
};

static bool supply(const void *context, Boundary *boundary, double time, Error *error)
{
    const Inflow *inflow = context;
    const Patch *patch = boundary->patch;
    const int nodes = inflow->space->points / inflow->space->n, last = inflow->harmonic_count - 1;
    double rest = 0;
    if (!statement_at_time(&inflow->flow, time, &rest, error))
        return false;
    double complex *now = NEW_ARRAY(double complex, last + 1);
    for (int m = 0; m <= last; m++) {
        now[m] = inflow->harmonics[m].amplitude * cexp(I * inflow->harmonics[m].frequency * time);
        rest -= creal(now[m]);
    }
    now[last] += rest;
    for (int k = 0, face = 0; k < patch->count; k++) {
        while (inflow->patch->faces[face] != patch->faces[k / nodes])
            face++;
        const int node = face * nodes + k % nodes;
        double speed = 0;
        for (int m = 0; m <= last; m++)
            speed += creal(now[m] * inflow->harmonics[m].speeds[node]);
        for (int c = 0; c < 3; c++)
            boundary->values[c][k] = speed * inflow->directions[3 * node + c];
    }
    free(now);
    return true;
}

static void add_harmonic(Inflow *inflow, double frequency, double complex amplitude)
{
    inflow->harmonics =
        memory_grow(inflow->harmonics, (size_t)inflow->harmonic_count, sizeof(Harmonic));
    inflow->harmonics[inflow->harmonic_count++] =
        (Harmonic){frequency, amplitude, NEW_ARRAY(double complex, inflow->patch->count)};
}

/* Fills samples[count] over one period, and refuses a flow rate that does not repeat after it. */
static bool sample_period(const Inflow *inflow, double period, int count, double *samples,
                          double *largest, Error *error)
{
    double change = 0;
    for (int k = 0; k < count; k++) {
        double later = 0;
        if (!statement_at_time(&inflow->flow, period * k / count, &samples[k], error) ||
            !statement_at_time(&inflow->flow, period * (k + count) / count, &later, error))
            return false;
        *largest = fmax(*largest, fabs(samples[k]));
        change = fmax(change, fabs(later - samples[k]));
    }
    if (period > 0 && change <= 1e-4 * *largest)
        return true;
    return error_input(error, inflow->flow.session->path, inflow->form->line,
                       "the Womersley profile of the inflow %s needs a FLOW that repeats; give the "
                       "PERIOD after which it does, or use PROFILE = developed",
                       inflow->form->name);
}

static bool find_harmonics(Inflow *inflow, Error *error)
{
    const Session *session = inflow->flow.session;
    double modes = DEFAULT_MODES, period = formula_table_period(inflow->flow.formula), largest = 0;
    if (!form_number(session, inflow->form, INFLOW_MODES, &modes, error) ||
        !form_number(session, inflow->form, INFLOW_PERIOD, &period, error))
        return false;
    const int count = SAMPLES_PER_MODE * (int)fmax(modes, DEFAULT_MODES);
    double *samples = NEW_ARRAY(double, count);
    const bool ok = sample_period(inflow, period, count, samples, &largest, error);
    for (int m = 0; ok && m < (int)modes; m++) {
        double complex amplitude = 0;
        for (int k = 0; k < count; k++)
            amplitude += (m ? 2 : 1) * samples[k] * cexp(-2 * M_PI * I * m * k / count) / count;
        if (m == 0 || cabs(amplitude) > NEGLIGIBLE * largest)
            add_harmonic(inflow, 2 * M_PI * m / period, amplitude);
    }
    free(samples);
    return ok;
}

/* The fluid sticks to the other boundaries that prescribe its whole velocity. */
static Section *make_section(const Inflow *inflow, const Conditions *conditions)
{
    Vec *walls = space_field(inflow->space);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        if (boundary->dirichlet == DIRICHLET_ALL && !form_covers(inflow->form, boundary->condition))
            for (int k = 0; k < boundary->patch->count; k++)
                ((double *)walls)[boundary->patch->index[k]] = 1;
    }
    restriction_sum_copies(inflow->space->restriction, 1, &walls);
    Section *section = section_create(inflow->space, inflow->patch, walls);
    free(walls);
    return section;
}

static double constant_or(const Session *session, const Value *value, double otherwise)
{
    Error unusable;
    Formula *formula = session_formula(session, value, &unusable);
    if (formula)
        formula_is_constant(formula, &otherwise);
    formula_destroy(formula);
    return otherwise;
}

/* The largest among the materials at the inflow. One that varies counts as its parameter. */
static double kinematic_viscosity(const Inflow *inflow)
{
    const Session *session = inflow->flow.session;
    const Domain *domain = inflow->space->domain;
    double largest = 0;
    for (int f = 0; f < inflow->patch->face_count; f++) {
        const int element = domain->element[inflow->patch->faces[f] / MAX_FACES];
        const Material material =
            session_material(session, FIELD_VELOCITY, session_group(session, element));
        largest =
            fmax(largest, constant_or(session, &material.diffusivity, session->settings.viscosity) /
                              constant_or(session, &material.capacity, session->settings.density));
    }
    return comm_max_one(&domain->comm, largest);
}

static bool find_profiles(Inflow *inflow, const Conditions *conditions, bool flat, Error *error)
{
    const Session *session = inflow->flow.session;
    const double viscosity = kinematic_viscosity(inflow);
    Section *section = make_section(inflow, conditions);
    inflow->directions = NEW_ARRAY(double, 3 * inflow->patch->count);
    for (int k = 0; k < inflow->patch->count; k++)
        section_direction(section, k, inflow->directions + 3 * k);
    Error reason;
    bool ok = true;
    for (int m = 0; ok && m < inflow->harmonic_count; m++)
        ok = section_profile(section, flat ? INFINITY : inflow->harmonics[m].frequency / viscosity,
                             inflow->harmonics[m].speeds, &reason);
    section_destroy(section);
    if (!ok) {
        error_input(error, session->path, inflow->form->line,
                    "no profile can be found for the inflow %s: %s, or use PROFILE = flat",
                    inflow->form->name, reason.message);
        error->status = reason.status;
    }
    return comm_agree(&inflow->space->domain->comm, ok, error);
}

static bool set_up(Inflow *inflow, Transport *velocity, Error *error)
{
    const Session *session = velocity->session;
    const Form *form = inflow->form;
    Conditions *conditions = velocity->conditions;
    int profile = PROFILE_DEVELOPED;
    inflow->patch = form_patch(form, velocity);
    if (!form_choice(session, form, INFLOW_PROFILE, &profile, error) ||
        !statement_compile(&inflow->flow, session, &form->entries[INFLOW_FLOW], error))
        return false;
    if (profile != PROFILE_WOMERSLEY || !inflow->flow.changes || !session->settings.transient)
        add_harmonic(inflow, 0, 0);
    else if (!find_harmonics(inflow, error))
        return false;
    for (int b = 0; b < conditions->count; b++) {
        Boundary *boundary = &conditions->boundaries[b];
        if (!form_covers(form, boundary->condition))
            continue;
        boundary->supply = supply;
        boundary->supplier = inflow;
        boundary->changes |= inflow->flow.changes;
    }
    conditions->values_change |= inflow->flow.changes;
    return find_profiles(inflow, conditions, profile == PROFILE_FLAT, error);
}

Inflows *inflows_create(Transport *velocity, Error *error)
{
    const Session *session = velocity->session;
    Inflows *inflows = NEW(Inflows);
    inflows->items = NEW_ARRAY(Inflow, session_count_forms(session, FORM_INFLOW));
    for (int k = 0; k < session->form_count; k++) {
        if (session->forms[k].kind != FORM_INFLOW)
            continue;
        Inflow *inflow = &inflows->items[inflows->count++];
        *inflow = (Inflow){.form = &session->forms[k], .space = velocity->space};
        if (!comm_agree(&velocity->space->domain->comm, set_up(inflow, velocity, error), error)) {
            inflows_destroy(inflows);
            return NULL;
        }
    }
    return inflows;
}

void inflows_destroy(Inflows *inflows)
{
    if (!inflows)
        return;
    for (Inflow *inflow = inflows->items; inflow < inflows->items + inflows->count; inflow++) {
        statement_release(&inflow->flow);
        patch_destroy(inflow->patch);
        for (int m = 0; m < inflow->harmonic_count; m++)
            free(inflow->harmonics[m].speeds);
        free(inflow->harmonics);
        free(inflow->directions);
    }
    free(inflows->items);
    free(inflows);
}
