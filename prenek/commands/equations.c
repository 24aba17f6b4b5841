/* The equation type: the manual's switches and the dimension. */
#include <string.h>

#include "prenek/commands/arguments.h"
#include "session/override.h"

static const Equation equations[] = {
    {"unsteady", "IFTRAN", "Unsteady", 0},
    {"flow", "IFFLOW", "Fluid flow", 0},
    {"advection", "IFNAV", "Advection", NEEDS_FLOW},
    {"stress", "IFSTRS", "Stress formulation", NEEDS_FLOW},
    {"split", "IFSPLIT", "Split formulation", NEEDS_FLOW | NEEDS_TIME},
    {"turbulence", "IFMODEL", "Turbulence model", NEEDS_FLOW},
    {"heat", "IFHEAT", "Heat transfer", 0},
    {"convection", "IFADVC", "With convection", NEEDS_HEAT},
    {"characteristics", "IFCHAR", "Characteristics", NEEDS_TIME | NEEDS_ADVECTION},
    {"moving", "IFMVBD", "Moving geometry", NEEDS_TIME},
};

const Equation *equation_info(const Session *session, int index)
{
    if (index < COUNT_OF(equations))
        return &equations[index];
    EACH_DESCRIPTION (model, session->models)
        if (model->equation.word && index-- == COUNT_OF(equations))
            return &model->equation;
    return NULL;
}

bool equation_is_on(const Draft *draft, const Equation *equation)
{
    return session_switch(draft->session, equation->name);
}

char *equation_in_words(const Draft *draft)
{
    const Settings *settings = &draft->session->settings;
    char scalars[48] = "";
    if (settings->scalar_count > 0)
        snprintf(scalars, sizeof scalars, " WITH %d PASSIVE SCALAR%s", settings->scalar_count,
                 settings->scalar_count > 1 ? "S" : "");
    const char *flow = settings->elastic          ? " ELASTICITY"
                       : settings->flow_advection ? " NAVIER-STOKES"
                                                  : " STOKES";
    return string_format("%s %s%s%s%s%s%s%s", settings->transient ? "UNSTEADY" : "STEADY",
                         draft_dim(draft) == 3    ? "THREE DIMENSIONAL"
                         : settings->axisymmetric ? "AXISYMMETRIC"
                                                  : "TWO DIMENSIONAL",
                         settings->flow && settings->turbulence_model ? " TURBULENT" : "",
                         settings->flow    ? flow
                         : settings->darcy ? " DARCY FLOW"
                                           : "",
                         (settings->flow || settings->darcy) && settings->heat ? " AND" : "",
                         settings->heat ? " HEAT TRANSFER" : "", scalars,
                         settings->moving_mesh ? " IN A MOVING GEOMETRY" : "");
}

bool assign_setting(Session *session, const char *key, const char *value, Error *error)
{
    char *assignment = string_format("%s=%s", key, value);
    const bool done = session_set(session, assignment, error) || error_drop_origin(error, "--set");
    free(assignment);
    return done;
}

/* A Courant number that is still the default becomes that of the new scheme. */
static bool follow_courant(Session *session, const Settings *was, Error *error)
{
    const double usual = was->characteristics ? DEFAULT_CFL_CHARACTERISTICS : DEFAULT_CFL;
    return session->settings.characteristics == was->characteristics || was->target_cfl != usual ||
           assign_setting(session, "COURANT", "0", error);
}

static bool run_equation(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Session *session = draft->session;
    Phrase choices = {""};
    for (int k = 0; equation_info(session, k); k++)
        choices =
            phrase_format("%s%s%s", choices.text, k ? "|" : "", equation_info(session, k)->word);
    for (int k = 0, index = 0; k < call->count; k += 2) {
        if (!call_choice(call, k, choices.text, &index, error))
            return false;
        const Equation *equation = equation_info(session, index);
        const Settings was = session->settings;
        bool on = equation_is_on(draft, equation) || k + 1 == call->count;
        if (!call_switch(call, k + 1, &on, error) ||
            !assign_setting(session, equation->name, on ? "T" : "F", error))
            return false;
        if (!follow_courant(session, &was, error))
            return false;
        /* As in the manual, heat is carried along whenever there is a flow, unless told not to. */
        const Settings *now = &session->settings;
        if ((now->flow != was.flow || now->heat != was.heat) &&
            !assign_setting(session, "IFADVC", now->flow && now->heat ? "T" : "F", error))
            return false;
    }
    return true;
}

static bool run_dimension(const Call *call, Error *error)
{
    enum { PLANE, SPACE, AXISYMMETRIC };
    Draft *draft = draft_of(call);
    int choice = PLANE;
    if (!call_choice(call, 0, "2|3|axisymmetric|a", &choice, error))
        return false;
    const int dim = choice == SPACE ? 3 : 2;
    if (draft->cells->count > 0 && dim != draft_dim(draft))
        return error_input(error, NULL, 0, "the mesh is %d-D; %s", draft_dim(draft),
                           dim == 3 ? "extrude or revolve it" : "delete its elements first");
    draft->session->mesh->dim = dim;
    return assign_setting(draft->session, "IFAXIS", choice >= AXISYMMETRIC ? "T" : "F", error);
}

const Command equation_commands[] = {
    {"dimension", "2|3|axisymmetric", "Choose the geometry", run_dimension, EDITS},
    {"equation", "SWITCH [on|off] ...",
     "Switch unsteady, flow, advection, stress, split, turbulence, heat, convection, "
     "characteristics, moving, or a model such as darcy or elasticity",
     run_equation, EDITS},
    {0},
};
